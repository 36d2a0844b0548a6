"""The method `sweep`."""

from rrpkit import Problem, Search, Stop
from rrpkit_methods._bounds import state_the_obvious
from rrpkit_methods._core import Reduction
from rrpkit_methods._sweep.meeting import Meeting

NARROW_BEAM = 50
WIDE_BEAM = 2_000
STEPS_PER_WIDTH = 20_000
"""A beam that branches more than this for each label of its width is given up."""


def run(problem: Problem, search: Search) -> None:
    """Find a good schedule with beams, then meet in the middle."""
    state_the_obvious(problem, search)
    if search.stopped_by:
        return
    meeting, threads = Meeting(Reduction(problem), search), search.options.threads
    search.announce("beam")
    for width in (NARROW_BEAM, WIDE_BEAM):
        meeting.beam(width, width * STEPS_PER_WIDTH, threads)
    search.announce("sweep")
    labels = 500_000
    # Joining now and then keeps a bound at hand for Ctrl-C.
    while meeting.grow(labels, threads) and not search.stopped_by:
        meeting.join()
        labels *= 4
    meeting.join()
    if not search.stopped_by:
        search.stop(Stop.MEMORY_LIMIT if meeting.is_out_of_memory else Stop.TIME_LIMIT)
