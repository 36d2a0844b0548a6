"""Writes files whole or not at all, and never over an input."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Iterable
from pathlib import Path

from rrpkit._basics.errors import InputError


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Raise `InputError` unless `path` can be written. Call it before any long work."""
    try:
        _refuse_unwritable(path, inputs)
    except OSError as error:
        raise _cannot_write(path, error) from None


def _refuse_unwritable(path: Path, inputs: Iterable[Path]) -> None:
    target = _target(path)
    if not target.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Create it first.")
    if target.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    if target.exists():
        if any(source.exists() and target.samefile(source) for source in inputs):
            raise InputError(f"{path} is an input of this command. Write to another file.")
        if not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"{path} cannot be written: it is read-only or no ordinary file.")
    # Permission bits do not tell of read-only mounts or access lists. Trying does.
    tempfile.TemporaryFile(dir=target.parent).close()


def write_atomically(path: Path, content: bytes | str) -> None:
    """Replace `path` with `content` (text as UTF-8) in one step. A failure changes nothing."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = _target(path)
    draft = target.with_name(f".rrpkit-{uuid.uuid4().hex}.tmp")
    try:
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error) from None


def _target(path: Path) -> Path:
    """Follow links, so that writing keeps them."""
    return Path(os.path.realpath(path))


def _cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"{path} cannot be written: {error.strerror or error}.")
