"""`rrpkit convert`."""

from pathlib import Path
from typing import Annotated

import typer

from rrpkit._basics.files import check_output
from rrpkit._cli.console import say, show_notes
from rrpkit._cli.instance_options import Source, reads_instance
from rrpkit._operations.write import write


@reads_instance
def convert(
    source: Source,
    out: Annotated[
        Path, typer.Argument(metavar="OUT", help="The file to write: .json .xlsx .csv .sch")
    ],
) -> None:
    """Write a project in another format, with the deadline and prices that the options give it."""
    check_output(out, source.files)
    instance = source.read(require_prices=False)
    show_notes([*instance.notes, *write(instance, out)])
    say(f"Wrote {out}")
