"""Both directions of time, and the proof that they give together."""

import functools
import math
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

import attrs

from rrpkit import DeclinedError, Search
from rrpkit_methods._compiled import compiling
from rrpkit_methods._core import Reduction
from rrpkit_methods._sweep.side import Beam, Direction, Pass, Side, both_directions, joins
from rrpkit_methods._sweep.store import NEVER
from rrpkit_methods._threads import run_together

T = TypeVar("T")

_GROWTH = 1.5
"""The factor by which a pass should multiply a side's labels. Each pass revisits the old ones,
and the queue of a longer one takes more memory."""
_SIDES_MEMORY, _ALL_MEMORY, _BEAM_MEMORY = 0.78, 0.88, 0.03
"""Shares of the memory limit: for both sides, for them and a join, and for one beam."""
_LEAST_BEAM_MEMORY = 2_000_000
"""Bytes. Under a tiny memory limit, the beams still get enough to find a schedule."""
_JOIN_TIME, _JOIN_SECONDS = 0.12, 0.003
"""A join is expected to take at most this share of the time that the sides grew for, and this."""
_BEAM_STEPS = 10_000
"""A beam is given up after so many steps for each label of its width."""
_SLICE = 250_000
"""The most steps between two looks at the clock, the memory and the other side."""


@attrs.define(eq=False)
class _Front:
    """A side, and how its last pass has gone."""

    side: Side
    stride: float
    """How much further to raise its cap for the next `_GROWTH`."""
    last_stride: int = 0
    last_labels: int = 1

    def begin_pass(self, growth: float, missing: int) -> None:
        """Aim at so many times the labels, but not much beyond where the caps will meet."""
        side = self.side
        if self.last_stride:
            growths = math.log(side.labels / self.last_labels, _GROWTH)
            self.stride = min(self.last_stride / max(growths, 1e-9), 1.5 * self.stride)
        stride = math.ceil(self.stride * math.log(growth, _GROWTH))
        # The other side covers some of what is missing, and what a pass leaves queued is wasted.
        self.last_stride = min(stride, missing, max(stride // 4, math.ceil(0.6 * missing)))
        self.last_labels = max(side.labels, 1)
        side.aim_at(side.cap + self.last_stride)


class Meeting:
    """Raises the caps of two sides until they add up to twice the best cost, and then joins them.

    The work is done in instalments, between which others may find cheaper schedules. Effort is
    counted in the sides' steps, of which a thread makes some 20 million a second.
    """

    def __init__(self, reduction: Reduction, search: Search) -> None:
        if not reduction.is_exact:
            raise DeclinedError(
                f"Counted in {reduction.problem.unit:f}, the common unit of the prices, costs "
                "are too large for the sweep's 64 bits. Round the prices."
            )
        self._reduction, self._search = reduction, search
        self._directions = both_directions(reduction.core)
        self._memory = int(min(search.options.memory_limit * 1e9, NEVER))
        self._seconds, self._was_join_full = 0.0, False
        with compiling(search):
            Side(self._directions[0], 0, 1).go_on(1, 0)

    @functools.cached_property
    def _fronts(self) -> list[_Front]:
        # Either may come to need most of the memory. Pages that it leaves alone cost nothing.
        memory, cutoff = int(_ALL_MEMORY * self._memory), self._cutoff
        return [_Front(Side(it, memory, cutoff), 1 + cutoff / 16) for it in self._directions]

    @property
    def _sides(self) -> list[Side]:
        return [front.side for front in self._fronts]

    @property
    def _cutoff(self) -> int:
        """The best cost so far, as the core counts it."""
        assert self._search.cost is not None
        return self._search.cost - self._reduction.problem.busy_rent

    @property
    def _missing(self) -> int:
        """By how much the caps fall short of meeting."""
        return 2 * self._cutoff - 1 - sum(side.cap for side in self._sides)

    @property
    def _room(self) -> float:
        """The factor by which the sides may yet grow."""
        if any(side.is_full for side in self._sides):
            return 0.0
        return _SIDES_MEMORY * self._memory / sum(side.memory for side in self._sides)

    @property
    def steps(self) -> int:
        """The effort of both sides."""
        return sum(side.steps for side in self._sides)

    @property
    def progress(self) -> float:
        """How much of twice the best cost the caps cover."""
        return 1 - max(0, self._missing) / (2 * self._cutoff - 1)

    @property
    def is_out_of_memory(self) -> bool:
        """Whether the sides or their join have run out."""
        return self._room <= 1 or self._was_join_full

    def beam(self, width: int, threads: int) -> None:
        """Sweep both ways with a beam. If it loses no label, that is a proof."""
        memory = max(int(_BEAM_MEMORY * self._memory), _LEAST_BEAM_MEMORY)

        def sweep(direction: Direction) -> None:
            beam = Beam(direction, memory, self._cutoff, width)
            self._finish(beam, width * _BEAM_STEPS)
            if beam.is_proof:
                self._prove(self._cutoff)

        if not self._search.stopped_by:
            self._for_each(self._directions, sweep, threads)

    def grow(self, steps: int, threads: int) -> bool:
        """Raise the caps until they meet, time or memory get short, or `steps` have been made.

        Return whether it was the steps, so that it can go on.
        """
        began = time.monotonic() - self._seconds

        def growth_left() -> float:
            """Return the factor by which time and memory let the sides grow."""
            seconds = time.monotonic() - began
            spare = self._search.seconds_left - _JOIN_TIME * seconds - _JOIN_SECONDS
            return min(self._room, 1 + spare / (seconds + 1e-9))

        def may_go_on() -> bool:
            return not self._search.stopped_by and self._missing > 0 and growth_left() > 1

        def raise_caps(fronts: Sequence[_Front]) -> None:
            while self.steps < steps and may_go_on():
                front = min(fronts, key=lambda it: it.side.steps)
                if front.side.is_over:
                    growth = min(_GROWTH, max(growth_left(), 1.1))
                    front.begin_pass(growth, max(self._missing, 1))
                # Small slices keep the sides level, and within the memory.
                self._slice(front.side, min(500 + self.steps // 8, 10 + self._memory // 2_000))
                if front.side.cap == NEVER:  # This side alone has tried everything.
                    self._prove(self._cutoff)

        if self._search.stopped_by:
            return False
        fronts = self._fronts
        self._for_each([[it] for it in fronts] if threads > 1 else [fronts], raise_caps, threads)
        self._seconds = time.monotonic() - began
        return may_go_on()

    def join(self, steps: int | None = None) -> None:
        """Prove the bound that the caps allow, or find the optimum if that lies below it."""
        if self._search.stopped_by:
            return
        side, other = sorted(self._sides, key=lambda it: (it.is_full, it.labels))
        bound = min(self._cutoff, (side.cap + other.cap + 1) // 2)
        is_news = self._reduction.problem.busy_rent + bound > (self._search.bound or 0)
        if not is_news or side.is_full or not (side.keys and other.keys):
            return
        threads = min(self._search.options.threads, 2 if self.steps > 4 * _SLICE else 1)
        memory = int(_ALL_MEMORY * self._memory) - side.memory - other.memory
        shares = joins(side, other, threads, memory, self._cutoff)
        self._for_each(shares, lambda it: self._finish(it, NEVER), threads)
        if all(share.is_over for share in shares):
            for share in shares:
                share.follow(bound)
            self._for_each(shares, lambda it: self._finish(it, steps or NEVER), threads)
            if shares and all(share.is_over for share in shares):
                self._prove(min(bound, self._cutoff))
        self._was_join_full = not shares or any(share.is_full for share in shares)

    def _for_each(self, items: Sequence[T], task: Callable[[T], None], threads: int) -> None:
        if threads > 1:
            run_together(self._search, [functools.partial(task, item) for item in items])
        else:
            for item in items:
                task(item)

    def _finish(self, run: Pass, steps: int) -> None:
        while not (run.is_over or run.is_full or run.steps >= steps or self._search.stopped_by):
            self._slice(run, steps - run.steps)

    def _slice(self, run: Pass, steps: int) -> None:
        """Let a pass work for a moment, and hand over any schedule that it finds."""
        run.go_on(self._cutoff, min(steps, _SLICE))
        if found := run.take_schedule():
            cost, starts = found
            price = self._search.offer(self._reduction.schedule(starts))
            if price != self._reduction.problem.busy_rent + cost:
                raise AssertionError("The sweep and the kernel price a schedule differently.")

    def _prove(self, bound: int) -> None:
        self._search.prove(self._reduction.problem.busy_rent + bound)
