"""The parts of `auto` that are rrpkit's own searches."""

import functools
import statistics
import time

import numpy as np

from rrpkit import DeclinedError, Method, Problem, Search
from rrpkit_methods import _sweeps
from rrpkit_methods._anneal.runs import Annealer
from rrpkit_methods._auto.part import Part
from rrpkit_methods._core import Reduction
from rrpkit_methods._groups.groups import Groups
from rrpkit_methods._sweep.meeting import Meeting
from rrpkit_methods._sweep.method import SMALL_PROOF, WIDE_BEAM, settle_if_small

_MOST_TO_SWEEP = 150
"""Activities. Beyond this not even the sweep's trial run is worth its time."""
_STEPS_A_SECOND, _STEPS_A_GIGABYTE = 15e6, 150e6
_LEAST_GROWTH = 6
"""The sweep's effort grows at least with this power of its progress."""
_MOST_IN_A_GROUP = 60
_GROUPS_TURN = 0.25


def users(problem: Problem) -> list[int]:
    """Return how many activities need each resource that any needs."""
    return [count for count in np.count_nonzero(problem.demands, axis=0).tolist() if count]


def busy_activities(problem: Problem) -> int:
    """Return how many activities need anything."""
    return sum(map(any, problem.demands))


class Sweeping(Part):
    """The sweep of the whole project, for as long as a proof is within reach."""

    activity = "sweeping"
    _has_run = False

    def suits(self) -> bool:
        is_small = busy_activities(self.problem) <= _MOST_TO_SWEEP
        return not self._has_run and is_small and not self.problem.hire_terms

    def open(self) -> None:
        self._has_run = True
        try:
            self.search.branch().run(Method("sweep", self._sweep))
        except DeclinedError as refusal:
            self.search.note(f"The sweep was left out. {refusal}")

    def _sweep(self, problem: Problem, search: Search) -> None:
        """Sweep in growing instalments. A cheaper schedule shortens a proof, so look in between."""
        meeting = Meeting(Reduction(problem), search)
        annealer = functools.cache(lambda: Annealer(problem, search))
        search.announce(self.activity)
        threads, steps = search.options.threads, SMALL_PROOF
        goes_on = settle_if_small(meeting)
        while goes_on and self._is_within_reach(meeting):
            steps *= 4
            annealer().run_once(min(steps // 16, 10_000 * busy_activities(problem) ** 2), threads)
            if steps == 64 * SMALL_PROOF:
                meeting.beam(WIDE_BEAM // 2, threads)
            goes_on = meeting.grow(steps, threads)
        # Short of a proof, a join only brings a bound, and must not take the others' time.
        meeting.join(None if meeting.progress == 1 else meeting.steps)
        if meeting.is_out_of_memory and not search.stopped_by:
            search.note("The sweep reached the memory limit. A higher one may allow a proof.")

    def _is_within_reach(self, meeting: Meeting) -> bool:
        options = self.search.options
        means = min(
            _STEPS_A_SECOND * options.time_limit * min(options.threads, 2),
            _STEPS_A_GIGABYTE * options.memory_limit,
        )
        # Early estimates are too rough to give up on.
        steps = meeting.steps
        return steps < means / 500 or steps < means * meeting.progress**_LEAST_GROWTH


class Annealing(Part):
    """One run of annealing a turn. It suits every project, so no thread is ever idle."""

    activity = "annealing"
    is_parallel = True

    @functools.cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self.problem, self.search)

    def suits(self) -> bool:
        return True

    def open(self) -> None:
        options = self.search.options
        moves = min(300 * busy_activities(self.problem) ** 2, 2e4 * options.time_limit)
        self._annealer.run_once(int(moves), options.threads)

    def threads(self) -> int:
        count = busy_activities(self.problem)
        return self.search.options.threads if count >= 300 else 1

    def turn(self, seconds: float, threads: int) -> bool:
        before = self.search.cost
        self._annealer.run_for(seconds, threads)
        return self.search.cost != before


class Grouping(Part):
    """Bounds from groups of resources, where a resource by itself is small enough to sweep."""

    activity = "groups of resources"
    is_parallel = True
    _idle_at: object = None
    """How things stood when no group was left to try."""

    @functools.cached_property
    def _groups(self) -> Groups:
        return Groups(self.problem, self.search, _sweeps.run)

    @functools.cached_property
    def _is_small_enough(self) -> bool:
        return statistics.median(users(self.problem) or [0]) <= _MOST_IN_A_GROUP

    def suits(self) -> bool:
        return self._is_small_enough and self._idle_at != self._groups.attempts

    def turn(self, seconds: float, threads: int) -> bool:
        groups, began = self._groups, time.monotonic()
        before = groups.bound
        while time.monotonic() < began + _GROUPS_TURN and not self.search.stopped_by:
            attempts = groups.attempts
            if not groups.solve_next(seconds):
                self._idle_at = attempts
                break
        return groups.bound > before
