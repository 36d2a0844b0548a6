"""Writes a project file with the format that fits."""

import os
from pathlib import Path

from rrpkit._errors import InputError
from rrpkit._files import write_atomically
from rrpkit._instance import Instance, require_instance
from rrpkit._plugins import Format
from rrpkit._read import format_for
from rrpkit._registry import Registry


def write(
    instance: Instance, path: str | os.PathLike[str], *, registry: Registry | None = None
) -> list[str]:
    """Write a project in the format that the extension names. Return notes on what it cannot hold.

    A format that reads several extensions writes only the first.
    """
    require_instance(instance)
    path, registry = Path(path), registry or Registry()
    writable = sorted(it.extensions[0] for it in registry.all(Format) if it.write and it.extensions)
    writer = format_for(path, registry).write if path.suffix.lower() in writable else None
    if writer is None:
        raise InputError(f"{path}: a project can be written as {', '.join(writable)}.")
    content, notes = writer(instance)
    write_atomically(path, content)
    return notes
