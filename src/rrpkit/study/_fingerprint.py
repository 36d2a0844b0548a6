"""What a plugin's function carries with it, as lines that are the same in every process.

A pickle would not do: it has file names and line numbers, and lists sets in any order.
"""

import dis
import functools
import inspect
import sys
import sysconfig
from collections.abc import Callable, Container, Iterator
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from rrpkit._host.lazy import Lazy

_ATOMS = (type(None), bool, int, float, complex, str, bytes, type(...))
_LIBRARIES = tuple(sysconfig.get_path(it) for it in ("stdlib", "purelib", "platlib"))


class Fingerprint:
    """Collects bound arguments, defaults, closures and the state of callable objects.

    With `covers_code` it also takes the user's own code and the globals that it reads, since in
    `lambda *given: add(*given, size=3)` the value is nowhere else.
    """

    def __init__(self, *, covers_code: bool) -> None:
        self.lines: list[str] = []
        self.has_bound_values = False
        """Whether a value was put in from outside, and does not stand in the function's text."""
        self._covers_code = covers_code
        self._enclosing: list[int] = []

    def add(self, function: Callable[..., Any], known: Container[str]) -> None:
        """Take in a function, but for the parameters that are `known` by name."""
        self.lines += self._callable(function, known)

    def _callable(self, function: Any, known: Container[str] = ()) -> Iterator[str]:
        if isinstance(function, functools.partial):
            keywords = {k: it for k, it in sorted(function.keywords.items()) if k not in known}
            self.has_bound_values |= bool(function.args or keywords)
            yield from self._each(*function.args, *keywords.items())
            yield from self._callable(function.func, known)
        elif isinstance(function, FunctionType):
            yield from self._once(function, self._function(function, known))
        elif isinstance(function, MethodType):
            yield from self._callable(function.__func__, known)
            yield from self._callable(function.__self__)
        elif isinstance(function, Lazy):
            yield from [function.target] * self._covers_code
        elif hasattr(function, "__wrapped__"):  # A cache or a compiler, whose state is its own.
            yield from self._callable(function.__wrapped__, known)
        else:
            self.has_bound_values = True
            yield from self._value(function)

    def _function(self, function: FunctionType, known: Container[str]) -> Iterator[str]:
        for name, it in inspect.signature(function, follow_wrapped=False).parameters.items():
            if it.default is not it.empty and name not in known:
                yield from self._each(name, it.default)
        for cell in function.__closure__ or ():
            try:
                value = cell.cell_contents
            except ValueError:  # The variable has no value yet.
                continue
            if isinstance(value, FunctionType) and not self._covers_code:
                yield from self._callable(value)  # As a decorator holds what it decorates.
            else:
                self.has_bound_values |= not isinstance(value, FunctionType | ModuleType | type)
                yield from self._value(value)
        if self._covers_code and _is_users(function):
            yield from self._code(function.__code__, function)
        elif self._covers_code:
            yield _name(function)

    def _code(self, code: CodeType, function: FunctionType) -> Iterator[str]:
        was_bound = self.has_bound_values
        yield code.co_code.hex()
        yield from code.co_names
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                yield from self._code(constant, function)
            elif constant is not function.__doc__:
                yield from self._value(constant)
        for step in dis.get_instructions(code):
            if step.opname == "LOAD_GLOBAL" and step.argval in function.__globals__:
                yield from self._value(function.__globals__[step.argval])
        self.has_bound_values = was_bound

    def _value(self, value: Any) -> Iterator[str]:
        if type(value) in _ATOMS:
            yield repr(value)
        elif isinstance(value, ModuleType):
            yield value.__name__
        elif isinstance(value, FunctionType):
            # Two lambdas have one name.
            yield _name(value) if value.__name__ != "<lambda>" else value.__code__.co_code.hex()
            if _is_users(value):
                yield from self._callable(value)
        else:
            yield from self._once(value, self._parts(value))

    def _parts(self, value: Any) -> Iterator[str]:
        yield _name(value if isinstance(value, type) else type(value))
        if isinstance(value, type):
            if self._covers_code and _is_users(value):
                members = vars(value).items()
                yield from self._each(
                    *(it for it in members if it[0] == "__call__" or not it[0].startswith("__")),
                    *value.__bases__,
                )
        elif isinstance(value, set | frozenset):
            yield from sorted("\n".join(self._value(it)) for it in value)
        elif type(value) in (list, tuple, dict):
            yield from self._each(*(value.items() if isinstance(value, dict) else value))
        elif isinstance(value, functools.partial | MethodType) or (
            callable(value) and hasattr(value, "__wrapped__")
        ):
            yield from self._callable(value)
        else:
            yield from self._each(*_reduced(value))
        yield "end"

    def _each(self, *values: object) -> Iterator[str]:
        for value in values:
            yield from self._value(value)

    def _once(self, value: object, lines: Iterator[str]) -> Iterator[str]:
        """Yield the lines, unless the value lies within itself."""
        if id(value) not in self._enclosing:
            self._enclosing.append(id(value))
            yield from lines
            self._enclosing.pop()


def _reduced(value: Any) -> list[object]:
    """Return what pickle would make an object from. A lock or an open file has nothing."""
    try:
        recipe = value.__reduce_ex__(4)
    except Exception:
        return [dict(value)] if isinstance(value, type(vars(object))) else []
    if isinstance(recipe, str):
        return [recipe]
    return [*recipe[:3], *(list(items or ()) for items in recipe[3:5])]


def _name(value: Any) -> str:
    return f"{value.__module__}.{value.__qualname__}"


def _is_users(value: FunctionType | type) -> bool:
    """Say whether it is defined outside rrpkit, Python and the installed packages."""
    module = value.__module__ or ""
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    is_ours = module.partition(".")[0] in ("rrpkit", *sys.stdlib_module_names)
    return not is_ours and not file.startswith(_LIBRARIES)
