"""Options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rrpkit.report import EXTENSIONS

SEARCH, MILP, OUTPUT = "Search", "MILP (any of these but --verbose means --method milp)", "Output"


def option(panel: str, text: str, *flags: str, metavar: str | None = None) -> Any:
    """Declare an option in one panel of the help page."""
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel)


Method = Annotated[
    str | None, option(SEARCH, "auto (the default), sweep, anneal or milp.", metavar="NAME")
]
Threads = Annotated[int | None, option(SEARCH, "All cores unless given.", metavar="N")]
Seed = Annotated[int, option(SEARCH, "The seed of random choices.", metavar="N")]
MemoryLimit = Annotated[float, option(SEARCH, "The sweep's memory, in GB.", metavar="GB")]
Gap = Annotated[
    float, option(SEARCH, "Stop once (cost - bound) / cost is this small: 0.01 is 1%.", metavar="G")
]
Formulation = Annotated[
    str | None, option(MILP, "sp, spc, oo, step or a plugin's.", metavar="NAME")
]
Cuts = Annotated[
    list[str] | None, option(MILP, "lb1, lb2, lb3, z, lb (all four) or a plugin's.", metavar="C,C")
]
Solver = Annotated[
    str | None, option(MILP, "highs, cbc, gurobi, cpsat or a plugin's.", metavar="NAME")
]
AsJson = Annotated[
    bool, option(OUTPUT, "Print JSON, and nothing else, on standard output.", "--json")
]
Outputs = Annotated[
    list[Path] | None,
    option(OUTPUT, f"Write {' '.join(EXTENSIONS)}. May repeat.", "--output", "-o", metavar="FILE"),
]


def listed(values: list[str] | None) -> list[str]:
    """Return the items of an option that may repeat and may hold several, separated by commas."""
    return [item.strip() for value in values or () for item in value.split(",") if item.strip()]
