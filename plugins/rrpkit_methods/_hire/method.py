"""The method `sweep` under hire terms."""

import functools
import math
from collections.abc import Callable, Sequence

from rrpkit import Problem, Search, Stop
from rrpkit_methods._bounds import state_the_obvious
from rrpkit_methods._compiled import compiling
from rrpkit_methods._hire.side import Direction, Side, direction_of
from rrpkit_methods._hire.site import site_of
from rrpkit_methods._limits.method import LimitSearch, blame
from rrpkit_methods._sweep.store import NEVER
from rrpkit_methods._threads import run_together

NARROW_BEAM, WIDE_BEAM = 20, 1_000
SMALL_PROOF = 200_000
"""The steps within which a proof is cheaper than looking for a better schedule first."""
FIRST_NODES = 500
"""The search for any schedule within the limits gets so many nodes before the sweep begins."""

_STEPS_A_NODE = 4_000
"""A node of that search takes about as long as so many steps."""
_SWEEP_MEMORY, _BEAM_MEMORY = 0.85, 0.05
"""Shares of the memory limit. What is left over is for Python itself."""
_LEAST_BEAM_MEMORY = 2_000_000
_BEAM_STEPS = 10_000
"""A beam is given up after so many steps for each label of its width."""
_BEAM_WEIGHT = 1.4
"""By the bound alone, work that is put off looks cheaper than it turns out."""
_REPORT_STEPS = 500_000
_PATIENCE = 50
"""With dozens of activities free to start at once, a single label might never be done with. A side
is given up once it has overrun its instalment so many times."""


def run(problem: Problem, search: Search) -> None:
    """Find a schedule within the limits, then a good one with beams, and then sweep to the end."""
    state_the_obvious(problem, search)
    limits = LimitSearch(problem, search)
    is_open = limits.advance(FIRST_NODES)
    if search.stopped_by:
        return
    sweep, threads = RateSweep(problem, search), search.options.threads
    search.announce("sweeping")
    sweep.beam(NARROW_BEAM, 1)
    steps, goes_on = SMALL_PROOF, True
    while (goes_on or is_open) and not search.stopped_by:
        goes_on = sweep.advance(steps, threads, is_patient=True)
        is_open = limits.advance(steps // _STEPS_A_NODE)
        if steps == 64 * SMALL_PROOF:
            sweep.beam(WIDE_BEAM, threads)
        steps *= 4
    if not search.stopped_by:
        search.stop(Stop.MEMORY_LIMIT)


class RateSweep:
    """Sweeps a project in instalments, between which others may find cheaper schedules.

    One direction of time is often several times easier than the other, and nothing says which. So
    with two threads both are swept, each by itself.
    """

    def __init__(self, problem: Problem, search: Search) -> None:
        self._problem, self._search, self._site = problem, search, site_of(problem)
        self._ceiling = self._site.dearest() + 1
        self._sides: list[Side] = []
        self._before = 0, 0
        if not len(self._site.nodes):
            search.offer(problem.earliest_starts)
            search.prove(0)
            return
        with compiling(search):
            Side.compile(self._forwards)

    @functools.cached_property
    def _forwards(self) -> Direction:
        return direction_of(self._site)

    @functools.cached_property
    def _backwards(self) -> Direction:
        return direction_of(self._site.mirrored())

    def _new_sides(self, threads: int, share: float, least: int, weight: float) -> list[Side]:
        directions = [self._forwards, self._backwards] if threads > 1 else [self._forwards]
        memory = int(min(self._search.options.memory_limit * 1e9 * share / len(directions), NEVER))
        return [Side(direction, max(memory, least), weight) for direction in directions]

    @property
    def _cutoff(self) -> int:
        cost = self._search.cost
        return self._ceiling if cost is None else cost

    @property
    def steps(self) -> int:
        """The effort of the busier side. A thread makes some 15 million steps a second."""
        return max((side.steps for side in self._sides), default=0)

    @property
    def bound(self) -> int:
        """What the sweep itself has proved."""
        return max((side.bound for side in self._sides), default=0)

    @property
    def expected_steps(self) -> float:
        """The steps that a proof may take in all, if the bound goes on with their logarithm.

        It tends to be too high, as the bound gains pace towards the end.
        """
        steps, bound = self._before
        if not steps or self.bound == bound:
            return math.inf
        instalments = (self._cutoff - self.bound) / (self.bound - bound)
        return self.steps * math.exp(min(instalments * math.log(self.steps / steps), 100))

    @property
    def is_out_of_memory(self) -> bool:
        """Whether a side has run out."""
        return any(side.is_full for side in self._sides)

    def beam(self, width: int, threads: int) -> None:
        """Look for a cheaper schedule, with so many labels in each period."""

        def look(side: Side) -> None:
            side.beam(width, self._cutoff, width * _BEAM_STEPS)
            self._report(side)

        if not self._search.stopped_by:
            self._run(
                look, self._new_sides(threads, _BEAM_MEMORY, _LEAST_BEAM_MEMORY, _BEAM_WEIGHT)
            )

    def advance(self, steps: int, threads: int, *, is_patient: bool = False) -> bool:
        """Go on until each side has made so many steps in all. Return whether it can go further.

        The first call's `threads` hold for all.
        """

        def go_on(side: Side) -> None:
            while side.steps < steps and not side.is_halted and not self._search.stopped_by:
                pause = min(side.steps + _REPORT_STEPS, steps)
                side.advance(self._cutoff, pause, NEVER if is_patient else _PATIENCE * steps)
                self._report(side)

        if not self._search.stopped_by:
            self._sides = self._sides or self._new_sides(threads, _SWEEP_MEMORY, 0, 1)
            self._before = self.steps, self.bound
            self._run(go_on, self._sides)
        return not self._search.stopped_by and not all(side.is_halted for side in self._sides)

    def _run(self, task: Callable[[Side], None], sides: Sequence[Side]) -> None:
        def halt() -> None:
            for side in sides:
                side.stop()

        run_together(self._search, [functools.partial(task, side) for side in sides], halt)

    def _report(self, side: Side) -> None:
        """Hand over a side's schedule and its bound."""
        search = self._search
        # The labels of a schedule may hold dearer orders than its cheapest, but never cheaper ones.
        if (found := side.take_schedule()) and search.offer(found[1]) > found[0]:
            raise AssertionError("The sweep prices a schedule below its cheapest orders.")
        if side.bound >= self._ceiling:
            search.prove_infeasible(blame(self._problem, search))
        else:
            search.prove(side.bound)
