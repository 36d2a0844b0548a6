"""The command line. Each command is a function in a module of its own."""

import typer

from rrpkit._cli import solve
from rrpkit._cli.frame import Frame

app = typer.Typer(
    name="rrpkit",
    help="Least-cost schedules and rental plans for projects that rent their equipment.",
    cls=Frame,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


@app.callback()
def _options() -> None:
    pass


app.command()(solve.solve)


def main() -> None:
    """Run the `rrpkit` command."""
    app(prog_name="rrpkit")
