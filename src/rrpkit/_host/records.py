"""The five kinds of plugin. Each is a small record around one function."""

from __future__ import annotations

import importlib.util
import pkgutil
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar

import attrs

from rrpkit._basics.errors import InputError

if TYPE_CHECKING:
    from pathlib import Path

    import mip

    from rrpkit._domain.instance import Instance
    from rrpkit._domain.problem import Problem
    from rrpkit._host.read_options import ReadOptions
    from rrpkit._host.search import Search
    from rrpkit.milp import Job, Program, Terms


@attrs.frozen
class _Lazy:
    target: str

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return pkgutil.resolve_name(self.target)(*args, **kwargs)


def lazy(target: str) -> Callable[..., Any]:
    """Stand in for the function "package.module:name", and import it only when it is called."""
    if not (isinstance(target, str) and re.fullmatch(r"[\w.]+:[\w.]+", target)):
        raise InputError(f'lazy() takes text of the form "package.module:name", not {target!r}.')
    return _Lazy(target)


def preload(function: Callable[..., Any]) -> None:
    """Import the function that a `lazy` one stands for."""
    if isinstance(function, _Lazy):
        pkgutil.resolve_name(function.target)


_Validator = Callable[["Plugin", "attrs.Attribute[Any]", Any], None]


def _must_be(expected: str, holds: Callable[[Any], object]) -> _Validator:
    """Refuse a faulty record while its own package loads, before it can harm another's."""

    def validate(plugin: Plugin, field: attrs.Attribute[Any], value: Any) -> None:
        if not holds(value):
            raise InputError(
                f"`{field.name}` of a {plugin.kind} must be {expected}, not {value!r}."
            )

    return validate


def _matches(pattern: str, *values: object) -> bool:
    return all(isinstance(value, str) and re.fullmatch(pattern, value) for value in values)


def _one_or_more(words: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(words) if isinstance(words, Iterable) and not isinstance(words, str) else (words,)


_NAME = _must_be("text without spaces or commas", lambda name: _matches(r"[^\s,]+", name))
_TEXT = _must_be("text", lambda text: isinstance(text, str))
_FUNCTION = _must_be('a function or rrpkit.lazy("package.module:name")', callable)
_MODULES = _must_be(
    'top-level modules as they are imported, such as "sklearn"',
    lambda modules: _matches(r"\w+", *modules),
)
_EXTENSIONS = _must_be(
    'one or more in lower case, each with one dot, such as ".sch"',
    lambda them: them and _matches(r"\.[^\s.,A-Z]+", *them),
)


@attrs.frozen
class Plugin:
    """What all kinds share. A plugin declines an instance by raising `DeclinedError`."""

    kind: ClassVar[str]

    name: str = attrs.field(validator=_NAME)
    summary: str = attrs.field(default="", kw_only=True, validator=_TEXT)
    requires: tuple[str, ...] = attrs.field(
        default=(), kw_only=True, converter=_one_or_more, validator=_MODULES
    )
    """Top-level modules without which it cannot run."""
    install_hint: str = attrs.field(default="", kw_only=True, validator=_TEXT)
    """A sentence on how to get them."""

    def why_unavailable(self) -> str | None:
        """Say what is missing, without importing it, or return None."""
        missing = [module for module in self.requires if not importlib.util.find_spec(module)]
        if not missing:
            return None
        return f"It needs the package {', '.join(missing)}. {self.install_hint}".rstrip()


@attrs.frozen
class Formulation(Plugin):
    """Writes the problem as a MILP."""

    kind = "formulation"

    build: Callable[[mip.Model, Problem], Terms] = attrs.field(validator=_FUNCTION)
    """Adds variables, rows and the objective, which counts in multiples of `Problem.unit`."""


@attrs.frozen
class Cut(Plugin):
    """Adds valid rows to the model of any formulation."""

    kind = "cut"

    add: Callable[[mip.Model, Problem, Terms], None] = attrs.field(validator=_FUNCTION)


@attrs.frozen
class Solver(Plugin):
    """Solves a MILP that is given as plain arrays."""

    kind = "solver"

    solve: Callable[[Program, Job], None] = attrs.field(validator=_FUNCTION)
    """Reports what it finds to the job. It runs in a process of its own."""


@attrs.frozen
class Method(Plugin):
    """Looks for schedules and bounds, and hands them to the `Search` as it finds them."""

    kind = "method"

    run: Callable[[Problem, Search], None] = attrs.field(validator=_FUNCTION)
    takes_model: bool = attrs.field(default=False, kw_only=True)
    """Whether it heeds the options for MILPs: formulation, cuts, solver and the like."""


@attrs.frozen
class Format(Plugin):
    """Reads, and perhaps writes, the project files with these extensions."""

    kind = "format"

    extensions: tuple[str, ...] = attrs.field(converter=_one_or_more, validator=_EXTENSIONS)
    """In lower case, with the dot. Only the first is written."""
    read: Callable[[Path, ReadOptions], Instance] = attrs.field(validator=_FUNCTION)
    """Returns what the file holds. A deadline or price that it lacks is None."""
    write: Callable[[Instance], tuple[bytes, list[str]]] | None = attrs.field(
        default=None, validator=attrs.validators.optional(_FUNCTION)
    )
    """Returns the file's content, and notes on what the format cannot hold."""
    benchmark: bool = attrs.field(default=False, kw_only=True)
    """Whether missing prices default to those of the paper's study."""
    takes: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=_one_or_more)
    """Which of `capacities`, `columns`, `encoding`, `keep_starts` and `project` it heeds, and
    `tables` if it calls `ReadOptions.with_tables` itself. `read` answers for the others."""
