"""Pickles a task so that a new process can load it, wherever its code was defined."""

import io
import sys
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from rrpkit._basics.errors import InputError


def dumps(task: object) -> bytes:
    """Return the task as bytes that `pickle` can load."""
    buffer = io.BytesIO()
    try:
        _Pickler(buffer).dump(task)
    except Exception as error:
        raise InputError(
            f"A plugin cannot be sent to another process: {error}. "
            "Its function must not refer to open files, locks or the like."
        ) from error
    return buffer.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Also sends the code of modules that were loaded by their path, as pytest loads tests."""

    def reducer_override(self, item: object) -> Any:
        if isinstance(item, FunctionType | type):
            module = sys.modules.get(item.__module__)
            if module and module.__name__ == item.__module__ and not _is_importable(module):
                cloudpickle.register_pickle_by_value(module)
        return super().reducer_override(item)


def _is_importable(module: ModuleType) -> bool:
    """Say whether an import, with nothing cached, would find this very module."""
    parts = module.__name__.split(".")
    if parts[0] in sys.stdlib_module_names or not getattr(module, "__file__", None):
        return True  # cloudpickle knows what to do with those.
    spec, path = None, None
    for depth in range(1, len(parts) + 1):
        name = ".".join(parts[:depth])
        spec = next(filter(None, (finder.find_spec(name, path) for finder in sys.meta_path)), None)
        if spec is None:
            return False
        path = list(spec.submodule_search_locations or ())
    return spec is not None and spec.origin == module.__file__
