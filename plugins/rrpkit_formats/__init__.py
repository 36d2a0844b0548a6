"""The built-in file formats."""

from rrpkit import Format, hookimpl, lazy


@hookimpl
def rrpkit_formats() -> list[Format]:
    return [
        Format("json", (".json",), lazy("rrpkit_formats._json:read"), summary="The native format"),
        Format(
            "sch",
            (".sch",),
            lazy("rrpkit_formats._sch:read"),
            benchmark=True,
            summary="ProGen/max, with minimal and maximal lags",
        ),
    ]
