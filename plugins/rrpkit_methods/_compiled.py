"""How the kernels are compiled, cached and announced."""

import contextlib
import functools
import getpass
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

from rrpkit import Search

F = TypeVar("F", bound=Callable[..., Any])

# The kernels allocate nothing. Without numba's runtime, passing an array costs no atomic count.
_FLAGS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inline(function: F) -> F:
    """Compile a function that only other kernels call."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_FLAGS)(function))


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    folder, before = _cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or before)
    try:
        return cast(F, numba.njit(nogil=True, cache=folder is not None, **_FLAGS)(function))
    finally:
        numba.config.CACHE_DIR = before


@functools.cache
def _cache_folder() -> Path | None:
    """Return a writable folder outside the installation, named after all kernel sources.

    numba itself notices a change only in the file of the function that it caches, and would
    keep using stale code from the others.
    """
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        if b"rrpkit_methods._compiled import" in (text := source.read_bytes()) or b"numba" in text:
            digest.update(text)
    for find_home in (_user_cache, _temporary_cache):
        with contextlib.suppress(OSError, KeyError):
            folder = find_home() / digest.hexdigest()[:16]
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _user_cache() -> Path:
    return Path(numba.config.CACHE_DIR or platformdirs.user_cache_path()) / "rrpkit"


def _temporary_cache() -> Path:
    home = Path(tempfile.gettempdir(), f"rrpkit-{getpass.getuser()}")
    home.mkdir(mode=0o700, exist_ok=True)
    # The cache holds machine code, so nobody else may have put it there.
    if hasattr(os, "getuid") and home.lstat().st_uid != os.getuid():
        raise PermissionError(home)
    return home


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, search: Search) -> None:
        self._search = search
        self.has_spoken = False

    def on_start(self, _: object) -> None:
        if not self.has_spoken:
            self.has_spoken = True
            again = "This happens once." if _cache_folder() else "No cache folder is writable."
            self._search.announce(f"Compiling the search, outside the time limit. {again}")

    def on_end(self, _: object) -> None:
        pass


@contextlib.contextmanager
def compiling(search: Search) -> Iterator[None]:
    """Stop the clock while kernels are first called, and say so if they have to be compiled."""
    announcer = _Announcer(search)
    with search.off_the_clock(), event.install_listener("numba:compile", announcer):
        yield
    if announcer.has_spoken:
        search.announce("")
