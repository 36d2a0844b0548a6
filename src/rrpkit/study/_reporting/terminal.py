"""The table in a terminal. Models that do not fit beside each other go below."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from rrpkit.study._reporting.grids import STUB, Grid

_GUTTER = 3


def as_tables(grid: Grid, width: int) -> Iterator[Table]:
    """Yield the table in as many parts as it takes. No figure is ever cut off."""
    stub = ("", _aligned([STUB, *grid.stubs]))
    part = [stub]
    for name, block in grid.blocks:
        column = (name, _aligned([grid.columns, *block]))
        if len(part) > 1 and sum(_width(*it) for it in (*part, column)) - _GUTTER > width:
            yield _table(part)
            part = [stub]
        part.append(column)
    yield _table(part)


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in rows]


def _width(name: str, lines: list[str]) -> int:
    return max(cell_len(name), len(lines[0])) + _GUTTER


def _table(columns: list[tuple[str, list[str]]]) -> Table:
    table = Table(box=box.MINIMAL, show_edge=False, pad_edge=False)
    for name, lines in columns:
        heading = Text.assemble(name, "\n", (lines[0], "not bold dim"))
        table.add_column(heading, justify="right", overflow="fold", min_width=len(lines[0]))
    for texts in zip(*(lines[1:] for _, lines in columns), strict=True):
        table.add_row(*map(Text, texts))
    return table
