"""The built-in solvers."""

from rrpkit import Solver, hookimpl, lazy


@hookimpl
def rrpkit_solvers() -> list[Solver]:
    return [
        Solver(
            "highs",
            lazy("rrpkit_solvers._highs:solve"),
            summary="HiGHS, through highspy",
            requires=("highspy",),
            install_hint="Run: pip install highspy",
        ),
        Solver(
            "cbc",
            lazy("rrpkit_solvers._cbc:solve"),
            summary="COIN-OR CBC, through python-mip",
        ),
    ]
