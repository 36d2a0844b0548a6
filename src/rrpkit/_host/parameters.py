"""A plugin's parameters: its function's keyword arguments, given as in "interval:rounds=5"."""

import ast
import contextlib
import functools
import importlib.util
import inspect
import math
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from rrpkit._basics.errors import InputError, did_you_mean
from rrpkit._host.lazy import Lazy

_EXPECTED = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


class Parameter(NamedTuple):
    """A keyword argument whose default is a number, text, a truth value or None."""

    default: Any
    annotation: str

    @property
    def types(self) -> list[type]:
        """What a value may be, by the annotation or else by the default."""
        named = [it for it in _EXPECTED if it.__name__ in re.findall(r"\w+", self.annotation)]
        return named or [it for it in _EXPECTED if type(self.default) in (it, type(None))]


def declared_by(function: Callable[..., Any], arity: int) -> dict[str, Parameter]:
    """Return the parameters of a function, to which rrpkit itself gives `arity` arguments."""
    if isinstance(function, functools.partial):
        found = declared_by(function.func, arity + len(function.args))
        for name, value in function.keywords.items():
            found[name] = Parameter(value, found[name].annotation if name in found else "")
    elif isinstance(function, Lazy):
        found = _from_source(function, arity)
    else:
        found = _from_signature(function, arity)
    return {name: it for name, it in found.items() if is_plain(it.default)}


def is_plain(value: object) -> bool:
    """Say whether a value can be written after a plugin's name."""
    return value is None or type(value) in _EXPECTED


def _from_signature(function: Callable[..., Any], arity: int) -> dict[str, Parameter]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # A compiled function need not tell.
        return {}
    return {
        it.name: Parameter(it.default, str(it.annotation))
        for at, it in enumerate(parameters)
        if it.kind is it.KEYWORD_ONLY or (it.kind is it.POSITIONAL_OR_KEYWORD and at >= arity)
    }


def _from_source(function: Lazy, arity: int) -> dict[str, Parameter]:
    """Read a plain `def` without running its module, which may load a solver or a compiler."""
    module, _, name = function.target.partition(":")
    spec = importlib.util.find_spec(module)
    if spec and spec.origin and spec.origin.endswith(".py"):
        tree = ast.parse(Path(spec.origin).read_bytes())
        for node in reversed(tree.body):
            if isinstance(node, ast.FunctionDef) and node.name == name and not node.decorator_list:
                with contextlib.suppress(ValueError):  # A default has to be computed.
                    return _from_syntax(node.args, arity)
    return declared_by(function.load(), arity)


def _from_syntax(arguments: ast.arguments, arity: int) -> dict[str, Parameter]:
    further = arguments.args[max(arity - len(arguments.posonlyargs), 0) :]
    pairs = [
        *reversed(list(zip(reversed(further), reversed(arguments.defaults), strict=False))),
        *zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True),
    ]
    return {
        it.arg: Parameter(
            ast.literal_eval(default), ast.unparse(it.annotation) if it.annotation else ""
        )
        for it, default in pairs
        if default is not None
    }


def bound_to(function: Callable[..., Any]) -> dict[str, Any]:
    """Return the keyword arguments that `functools.partial` has given a function."""
    if isinstance(function, functools.partial):
        return bound_to(function.func) | function.keywords
    return {}


def spelled(value: object) -> str:
    """Return a value as it is written after a plugin's name."""
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def bind(settings: Iterable[str], declared: Mapping[str, Parameter], who: str) -> dict[str, Any]:
    """Return the values of settings of the form NAME=VALUE, or say what `who` takes instead."""
    defaults = ", ".join(f"{name}={spelled(it.default)}" for name, it in declared.items())
    known = f"Its parameters and their defaults: {defaults}." if declared else "It has none."
    values: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        if name not in declared:
            hint = did_you_mean(name, declared)
            raise InputError(f'{who} has no parameter "{name}".{hint} {known}')
        if not equals or name in values:
            raise InputError(f'{who} takes "{name}" once, as {name}=VALUE. {known}')
        try:
            values[name] = _value(text, declared[name])
        except ValueError:
            expected = " or ".join(_EXPECTED[it] for it in declared[name].types)
            raise InputError(
                f'{who} takes {expected} for "{name}", not "{text}". {known}'
            ) from None
    return values


def _value(text: str, parameter: Parameter) -> Any:
    may_be_none = parameter.default is None or "None" in parameter.annotation
    if may_be_none and text.lower() == "none":
        return None
    for kind in parameter.types:
        if kind is bool:
            if text.lower() in ("true", "false"):
                return text.lower() == "true"
            continue
        with contextlib.suppress(ValueError):
            value = kind(text)
            if kind is not float or math.isfinite(value):
                return value
    raise ValueError(text)
