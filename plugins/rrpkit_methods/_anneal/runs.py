"""Which runs are made: how long, from where, and on how many threads."""

import functools
import itertools
import math
import time
from collections.abc import Callable

import numpy as np

from rrpkit import Options, Problem, Search
from rrpkit_methods._anneal.course import Course, Dice
from rrpkit_methods._anneal.landscape import landscape_of
from rrpkit_methods._anneal.pool import Member, Pool
from rrpkit_methods._core import Ints
from rrpkit_methods._threads import run_together

_SHORT, _LONG = 20, 4_000
"""The moves of one run among many, at least and at most, over the activities squared."""
_FEWEST_RUNS, _ENOUGH_RUNS = 12, 60
"""With time for fewer, one long run does better. With time for more, they get longer."""
_BRIEF = 20
"""A first run of more batches than this is made under linear prices."""
_LINEAR_SHARE = 0.4
_INSTALMENT_SECONDS = 1.0
_LEAST_MOVES = 20_000
_ENDLESS = 10**15
"""The moves of a run that only the clock cools."""
_SHARED = 300
"""From this many activities on, threads can share one run."""


class Annealer:
    """Anneals in instalments, which build on each other and on what other methods have found.

    Several threads may call it at once.
    """

    def __init__(self, problem: Problem, search: Search) -> None:
        self._problem, self._search = problem, search
        self._landscape = landscape = landscape_of(problem)
        self._count = len(landscape.nodes)
        self._seeds, self._attempts = itertools.count(), itertools.count()
        self._moves = self._longest_run = 0
        self._pooled_cost = math.inf
        if self._count:
            self._real = Course(landscape, search)
            self._pool = Pool(float(np.median(landscape.durations)))

    def run_once(self, moves: int, threads: int) -> None:
        """Make one fresh run of so many moves on each thread. With time enough, a seed repeats."""
        search, moves = self._search, max(moves, 1)

        def run(dice: Dice) -> None:
            if self._lacks_a_schedule():
                self._unpriced.run(search, dice, moves)
            if not search.stopped_by:
                course = self._real if moves <= _BRIEF * self._real.batch else self._linear
                self._keep(course.run(search, dice, moves))

        self._on_threads(search, run, threads)

    def run_for(self, seconds: float, threads: int) -> None:
        """Anneal for so long at most. Among many short runs it returns after about a second."""
        self._anneal(self._search.branch(time_limit=seconds), threads, _INSTALMENT_SECONDS)

    def run_until_stopped(self, threads: int) -> None:
        """Make a brief run, for a good schedule at once, and anneal to the end of the search."""
        search = self._search
        self.run_once(int(min(_SHORT * self._count**2, 2e4 * search.seconds_left)), threads)
        while self._count and not search.stopped_by:
            self._anneal(search, threads, math.inf)

    def _anneal(self, search: Search, threads: int, instalment: float) -> None:
        if self._lacks_a_schedule():
            self._on_threads(search, functools.partial(self._seek, search), threads)
        if not self._count:
            search.offer_near_miss(self._problem.earliest_starts)
        elif self._affordable_moves(threads) >= _FEWEST_RUNS * _SHORT * self._count**2:
            self._on_threads(
                search,
                functools.partial(self._breed, search, threads, time.monotonic() + instalment),
                threads,
            )
        else:
            self._run_long(search, threads)

    def _on_threads(self, search: Search, work: Callable[[Dice], None], threads: int) -> None:
        if not self._count:
            search.offer_near_miss(self._problem.earliest_starts)
            return
        run_together(
            search, [functools.partial(work, self._dice()) for _ in range(_usable(threads))]
        )

    def _dice(self) -> Dice:
        return np.random.default_rng((self._search.options.seed, next(self._seeds)))

    def _lacks_a_schedule(self) -> bool:
        return self._search.cost is None and self._landscape.is_limited

    @functools.cached_property
    def _linear(self) -> Course:
        landscape = self._landscape
        return Course(landscape.linearised(), self._search) if landscape.tariffs else self._real

    @functools.cached_property
    def _unpriced(self) -> Course:
        return Course(landscape_of(self._problem, priced=False), self._search)

    def _seek(self, search: Search, dice: Dice) -> None:
        """Look for any schedule within the limits, in longer and longer runs."""
        while self._lacks_a_schedule() and not search.stopped_by:
            growth = 1.5 ** min(next(self._attempts), 30)
            moves = min(_LEAST_MOVES * growth, 1_000 * self._count**2)
            self._unpriced.run(search, dice, int(moves))

    def _affordable_moves(self, threads: int) -> float:
        return self._real.speed * self._search.options.time_limit * threads

    def _breed(self, search: Search, threads: int, until: float, dice: Dice) -> None:
        """Make short runs, from schedules bred in the pool. They grow with the effort so far."""
        course, least = self._real, max(_SHORT * self._count**2, _LEAST_MOVES)
        while not search.stopped_by and time.monotonic() < until:
            self._adopt()
            moves = min(self._moves / 10, self._affordable_moves(threads) / _ENOUGH_RUNS)
            moves = int(max(least, min(moves, _LONG * self._count**2)))
            self._moves += moves
            if (child := self._pool.breed(dice)) is None:
                self._keep(course.run(search, dice, moves))
            else:
                mild, warm = course.temperatures.mild, course.temperatures.warm
                starts = self._landscape.repaired(child, later=dice.random() < 0.5)
                self._keep(
                    course.run(search, dice, moves, (starts, mild * (warm / mild) ** dice.random()))
                )

    def _keep(self, member: Member) -> None:
        self._pool.add(member)
        if not member.excess:
            self._pooled_cost = min(self._pooled_cost, member.cost)

    def _adopt(self) -> None:
        """Take in the best schedule, if another method found it."""
        # A schedule that comes between these two lines is only ranked a little too low.
        cost, starts = self._search.cost, self._best()
        if cost is not None and cost < self._pooled_cost:
            self._keep(Member(0, cost, starts))

    def _best(self) -> Ints:
        starts = self._search.starts or self._problem.earliest_starts
        return np.array(starts)[self._landscape.nodes]

    def _run_long(self, search: Search, threads: int) -> None:
        """Spend all the time on one run, where it is too short for many.

        That run is under linear prices, and the real ones then get the rest of the time. After a
        longer run than this one could be, it only warms up the best schedule.
        """
        linear, real = self._linear, self._real
        share = 1 if linear is real else _LINEAR_SHARE
        moves = int(linear.speed * search.seconds_left * share * threads)
        if moves > self._longest_run:
            self._longest_run = moves
            brief = linear.leaving_time(search, share)
            if self._count >= _SHARED and threads > 1 and not self._landscape.is_limited:
                linear.run_shared(
                    brief, self._dice(), _ENDLESS, min(_usable(threads), self._count // 100)
                )
            else:
                self._on_threads(brief, lambda dice: linear.run(brief, dice, _ENDLESS), threads)
        if search.seconds_left > 0 and not search.stopped_by:
            rest = real.leaving_time(search, 1)
            start = (
                self._best(),
                real.temperatures.reheating(real.speed * rest.seconds_left / self._count),
            )
            self._on_threads(rest, lambda dice: real.run(rest, dice, _ENDLESS, start), threads)


def _usable(threads: int) -> int:
    """Threads far beyond the cores would only hold each other up, past the time limit."""
    return min(threads, 2 * Options().threads)
