"""`rrpkit export`."""

from pathlib import Path
from typing import Annotated

import typer

import rrpkit
from rrpkit._basics.files import check_output, write_atomically
from rrpkit._cli import options
from rrpkit._cli.console import say, show_notes
from rrpkit._cli.instance_options import Source, reads_instance


@reads_instance
def export(
    source: Source,
    out: Annotated[Path, typer.Argument(help="The file to write: .lp or .mps.", metavar="OUT")],
    formulation: options.Formulation = None,
    cuts: options.Cuts = None,
) -> None:
    """Write a MILP as an LP or MPS file, for CPLEX or any other solver."""
    from rrpkit import milp

    text_of = {".lp": milp.lp_text, ".mps": milp.mps_text}.get(out.suffix.lower())
    if text_of is None:
        raise rrpkit.InputError(f"{out}: the name of a model's file must end in .lp or .mps.")
    check_output(out, source.files)
    registry = rrpkit.Registry()
    plugin = registry.get(rrpkit.Formulation, formulation or milp.DEFAULT_FORMULATION)
    extras = [registry.get(rrpkit.Cut, name) for name in dict.fromkeys(options.listed(cuts))]
    instance = source.read()
    show_notes(instance.notes)
    problem = rrpkit.Problem(instance)
    model = milp.build(problem, plugin, extras)
    write_atomically(out, text_of(model.program, problem.unit))
    size = model.size
    say(
        f"Wrote {' + '.join(part.name for part in (plugin, *extras))} to {out}: "
        f"{size.variables:,} variables, {size.rows:,} rows, {size.nonzeros:,} non-zeros."
    )
