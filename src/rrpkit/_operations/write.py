"""Writes a project file with the format that fits."""

import os
from pathlib import Path

from rrpkit._basics.errors import InputError
from rrpkit._basics.files import write_atomically
from rrpkit._domain.instance import Instance, require_instance
from rrpkit._host.records import Format
from rrpkit._host.registry import Registry
from rrpkit._operations.read import format_for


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
