"""`rrpkit solve`."""

import rrpkit
from rrpkit._cli.console import print_json
from rrpkit._cli.instance_options import Source, reads_instance


@reads_instance
def solve(source: Source) -> None:
    """Find the schedule and the rental orders of least cost."""
    print_json(rrpkit.solve(source.read()).to_json())
