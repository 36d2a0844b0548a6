"""Single runs through one landscape, from a schedule to the kernel's price for a better one."""

import functools
import itertools
import time
from collections.abc import Iterator, Sequence

import numpy as np

from rrpkit import Search
from rrpkit_methods._anneal.chain import Chain
from rrpkit_methods._anneal.cooling import Stage, stages, temperatures_of
from rrpkit_methods._anneal.landscape import Landscape
from rrpkit_methods._anneal.moves import network_of
from rrpkit_methods._anneal.pool import Member
from rrpkit_methods._anneal.profile import linear_prices
from rrpkit_methods._compiled import compiling
from rrpkit_methods._core import Ints
from rrpkit_methods._threads import run_together

Dice = np.random.Generator

_REPORT_SECONDS = 1.0
_REPORT_SHARE = 0.1
"""The most of a run's time that the kernel may take to price what the run has found so far."""


class Course:
    """A landscape, laid out for running. Several threads may run on it at once."""

    def __init__(self, landscape: Landscape, search: Search) -> None:
        self.landscape = landscape
        self.temperatures = temperatures_of(landscape)
        self._middle = (landscape.earliest + landscape.latest) // 2
        self._network = network_of(landscape)
        self.batch = _batch_for(landscape)
        self.speed = 20.0 * self.batch
        """Moves a second on one thread: a guess, until a run has measured it."""
        self._pricing_seconds = 0.0
        with compiling(search):
            Chain(landscape, self._network, 0).restart(self._middle)

    def run(
        self, search: Search, dice: Dice, moves: int, start: tuple[Ints, float] | None = None
    ) -> Member:
        """Cool from a schedule and a temperature, or afresh, and hand over the best schedule."""
        starts, first = start or (self._middle, self.temperatures.hot)
        chain = self._new_chain(dice)
        chain.restart(starts)
        for stage in self._stages(search, first, moves, self.batch, [chain]):
            chain.walk(stage)
            if not self.landscape.is_priced and not chain.best_excess:
                break
        return self._offer(search, [chain])

    def run_shared(self, search: Search, dice: Dice, moves: int, threads: int) -> Member:
        """Give each thread its own stretch of one schedule, and merge them every so often."""
        chains, starts = [self._new_chain(dice) for _ in range(threads)], self._middle
        for chain in chains:
            chain.restart(starts)

        def walk(chain: Chain, starts: Ints, share: tuple[float, float], stage: Stage) -> None:
            chain.restart(starts, share)
            for done in range(0, stage.moves, self.batch):
                if not search.stopped_by:
                    chain.walk(
                        stage._replace(moves=min(self.batch, stage.moves - done), last=stage.first)
                    )

        batch, hot = 100 * len(starts) // threads, self.temperatures.hot
        for stage in self._stages(search, hot, moves // threads, batch, chains):
            # The borders wander, so that what a merge spoils is mended later.
            inner = (np.arange(1, threads) + dice.uniform(-0.1, 0.1)) / threads
            tasks = [
                functools.partial(walk, chain, starts, share, stage)
                for chain, share in zip(chains, itertools.pairwise([0, *inner, 1]), strict=True)
            ]
            run_together(search, tasks)
            starts = self.landscape.repaired(sum((it.starts - starts for it in chains), starts))
        chains[0].restart(starts)
        return self._offer(search, chains)

    def leaving_time(self, search: Search, share: float) -> Search:
        """Return a branch with a share of the time, less what pricing its schedule will take."""
        seconds = share * search.seconds_left
        return search.branch(time_limit=max(seconds - self._pricing_seconds, seconds / 2, 1e-3))

    def _new_chain(self, dice: Dice) -> Chain:
        return Chain(self.landscape, self._network, int(dice.integers(2**62)))

    def _stages(
        self, search: Search, first: float, moves: int, batch: int, chains: Sequence[Chain]
    ) -> Iterator[Stage]:
        """Yield a run's stages. In between, measure the speed and hand over what there is."""
        began = reported = time.monotonic()
        done = 0
        for stage in stages(first, self.temperatures, moves, batch, search):
            yield stage
            done += stage.moves
            self.speed = done / max(time.monotonic() - began, 1e-6)
            pause = max(_REPORT_SECONDS, self._pricing_seconds / _REPORT_SHARE)
            if time.monotonic() > reported + pause:
                self._offer(search, chains)
                reported = time.monotonic()

    def _offer(self, search: Search, chains: Sequence[Chain]) -> Member:
        began, problem = time.monotonic(), self.landscape.problem
        starts = min(chains, key=lambda chain: (chain.best_excess, chain.best_cost)).best
        schedule = self.landscape.schedule(starts)
        if excess := problem.excess(schedule):
            search.offer_near_miss(schedule)
        cost = 0 if excess else search.offer(schedule)
        self._pricing_seconds = time.monotonic() - began
        return Member(excess, cost, np.array(schedule)[self.landscape.nodes])


def _batch_for(landscape: Landscape) -> int:
    """Return how many moves take some tens of ms. Until they are done, nothing can stop them."""
    spans = linear_prices(landscape)[2]
    periods = np.mean(landscape.durations) * 4 + spans.max() + 32
    effort = periods * np.mean((landscape.demands > 0) @ (spans + 6)) + 4 * len(landscape.nodes)
    effort += sum(landscape.hire_effort(k) for k in landscape.tariffs)
    return int(np.clip(2e8 / effort, 1, 50_000))
