"""The method `sweep`."""

import numpy as np

from rrpkit import DeclinedError, Problem, Search, Stop
from rrpkit_methods._bounds import state_the_obvious
from rrpkit_methods._core import Core, Reduction
from rrpkit_methods._sweep.meeting import Meeting
from rrpkit_methods._sweep.race import Race
from rrpkit_methods._sweep.sweep import Sweep

NARROW_BEAM, WIDE_BEAM = 50, 2_000
SMALL_PROOF = 200_000
"""The steps within which a proof is cheaper than looking for a better schedule first."""
_LONG = 12
"""The mean duration from which a project is long, in its common unit of time."""
_SPARSE = 0.75
"""It is sparse if, of the pairs of activities that may overlap, a smaller share have a resource in
common. Groups on building sites have 0.3 to 0.6, and the UBO files over 0.9."""
_CROWDED, _MOST_TO_MEET = 3, 35
"""Where so many run at a time, little can be forgotten, and meeting is the quicker way to a proof.
But with more activities there will be none, and leaps give the higher bound."""


def run(problem: Problem, search: Search) -> None:
    """Find a good schedule with beams, then sweep from both ends."""
    state_the_obvious(problem, search)
    if search.stopped_by:
        return
    sweep, threads = sweep_of(problem, search), search.options.threads
    search.announce("sweeping")
    settle_if_small(sweep)
    if not search.stopped_by and sweep.progress < 1:
        sweep.beam(WIDE_BEAM, threads)
        steps = 100 * SMALL_PROOF
        # Joining now and then keeps a bound at hand for Ctrl-C.
        while sweep.grow(steps, threads):
            sweep.join()
            steps *= 8
    sweep.join()
    if not search.stopped_by:
        search.stop(Stop.MEMORY_LIMIT if sweep.is_out_of_memory else Stop.TIME_LIMIT)


def sweep_of(problem: Problem, search: Search) -> Sweep:
    """Return the kind of sweep that suits a problem. The search must have a schedule."""
    reduction = Reduction(problem)
    if not reduction.is_exact:
        raise DeclinedError(
            f"Counted in {problem.unit:f}, the common unit of the prices, costs "
            "are too large for the sweep's 64 bits. Round the prices."
        )
    return (Race if suits_leaps(reduction.core) else Meeting)(reduction, search)


def suits_leaps(core: Core) -> bool:
    """Tell whether leaping is likely to save more than meeting in the middle would."""
    if core.durations.mean() >= _LONG * core.time_unit():
        return True
    if len(core.durations) <= _MOST_TO_MEET and core.durations.sum() >= _CROWDED * core.horizon:
        return False
    may_start_during = core.distances < core.durations[:, None]
    may_overlap = np.triu(may_start_during & may_start_during.T, 1)
    uses = (core.demands > 0).astype(np.float32)
    return bool((uses @ uses.T)[may_overlap].astype(bool).sum() < _SPARSE * may_overlap.sum())


def settle_if_small(sweep: Sweep) -> bool:
    """Sweep for a few milliseconds. Return whether there is more to do than to join."""
    sweep.beam(NARROW_BEAM, 1)
    return sweep.grow(SMALL_PROOF, 1)
