"""Functions that are imported only when they are called."""

import functools
import pkgutil
import re
from collections.abc import Callable
from typing import Any

import attrs

from rrpkit._basics.errors import InputError


@attrs.frozen
class Lazy:
    """Stands in for the function "package.module:name"."""

    target: str

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.load()(*args, **kwargs)

    def load(self) -> Any:
        """Import the function."""
        return pkgutil.resolve_name(self.target)


def lazy(target: str) -> Callable[..., Any]:
    """Stand in for the function "package.module:name", and import it only when it is called."""
    if not (isinstance(target, str) and re.fullmatch(r"[\w.]+:[\w.]+", target)):
        raise InputError(f'lazy() takes text of the form "package.module:name", not {target!r}.')
    return Lazy(target)


def preload(function: Callable[..., Any]) -> None:
    """Import the function that a `lazy` one stands for."""
    if isinstance(function, functools.partial):
        preload(function.func)
    elif isinstance(function, Lazy):
        function.load()
