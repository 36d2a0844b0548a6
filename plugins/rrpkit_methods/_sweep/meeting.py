"""Both directions of time, and the proof that they give together."""

import functools
import math
import threading
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

import attrs

from rrpkit import DeclinedError, Search
from rrpkit_methods._compiled import compiling
from rrpkit_methods._core import Reduction
from rrpkit_methods._sweep.side import Side, both_directions
from rrpkit_methods._sweep.store import NEVER
from rrpkit_methods._threads import run_together

T = TypeVar("T")

_GROWTH = 1.8
"""The factor by which a pass should multiply a side's labels. Each pass revisits the old ones."""
_SIDE_MEMORY, _BEAM_MEMORY = 0.44, 0.03
"""Shares of the memory limit. What is left over is for Python itself."""
_LEAST_BEAM_MEMORY = 2_000_000
"""Bytes. Under a tiny memory limit, the beams still get enough to find a schedule."""
_FILL = 0.85
"""A side grows only within this share of its memory. The rest is for the join."""
_JOIN_TIME = 0.4
"""A join is expected to take at most this share of the time that the sides grew for."""
_BEAM_STEPS = 10_000
"""A beam is given up after so many steps for each label of its width."""


@attrs.define(eq=False)
class _Front:
    """A side, and how its passes have gone."""

    side: Side
    stride: float
    """How much further to raise its cap for the next `_GROWTH`."""
    claim: int = 0
    """Its cap, or the one that its running pass will reach."""
    last_seconds: float = 0.0

    @property
    def room(self) -> float:
        """The factor by which it may yet grow."""
        return 0.0 if self.side.is_halted else _FILL / self.side.memory_share


class Meeting:
    """Raises the caps of two sides until they add up to twice the best cost, and then joins them.

    The work is done in instalments, between which others may find cheaper schedules. Effort is
    counted in the sides' steps, of which a thread makes some 15 million a second.
    """

    def __init__(self, reduction: Reduction, search: Search) -> None:
        if not reduction.is_exact:
            raise DeclinedError(
                f"Counted in {reduction.problem.unit:f}, the common unit of the prices, costs "
                "are too large for the sweep's 64 bits. Round the prices."
            )
        self._reduction, self._search = reduction, search
        self._directions = both_directions(reduction.core)
        with compiling(search):
            Side.compile(self._directions[0])
        self._lock = threading.Lock()
        self._seconds = 0.0
        self._is_patient = False

    def _new_sides(self, share: float, least: int = 0) -> list[Side]:
        memory = int(min(self._search.options.memory_limit * 1e9 * share, NEVER))
        return [Side(direction, max(memory, least)) for direction in self._directions]

    @functools.cached_property
    def _fronts(self) -> list[_Front]:
        return [_Front(side, 1 + self._cutoff / 16) for side in self._new_sides(_SIDE_MEMORY)]

    @property
    def _cutoff(self) -> int:
        """The best cost so far, as the core counts it."""
        assert self._search.cost is not None
        return self._search.cost - self._reduction.problem.busy_rent

    @property
    def steps(self) -> int:
        """The effort of both sides."""
        return sum(front.side.steps for front in self._fronts)

    @property
    def progress(self) -> float:
        """How much of twice the best cost the caps cover."""
        return min(1.0, sum(front.side.cap for front in self._fronts) / (2 * self._cutoff - 1))

    @property
    def is_out_of_memory(self) -> bool:
        """Whether a side has run out, or has stopped just short of that."""
        return any(front.side.is_full or 0 < front.room < 1.1 for front in self._fronts)

    def persevere(self) -> None:
        """Give up no more passes for being long, and start anew if one has been."""
        self._is_patient = True
        if any(front.side.is_halted and not front.side.is_full for front in self._fronts):
            del self._fronts

    def beam(self, width: int, threads: int) -> None:
        """Sweep both ways with a beam. If it loses no label, that is a proof."""

        def sweep(sides: Sequence[Side]) -> None:
            for side in sides:
                if not self._search.stopped_by:
                    cutoff = self._cutoff
                    is_complete = side.beam(width, cutoff, width * _BEAM_STEPS)
                    self._report(side, cutoff if is_complete else 0)

        if not self._search.stopped_by:
            sides = self._new_sides(_BEAM_MEMORY, _LEAST_BEAM_MEMORY)
            self._run(sides, [functools.partial(sweep, it) for it in _share_out(sides, threads)])

    def grow(self, steps: int, threads: int) -> bool:
        """Raise the caps until they meet, time or memory get short, or `steps` have been made.

        Return whether it was the steps, so that it can go on.
        """
        began = time.monotonic()
        cut_short: list[_Front] = []

        def raise_caps(fronts: Sequence[_Front]) -> None:
            while self.steps < steps and not self._search.stopped_by:
                reserve = _JOIN_TIME * (self._seconds + time.monotonic() - began)
                able = [front for front in fronts if self._can_grow(front, reserve)]
                if not able:
                    cut_short.extend(fronts)
                    return
                if not self._raise_cap(min(able, key=lambda front: front.side.steps), steps):
                    return

        if not self._search.stopped_by:
            tasks = [functools.partial(raise_caps, it) for it in _share_out(self._fronts, threads)]
            self._run([front.side for front in self._fronts], tasks)
            self._seconds += time.monotonic() - began
        return not self._search.stopped_by and len(cut_short) < 2 and self.progress < 1

    def join(self, steps: int | None = None) -> None:
        """Prove the bound that the caps allow, or find the optimum if that lies below it."""
        if self._search.stopped_by:
            return
        side, other = sorted((it.side for it in self._fronts), key=lambda s: (s.is_halted, s.steps))
        cutoff = self._cutoff
        bound = min(cutoff, (side.cap + other.cap + 1) // 2)

        def finish() -> None:
            self._report(side, bound if side.finish(other, bound, cutoff, steps or NEVER) else 0)

        is_news = self._reduction.problem.busy_rent + bound > (self._search.bound or 0)
        if is_news and not side.is_halted:
            self._run([side], [finish])

    def _run(self, sides: Sequence[Side], tasks: Sequence[Callable[[], None]]) -> None:
        def halt() -> None:
            for side in sides:
                side.stop()

        run_together(self._search, tasks, halt)

    def _can_grow(self, front: _Front, reserve: float) -> bool:
        # Close to a proof, the chance of it is worth more than the bound of an earlier join.
        has_time = _GROWTH * front.last_seconds + reserve < self._search.seconds_left
        return front.room >= 1.1 and (has_time or self.progress > 0.97)

    def _raise_cap(self, front: _Front, steps: int) -> bool:
        """Run one more pass on a side, unless the caps meet without it."""
        side, cutoff = front.side, self._cutoff
        stride = math.ceil(front.stride * math.log(min(_GROWTH, front.room), _GROWTH))
        with self._lock:
            missing = 2 * cutoff - 1 - sum(it.claim for it in self._fronts)
            if missing <= 0:
                return False
            stride = min(stride, missing)
            front.claim += stride
        began, labels = time.monotonic(), side.labels
        # With dozens of activities free to start at once, a single pass might never end.
        side.raise_cap(front.claim, cutoff, NEVER if self._is_patient else 50 * steps)
        front.claim, front.last_seconds = side.cap, time.monotonic() - began
        # With no label left, this side alone has tried everything.
        self._report(side, cutoff if side.cap == NEVER else 0)
        growths = math.log(side.labels / labels, _GROWTH)
        front.stride = min(stride / max(growths, 1e-9), 1.5 * front.stride)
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


def _share_out(work: list[T], threads: int) -> list[list[T]]:
    return [[item] for item in work] if threads > 1 else [work]
