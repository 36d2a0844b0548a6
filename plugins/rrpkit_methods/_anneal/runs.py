"""How long and how hot the walks are, and how threads share them."""

import functools
import itertools
import math
import time
from collections.abc import Iterator

import numpy as np

from rrpkit import Options, Problem, Search
from rrpkit_methods._anneal.chain import Chain
from rrpkit_methods._anneal.moves import network_of
from rrpkit_methods._compiled import compiling
from rrpkit_methods._core import Core, Ints, Reduction
from rrpkit_methods._threads import run_together

_HOT, _COOL, _FROZEN = 0.19, 0.065, 0.015
"""Temperatures, in fees for a mean activity's demand. The order of things sets from hot to cool."""
_FREEZING = 0.1
"""The last share of a run, in which it goes from cool to frozen."""
_LARGE = 300
"""From this many activities on, threads share one run, as no run is ever long enough."""
_REPORT_SECONDS = 1.0


class Annealer:
    """Runs are counted in moves, so that a seed repeats. Only the time limit hurries one."""

    def __init__(self, problem: Problem, search: Search) -> None:
        reduction = Reduction(problem)
        self._reduction, self._search = reduction, search
        self._core = core = reduction.core
        self._network = network_of(core)
        self._seeds = itertools.count()
        with compiling(search):
            self._new_chain()
        self._scale = _temperature_scale(core)
        self._middle = (core.earliest + core.latest) // 2
        # A move's effort grows with the periods that it prices. This keeps one call in the ms.
        periods = np.mean(core.durations) * 4 + core.memory_spans().max() + 32
        effort = periods * (core.memory_spans() + 3).sum() + 4 * len(core.durations)
        self._batch = int(np.clip(2e7 / effort, 1, 5_000))

    def _new_chain(self) -> Chain:
        return Chain(self._core, self._network, (self._search.options.seed, next(self._seeds)))

    def _new_chains(self, threads: int) -> list[Chain]:
        # Threads far beyond the cores would only hold each other up, past the time limit.
        cores = Options().threads
        return [self._new_chain() for _ in range(min(threads, 2 * cores))]

    def run_once(self, moves: int, threads: int) -> None:
        """Make one run of so many moves on each thread."""
        chains = self._new_chains(threads)
        run_together(self._search, [functools.partial(self._run, it, moves) for it in chains])

    def run_for(self, seconds: float, threads: int) -> None:
        """Anneal for so long."""
        seed = (self._search.options.seed + next(self._seeds)) % 2**31
        branch = self._search.branch(time_limit=seconds, seed=seed)
        Annealer(self._reduction.problem, branch).run_until_stopped(threads)

    def run_until_stopped(self, threads: int) -> None:
        """Make longer and longer runs, up to the length from which starting anew pays more."""
        count, search = len(self._core.durations), self._search
        longest = 4_000 * count**2 if self._core.rents.any() else 1_000 * count**2

        def lengths() -> Iterator[int]:
            moves = 100 * count
            while not search.stopped_by:
                began = time.monotonic()
                yield moves
                # If the run after the next would not fit, the next one takes all the time left.
                seconds, growth = time.monotonic() - began, min(8, longest // moves)
                is_last = 3 * growth * seconds > search.seconds_left
                moves = longest if is_last else moves * growth

        def run_alone(chain: Chain) -> None:
            for moves in lengths():
                self._run(chain, moves)

        chains = self._new_chains(threads)
        if count < _LARGE or threads == 1:
            run_together(search, [functools.partial(run_alone, chain) for chain in chains])
        else:
            for moves in lengths():
                self._run_shared(chains[: count // 100], moves)

    def _temperatures(self, batches: int) -> Iterator[float]:
        """Yield a falling temperature for each batch, skipping some if time would run out."""
        search = self._search
        seconds, done = search.seconds_left, 0.0
        while done < 1 and not search.stopped_by:
            points = np.log((_HOT, _COOL, _FROZEN))
            yield self._scale * math.exp(np.interp(done, (0, 1 - _FREEZING, 1), points))
            done = max(done + 1 / batches, 1.02 * (1 - search.seconds_left / max(seconds, 1e-9)))

    def _run(self, chain: Chain, moves: int) -> None:
        chain.restart(self._middle)
        batch, reported = min(self._batch, moves // 20 + 1), time.monotonic()
        for temperature in self._temperatures(moves // batch + 1):
            chain.walk(batch, temperature)
            if time.monotonic() > reported + _REPORT_SECONDS:
                self._offer(chain)
                reported = time.monotonic()
        self._offer(chain)

    def _run_shared(self, chains: list[Chain], moves: int) -> None:
        """Let each chain work on its own stretch of one schedule, and merge them every so often."""
        count, starts, reported = len(self._middle), self._middle, time.monotonic()
        search = self._search
        dice = np.random.default_rng(search.options.seed)
        batch = min(100 * count, moves // 20 + 1) // len(chains)

        def walk(chain: Chain, starts: Ints, ranks: range, temperature: float) -> None:
            chain.restart(starts, ranks)
            for done in range(0, batch, self._batch):
                if not search.stopped_by:
                    chain.walk(min(self._batch, batch - done), temperature)

        for temperature in self._temperatures(moves // batch // len(chains)):
            # The borders wander, so that what a merge spoils is mended later.
            inner = (np.arange(1, len(chains)) + dice.uniform(-0.1, 0.1)) / len(chains)
            borders = itertools.pairwise([0, *(count * inner).astype(int), count])
            tasks = [
                functools.partial(walk, chain, starts, range(*ranks), temperature)
                for chain, ranks in zip(chains, borders, strict=True)
            ]
            run_together(search, tasks)
            starts = self._repaired(sum((chain.starts - starts for chain in chains), starts))
            if time.monotonic() > reported + _REPORT_SECONDS:
                self._offer(*chains)
                reported = time.monotonic()
        chains[0].restart(starts)
        self._offer(*chains)

    def _repaired(self, starts: Ints) -> Ints:
        """Return the earliest feasible schedule that is nowhere before these starts."""
        starts = np.clip(starts, self._core.earliest, self._core.latest)
        repaired: Ints = (starts[:, None] + self._core.distances).max(axis=0)
        return repaired

    def _offer(self, *chains: Chain) -> None:
        best = min(chains, key=lambda chain: chain.best_cost).best
        self._search.offer(self._reduction.schedule(best))


def _temperature_scale(core: Core) -> float:
    """Return the fees for a mean activity's demand. They count less where idling is cheap."""
    idling = np.clip(np.sqrt(4 * core.rents / core.fees), 0.06, 1.0)
    return float((core.fees * idling) @ core.demands.mean(axis=0))
