"""Both directions of time, and the proof that they give together."""

import functools
import math
import threading
import time

from rrpkit import DeclinedError, Search
from rrpkit_methods._compiled import compiling
from rrpkit_methods._core import Reduction
from rrpkit_methods._sweep.side import Side
from rrpkit_methods._sweep.store import NEVER
from rrpkit_methods._threads import run_together

_GROWTH = 1.7
"""The factor by which one pass should multiply a side's labels. Each pass revisits the old ones."""
_MEMORY_SHARE = 0.9
"""A side grows only within this share of its memory. The rest is for the last pass."""
_TIME_RESERVE = 0.25
"""The last pass is expected to take at most this share of the time that the sides grew for."""


class Meeting:
    """Raises the caps of two sides until they add up to twice the best cost, and then joins them.

    The work can be done in instalments, between which others may find cheaper schedules.
    """

    def __init__(self, reduction: Reduction, search: Search) -> None:
        if not reduction.is_exact:
            raise DeclinedError(
                f"Counted in {reduction.problem.unit:f}, the common unit of the prices, costs "
                "are too large for the sweep's 64 bits. Round the prices."
            )
        self._reduction, self._search = reduction, search
        memory = int(search.options.memory_limit * 1e9 / 2)
        with compiling(search):
            Side.compile(reduction.core)
        self._sides = [Side(reduction.core, backwards=way, memory=memory) for way in (False, True)]
        self._lock = threading.Lock()
        self._forget()

    def _forget(self) -> None:
        for side in self._sides:
            side.restart()
        self._claims = dict.fromkeys(self._sides, 0)
        self._strides = dict.fromkeys(self._sides, 1.0 + self._cutoff / 16)
        self._last_seconds = dict.fromkeys(self._sides, 0.0)
        self._seconds = 0.0

    @property
    def _cutoff(self) -> int:
        """The best cost so far, as the core counts it."""
        assert self._search.cost is not None
        return self._search.cost - self._reduction.problem.busy_rent

    @property
    def labels(self) -> int:
        """The labels of both sides."""
        return sum(side.labels for side in self._sides)

    @property
    def progress(self) -> float:
        """How much of twice the best cost the caps cover."""
        return min(1.0, sum(side.cap for side in self._sides) / max(2 * self._cutoff - 1, 1))

    @property
    def is_out_of_memory(self) -> bool:
        """Whether no side can grow any more."""
        return not any(self._has_room(side) for side in self._sides)

    def beam(self, width: int, steps: int, threads: int) -> None:
        """Sweep both ways with a beam, of at most so many steps. This forgets all other passes."""

        def sweep(*sides: Side) -> None:
            for side in sides:
                if not self._search.stopped_by:
                    cutoff = self._cutoff
                    is_complete = side.beam(width, cutoff, steps)
                    self._report(side, cutoff if is_complete else 0)

        self._run([functools.partial(sweep, *sides) for sides in self._share_out(threads)])
        self._forget()

    def grow(self, labels: int, threads: int) -> bool:
        """Raise the caps until they meet, or there are so many labels. Return if there are."""
        began = time.monotonic()

        def raise_caps(*sides: Side) -> None:
            while self.labels < labels and not self._search.stopped_by:
                reserve = _TIME_RESERVE * (self._seconds + time.monotonic() - began)
                able = [side for side in sides if self._can_grow(side, reserve)]
                if not (able and self._raise_cap(min(able, key=lambda side: side.labels))):
                    return

        self._run([functools.partial(raise_caps, *sides) for sides in self._share_out(threads)])
        self._seconds += time.monotonic() - began
        return self.labels >= labels and self.progress < 1

    def join(self) -> None:
        """Prove the bound that the caps allow, or find the optimum if that lies below it."""
        intact = [side for side in self._sides if not side.is_halted]
        if not intact or self._search.stopped_by:
            return
        side = min(intact, key=lambda side: side.labels)
        other = self._sides[side is self._sides[0]]
        bound = min(self._cutoff, (side.cap + other.cap + 1) // 2)

        def finish() -> None:
            self._report(side, bound if side.finish(other, bound, self._cutoff) else 0)

        if self._reduction.problem.busy_rent + bound > (self._search.bound or 0):
            self._run([finish])

    def _share_out(self, threads: int) -> list[list[Side]]:
        return [[side] for side in self._sides] if threads > 1 else [self._sides]

    def _run(self, tasks: list) -> None:
        def halt() -> None:
            for side in self._sides:
                side.stop()

        run_together(self._search, tasks, halt)

    def _has_room(self, side: Side) -> bool:
        return not side.is_halted and side.memory_share * 1.15 < _MEMORY_SHARE

    def _can_grow(self, side: Side, reserve: float) -> bool:
        seconds = self._last_seconds[side] + reserve
        return self._has_room(side) and (
            seconds < self._search.seconds_left or self.progress > 0.95
        )

    def _raise_cap(self, side: Side) -> bool:
        """Run one more pass on a side, unless the caps meet without it."""
        cutoff, before, old_cap = self._cutoff, side.labels, side.cap
        growth = min(_GROWTH, _MEMORY_SHARE / side.memory_share / 1.1)
        stride = self._strides[side] * math.log(growth) / math.log(_GROWTH)
        with self._lock:
            missing = 2 * cutoff - 1 - sum(self._claims.values())
            if missing <= 0:
                return False
            self._claims[side] = old_cap + min(math.ceil(stride), missing)
        began = time.monotonic()
        side.raise_cap(self._claims[side], cutoff)
        self._last_seconds[side] = time.monotonic() - began
        self._claims[side] = side.cap
        # With no label left, this side alone has tried everything.
        self._report(side, cutoff if side.cap == NEVER else 0)
        slope = math.log(side.labels / before) / stride
        self._strides[side] = math.log(_GROWTH) / max(slope, math.log(_GROWTH) / 1.5 / stride)
        return True

    def _report(self, side: Side, bound: int) -> None:
        """Hand over a side's schedule, and that no other costs less than the bound."""
        busy_rent = self._reduction.problem.busy_rent
        if found := side.take_schedule():
            cost, starts = found
            if self._search.offer(self._reduction.schedule(starts)) != busy_rent + cost:
                raise AssertionError("The sweep and the kernel price a schedule differently.")
            bound = min(bound, cost)
        self._search.prove(busy_rent + bound)
