"""The five kinds of plugin. Each is a small record around one function."""

from __future__ import annotations

import importlib.util
import pkgutil
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

import attrs

if TYPE_CHECKING:
    from pathlib import Path

    import mip

    from rrpkit._instance import Instance
    from rrpkit._problem import Problem
    from rrpkit._read import ReadOptions
    from rrpkit._search import Search
    from rrpkit.milp import Job, Program, Terms


@attrs.frozen
class _Lazy:
    target: str

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return pkgutil.resolve_name(self.target)(*args, **kwargs)


def lazy(target: str) -> Callable[..., Any]:
    """Stand in for the function "package.module:name", and import it only when it is called."""
    return _Lazy(target)


def preload(function: Callable[..., Any]) -> None:
    """Import the function that a `lazy` one stands for."""
    if isinstance(function, _Lazy):
        pkgutil.resolve_name(function.target)


@attrs.frozen
class Plugin:
    """What all kinds share. A plugin declines an instance by raising `DeclinedError`."""

    kind: ClassVar[str]

    name: str = attrs.field(validator=attrs.validators.matches_re(r"[^\s,]+"))
    summary: str = attrs.field(default="", kw_only=True)
    requires: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    """Top-level modules without which it cannot run."""
    install_hint: str = attrs.field(default="", kw_only=True)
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

    build: Callable[[mip.Model, Problem], Terms]
    """Adds variables, rows and the objective, which counts in multiples of `Problem.unit`."""


@attrs.frozen
class Cut(Plugin):
    """Adds valid rows to the model of any formulation."""

    kind = "cut"

    add: Callable[[mip.Model, Problem, Terms], None]


@attrs.frozen
class Solver(Plugin):
    """Solves a MILP that is given as plain arrays."""

    kind = "solver"

    solve: Callable[[Program, Job], None]
    """Reports what it finds to the job. It runs in a process of its own."""


@attrs.frozen
class Method(Plugin):
    """Looks for schedules and bounds, and hands them to the `Search` as it finds them."""

    kind = "method"

    run: Callable[[Problem, Search], None]
    takes_model: bool = attrs.field(default=False, kw_only=True)
    """Whether it heeds the options for MILPs: formulation, cuts, solver and the like."""


@attrs.frozen
class Format(Plugin):
    """Reads, and perhaps writes, the project files with these extensions."""

    kind = "format"

    extensions: tuple[str, ...]
    """In lower case, with the dot."""
    read: Callable[[Path, ReadOptions], Instance]
    """Returns what the file holds. A deadline or price that it lacks is None."""
    write: Callable[[Instance], tuple[bytes, list[str]]] | None = None
    """Returns the file's content, and notes on what the format cannot hold."""
    benchmark: bool = attrs.field(default=False, kw_only=True)
    """Whether missing prices default to those of the paper's study."""
