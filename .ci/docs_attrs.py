"""A Griffe extension that shows attrs classes as users call them. Griffe knows only dataclasses."""

import inspect
import pkgutil
from typing import Any

import attrs
import griffe


class Constructors(griffe.Extension):
    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        """Add the constructor that attrs writes, and hide the calls that declare the fields."""
        if not any(it.callable_path.startswith("attrs.") for it in cls.decorators):
            return
        if "__init__" in cls.members:
            return
        real = pkgutil.resolve_name(cls.path)
        for field in attrs.fields(real):
            if isinstance(member := cls.members.get(field.name), griffe.Attribute):
                member.value = None
        parameters = map(_parameter, inspect.signature(real.__init__).parameters.values())
        cls.set_member(
            "__init__", griffe.Function("__init__", parameters=griffe.Parameters(*parameters))
        )


def _parameter(real: inspect.Parameter) -> griffe.Parameter:
    default = "..." if real.default is attrs.NOTHING else repr(real.default)
    return griffe.Parameter(
        real.name,
        kind=griffe.ParameterKind[real.kind.name.lower()],
        default=None if real.default is real.empty else default,
    )
