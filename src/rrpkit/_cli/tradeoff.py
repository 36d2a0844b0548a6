"""`rrpkit tradeoff`."""

from typing import Annotated

import typer

import rrpkit
from rrpkit._cli import options
from rrpkit._cli.console import print_json
from rrpkit._cli.display import show_tradeoff
from rrpkit._cli.frame import ExitStatus, conflict_as_json
from rrpkit._cli.instance_options import Source, reads_instance
from rrpkit._cli.options import SEARCH, option
from rrpkit._cli.outputs import check_outputs, write_outputs
from rrpkit._cli.progress import watch
from rrpkit._operations.read import deadline_in_periods
from rrpkit.report._describe import describe_tradeoff, has_schedule

RANGE = "Deadlines to try (periods, or dates with --start-date)"


@reads_instance
def tradeoff(
    source: Source,
    *,
    until: Annotated[
        str | None,
        option(RANGE, "The last one. About 1.5 times the shortest unless given.", metavar="D"),
    ] = None,
    step: Annotated[
        int | None,
        option(RANGE, "Periods between two. Whole weeks with --start-date.", metavar="N"),
    ] = None,
    deadlines: Annotated[
        list[str] | None, option(RANGE, "Just these, in place of a range.", metavar="D,D")
    ] = None,
    as_json: options.AsJson = False,
    output: options.Outputs = None,
    search: options.SearchOptions,
    time_limit: Annotated[
        float, option(SEARCH, "In seconds, for each deadline.", metavar="S")
    ] = 10,
) -> None:
    """Show cost against deadline: what does one more week save?"""
    check_outputs(output or [], source.files)
    instance = source.read()
    chosen = [deadline_in_periods(text, instance.calendar) for text in options.listed(deadlines)]
    with conflict_as_json(instance, as_json), watch(time_limit, ()) as watcher:
        curve = rrpkit.tradeoff(
            instance,
            chosen if deadlines else None,
            until=None if until is None else deadline_in_periods(until, instance.calendar),
            step=step,
            time_limit=time_limit,
            progress=lambda deadline, progress: watcher(progress, f"deadline {deadline:,}"),
            **search.arguments(),
        )
    if as_json:
        print_json(curve.to_json())
    else:
        show_tradeoff(describe_tradeoff(curve), curve)
    write_outputs(curve, output or [])
    if curve.interrupted:
        raise typer.Exit(ExitStatus.INTERRUPTED)
    if not has_schedule(curve):
        raise typer.Exit(ExitStatus.NO_SCHEDULE)
