"""Answers in the terminal."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from rrpkit._check import Check
from rrpkit._cli.console import out
from rrpkit._result import Result
from rrpkit._text import printable
from rrpkit._tradeoff import Tradeoff
from rrpkit.report._document import Document, Table
from rrpkit.report._usage import time_range

_TONES = {"good": "bold green", "fair": "bold yellow", "bad": "bold red"}
_MOST_ROWS = 120
"""A terminal gets no more of a table. A file or a pipe gets it all."""
_LEAST_BAR, _MOST_BAR = 16, 120


def show(document: Document) -> None:
    """Print the summary, every table and the notes."""
    console = out()
    _print_summary(console, document)
    for table in document.tables:
        _print_table(console, table)
    _print_notes(console, document)


def show_plan(document: Document, plan: Result | Check) -> None:
    """Print the summary, a Gantt chart, what to rent when, and the notes."""
    console = out()
    _print_summary(console, document)
    if plan.schedule:
        schedule, orders, _ = document.tables
        schedule = Table(schedule.title, schedule.columns[:3], [row[:3] for row in schedule.rows])
        _print_table(console, schedule, _gantt(console, plan, _room_beside(console, schedule)))
        _print_table(console, orders)
        if console.is_terminal and len(schedule.rows) + len(orders.rows) > console.height:
            console.print()
            _print_summary(console, document)  # The first one has scrolled away.
    _print_notes(console, document)


def show_tradeoff(document: Document, tradeoff: Tradeoff) -> None:
    """Print the table, and a bar for how far each cost lies above the cheapest."""
    console, table = out(), document.tables[0]
    _print_summary(console, document)
    costs = [result.cost for result in tradeoff.results if result.cost is not None]
    bars = []
    if costs and costs[0] > costs[-1]:
        width, block = _room_beside(console, table), "#" if console.options.ascii_only else "▆"
        scale = width / (costs[0] - costs[-1])
        extras = [0 if it.cost is None else it.cost - costs[-1] for it in tradeoff.results]
        bars = [Text("Above cheapest")]
        bars += [Text(block * max(round(it * scale), it > 0), "cyan") for it in extras]
    _print_table(console, table, bars)
    _print_notes(console, document)


def _print_summary(console: Console, document: Document) -> None:
    if document.title:
        console.print(Text(printable(document.title), "bold"), soft_wrap=True)
    console.print(Text(document.headline, _TONES[document.tone]), soft_wrap=True)
    for fault in document.faults:
        console.print(Text(f"  - {printable(fault)}"), soft_wrap=True)
    if not document.facts:
        return
    grid = Grid.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(justify="right", style="bold", overflow="fold")
    grid.add_column(style="dim", overflow="fold")
    for fact in document.facts:
        grid.add_row(Text(fact.label), Text(fact.text), Text(printable(fact.remark)))
    console.print()
    console.print(grid)


def _print_notes(console: Console, document: Document) -> None:
    if document.notes:
        console.print()
    for note in document.notes:
        console.print(Text.assemble(("Note: ", "cyan"), printable(note)), soft_wrap=True)


def _print_table(console: Console, table: Table, bars: Sequence[Text] = ()) -> None:
    """Print a table, and beside it `bars`, whose first line stands among the headers."""
    if not table.rows:
        return
    rows = table.texts()
    shown = rows[:_MOST_ROWS] if console.is_terminal else rows
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    # Only the first column may wrap. A table that is still too wide sticks out: no digit is cut.
    widths = _widths(table) + [max(map(len, bars))] if bars else _widths(table)
    widths[0] = min(widths[0], max(console.width - _total(widths[1:]) - 2, 12))
    for column, numeric, width in zip(table.columns, table.numeric, widths, strict=False):
        justify = "right" if numeric else "left"
        grid.add_column(Text(column), justify=justify, overflow="fold", width=width)  # type: ignore[arg-type]
    if bars:
        grid.add_column(bars[0], width=widths[-1], no_wrap=True, header_style="dim")
    for at, row in enumerate(shown, start=1):
        grid.add_row(*map(Text, row), *bars[at : at + 1])
    grid.width = _total(widths)
    console.print()
    console.print(Text(table.title, "bold cyan"))
    console.print(grid, crop=False)
    if len(shown) < len(rows):
        console.print(Text(f"... and {len(rows) - len(shown):,} more. --json has them all.", "dim"))


def _widths(table: Table) -> list[int]:
    rows = [table.columns, *table.texts()]
    return [max(Text(row[at]).cell_len for row in rows) for at in range(len(table.columns))]


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + 2 * (len(widths) - 1)


def _room_beside(console: Console, table: Table) -> int:
    return max(_LEAST_BAR, min(console.width - _total(_widths(table)) - 2, _MOST_BAR))


def _gantt(console: Console, plan: Result | Check, room: int) -> list[Text]:
    """Return a ruler, and a bar for each activity."""
    block, diamond, dot = "#*." if console.options.ascii_only else "▆◆·"
    first, last = time_range(plan)
    span = last - first
    width = room // span * span or room  # Whole characters a period, where they fit.
    broken = plan.violations if isinstance(plan, Check) else ()
    late = {name for violation in broken for name in violation.activities}
    lines = [Text(str(first).ljust(width - len(str(last))) + str(last))]
    for it in plan.schedule:
        left, right = (round((time - first) * width / span) for time in (it.start, it.end))
        left = min(left, width - 1)
        bar = block * max(right - left, 1) if it.end > it.start else diamond
        colour = "red" if it.activity in late else "cyan"
        after = dot * (width - left - len(bar))
        lines.append(Text.assemble((dot * left, "dim"), (bar, colour), (after, "dim")))
    return lines
