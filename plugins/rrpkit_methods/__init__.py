"""The built-in methods."""

from rrpkit import Method, hookimpl, lazy


@hookimpl
def rrpkit_methods() -> list[Method]:
    return [
        Method(
            "milp",
            lazy("rrpkit_methods._milp:run"),
            takes_model=True,
            summary="One formulation, with its cuts, on one solver",
        ),
    ]
