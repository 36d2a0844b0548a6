"""`rrpkit analyze`."""

import typer

import rrpkit
from rrpkit._cli import options
from rrpkit._cli.console import print_json
from rrpkit._cli.display import show
from rrpkit._cli.frame import ExitStatus, conflict_as_json
from rrpkit._cli.instance_options import Source, reads_instance
from rrpkit.report._describe import describe_analysis


@reads_instance
def analyze(source: Source, as_json: options.AsJson = False) -> None:
    """Show time windows, float, near-critical demand and the bounds LB1 to LB3."""
    instance = source.read(require_prices=False)
    with conflict_as_json(instance, as_json):
        analysis = rrpkit.analyze(instance)
    if as_json:
        print_json(analysis.to_json())
    else:
        show(describe_analysis(analysis))
    if analysis.conflicts:
        raise typer.Exit(ExitStatus.NO_SCHEDULE)
