"""The method `auto`."""

import contextlib

from rrpkit import DeclinedError, Problem, Search


def run(problem: Problem, search: Search) -> None:
    """Sweep, and anneal if that ends in no proof."""
    with contextlib.suppress(DeclinedError):
        search.branch(time_limit=search.options.time_limit * 0.8).run("sweep")
    if not search.stopped_by:
        search.run("anneal")
