"""The method `sweep`."""

from rrpkit import Problem, Search, Stop
from rrpkit_methods._bounds import state_the_obvious
from rrpkit_methods._core import Reduction
from rrpkit_methods._sweep.meeting import Meeting

NARROW_BEAM, WIDE_BEAM = 50, 2_000
SMALL_PROOF = 200_000
"""The steps within which a proof is cheaper than looking for a better schedule first."""


def run(problem: Problem, search: Search) -> None:
    """Find a good schedule with beams, then meet in the middle."""
    state_the_obvious(problem, search)
    if search.stopped_by:
        return
    meeting, threads = Meeting(Reduction(problem), search), search.options.threads
    search.announce("sweeping")
    settle_if_small(meeting)
    if not search.stopped_by and meeting.progress < 1:
        meeting.beam(WIDE_BEAM, threads)
        steps = 100 * SMALL_PROOF
        # Joining now and then keeps a bound at hand for Ctrl-C.
        while meeting.grow(steps, threads):
            meeting.join()
            steps *= 8
    meeting.join()
    if not search.stopped_by:
        search.stop(Stop.MEMORY_LIMIT if meeting.is_out_of_memory else Stop.TIME_LIMIT)


def settle_if_small(meeting: Meeting) -> bool:
    """Sweep for a few milliseconds. Return whether there is more to do than to join."""
    meeting.beam(NARROW_BEAM, 1)
    return meeting.grow(SMALL_PROOF, 1)
