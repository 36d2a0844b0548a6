"""Both directions of time, and the proof that they give together."""

import math
import time
from collections.abc import Sequence

import attrs

from rrpkit import Search
from rrpkit_methods._core import Reduction
from rrpkit_methods._sweep.side import Side, both_directions, joins
from rrpkit_methods._sweep.store import NEVER
from rrpkit_methods._sweep.sweep import ALL_MEMORY, Sweep

_GROWTH = 1.5
"""The factor by which a pass should multiply a side's labels. Each pass revisits the old ones,
and the queue of a longer one takes more memory."""
_JOIN_TIME, _JOIN_SECONDS = 0.15, 0.003
"""A join is expected to take at most this share of the time that the sides grew for, and this."""
_SHARED_JOIN = 1_000_000
"""The sides' steps from which a join is worth a second thread."""


@attrs.define
class _Pace:
    """How a side's last pass has gone."""

    stride: float
    """How much further to raise its cap for the next `_GROWTH`."""
    last_stride: int = 0
    last_labels: int = 1

    def begin_pass(self, side: Side, growth: float, missing: int) -> None:
        """Aim at so many times the labels, but not much beyond where the caps will meet."""
        if self.last_stride:
            growths = math.log(side.labels / self.last_labels, _GROWTH)
            self.stride = min(self.last_stride / max(growths, 1e-9), 1.5 * self.stride)
        stride = math.ceil(self.stride * math.log(growth, _GROWTH))
        # The other side covers some of what is missing, and what a pass leaves queued is wasted.
        self.last_stride = min(stride, missing, max(stride // 4, math.ceil(0.6 * missing)))
        self.last_labels = max(side.labels, 1)
        side.aim_at(side.cap + self.last_stride)


class Meeting(Sweep):
    """Raises the caps of two sides until they add up to twice the best cost, then joins them."""

    def __init__(self, reduction: Reduction, search: Search) -> None:
        super().__init__(reduction, search, both_directions(reduction.core, leaps=False))
        self._paces: dict[Side, _Pace] = {}
        self._seconds, self._was_join_full = 0.0, False

    @property
    def _missing(self) -> int:
        """By how much the caps fall short of meeting."""
        return 2 * self._cutoff - 1 - sum(side.cap for side in self._sides)

    @property
    def progress(self) -> float:
        """How much of twice the best cost the caps cover."""
        return 1 - max(0, self._missing) / (2 * self._cutoff - 1)

    @property
    def is_out_of_memory(self) -> bool:
        """Whether the sides or their join have run out."""
        return super().is_out_of_memory or self._was_join_full

    def grow(self, steps: int, threads: int) -> bool:
        """Raise the caps, and return whether only the steps have run out."""
        began = time.monotonic() - self._seconds

        def growth_left() -> float:
            """Return the factor by which time and memory let the sides grow."""
            seconds = time.monotonic() - began
            spare = self._search.seconds_left - _JOIN_TIME * seconds - _JOIN_SECONDS
            return min(self._room, 1 + spare / (seconds + 1e-9))

        def may_go_on() -> bool:
            return not self._search.stopped_by and self._missing > 0 and growth_left() > 1

        def raise_caps(sides: Sequence[Side]) -> None:
            while self.steps < steps and may_go_on():
                side = min(sides, key=lambda it: it.steps)
                if side.is_over:
                    pace = self._paces.setdefault(side, _Pace(1 + self._cutoff / 16))
                    growth = min(_GROWTH, max(growth_left(), 1.1))
                    pace.begin_pass(side, growth, max(self._missing, 1))
                self._raise_cap(side)

        if not self._search.stopped_by:
            self._on_both_sides(raise_caps, threads)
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
        threads = min(self._search.options.threads, 2 if self.steps > _SHARED_JOIN else 1)
        memory = int(ALL_MEMORY * self._memory) - side.memory - other.memory
        shares = joins(side, other, threads, memory, self._cutoff)
        self._for_each(shares, lambda it: self._finish(it, NEVER), threads)
        if shares and all(share.is_over for share in shares):
            for share in shares:
                share.follow(bound)
            self._for_each(shares, lambda it: self._finish(it, steps or NEVER), threads)
            if all(share.is_over for share in shares):
                self._prove(min(bound, self._cutoff))
        self._was_join_full = not shares or any(share.is_full for share in shares)
