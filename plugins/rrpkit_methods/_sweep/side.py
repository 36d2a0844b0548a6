"""The passes of one direction of time, as Python sees them. Each is run a slice at a time."""

from typing import NamedTuple

import numpy as np

from rrpkit_methods._compiled import Pointer
from rrpkit_methods._core import Core, Ints
from rrpkit_methods._lanes import Lanes
from rrpkit_methods._sweep import passes
from rrpkit_methods._sweep.keys import TAG_BITS
from rrpkit_methods._sweep.network import Network, padded
from rrpkit_methods._sweep.prices import Prices, lay_out
from rrpkit_methods._sweep.queue import front_rank
from rrpkit_methods._sweep.reasons import Reasons, reasons_of
from rrpkit_methods._sweep.rules import SKETCH_BITS
from rrpkit_methods._sweep.store import FULL, NEVER, Store, new_store, status_of, store_within
from rrpkit_methods._sweep.work import (
    BATCH,
    BEAM,
    BEGIN,
    DRAIN,
    GROWTH,
    JOIN,
    OVER,
    SURVEY,
    Ahead,
    Child,
    Cursor,
    Work,
    cursor_of,
)

_WORK_RATE = 0.8
_CELLS_A_KEY = 4
"""The least size of a join's survey. With fewer cells, more labels are expanded in vain."""


class Direction(NamedTuple):
    """A core, laid out with time running one way."""

    core: Core
    unit: int
    """The problem's periods in one of the core's."""
    backwards: bool
    network: Network
    prices: Prices
    reasons: Reasons | None
    """None unless it leaps."""

    def new_store(self, memory: int) -> Store:
        """Reserve so many bytes for its labels."""
        return new_store(self.network, self.network.demand_lanes, memory)


def both_directions(whole: Core, *, leaps: bool) -> list[Direction]:
    """Lay out a core forwards and backwards, in its longest unit of time."""
    unit = whole.time_unit()
    core = whole.counted_in(unit)
    prices, *networks = lay_out(core)
    lane = prices.ages.dtype.type
    reasons = [reasons_of(it, lane) if leaps else None for it in (core, core.mirrored())]
    return [
        Direction(core, unit, back, networks[back], prices, reasons[back]) for back in (False, True)
    ]


def _zeros(count: int, kind: type = np.int64) -> Lanes:
    array: Lanes = np.zeros(count, dtype=kind)
    return array.view(Pointer)


class Pass:
    """What the three kinds have in common. Cutoffs may only fall from the first one."""

    def __init__(self, direction: Direction, store: Store, cutoff: int) -> None:
        network, self.direction, self.store = direction.network, direction, store
        batch = _zeros(BATCH * (Child.words + store.label_words + store.key_words))
        largest = network.activities * network.horizon, cutoff
        time_shift, cost_shift = (max(0, it.bit_length() - SKETCH_BITS) for it in largest)
        self._work = Work(
            network=network,
            prices=direction.prices,
            store=store,
            cursor=_zeros(Cursor.words),
            batch=batch.view(store.block.dtype),
            scratch=_zeros((network.activities + 3) * network.demand_lanes, store.block.dtype.type),
            sketch_shifts=(time_shift, cost_shift),
            names=_zeros(1),
            work_left=_zeros(0),
            ahead=Ahead(store, 0, store, 0, _zeros(0, np.uint8), 0, 0, 1),
        )
        self._status, self._cursor = status_of(store), cursor_of(self._work)
        self._status.cutoff, self._cursor.is_fair = cutoff, direction.reasons is not None

    def go_on(self, cutoff: int, steps: int) -> None:
        """Work for so many steps, or to the end."""
        status = self._status
        status.cutoff, status.max_steps = min(cutoff, status.cutoff), status.steps + steps
        if not self.is_full:
            status.halted = 0
            passes.go_on(self._work, self.direction.reasons)

    def take_schedule(self) -> tuple[int, Ints] | None:
        """Return the cost and starts of the best schedule found since the last call."""
        cost, self._status.best = self._status.best, NEVER
        if cost == NEVER:
            return None
        way, starts = self.direction, np.array(self.store.starts)
        return cost, way.unit * (way.core.mirror(starts) if way.backwards else starts)

    @property
    def is_full(self) -> bool:
        """Whether it ran out of memory. Then it has lost labels, and cannot go on."""
        return self._status.halted == FULL

    @property
    def is_over(self) -> bool:
        """Whether it has come to its end."""
        return self._cursor.phase == OVER and not self.is_full

    @property
    def memory(self) -> int:
        """The bytes in use."""
        return 8 * (self._status.top - self.store.begin)

    @property
    def labels(self) -> int:
        """The number of labels kept."""
        return self._status.labels

    @property
    def steps(self) -> int:
        """The effort so far. A step is a branch, or about as much other work."""
        return self._status.steps


class Beam(Pass):
    """Looks for a schedule below the cutoff, with only so many labels in each period."""

    def __init__(self, direction: Direction, memory: int, cutoff: int, width: int) -> None:
        super().__init__(direction, direction.new_store(memory), cutoff)
        # Half alone would favour the labels that put everything off. So work that is left counts
        # too, at most of the rate that the schedule to beat pays for its own.
        core = direction.core
        work = (core.demands * core.fees).sum(axis=1)
        rate = _WORK_RATE * 2 * cutoff / (work.astype(float) @ core.durations)
        work_left = padded(np.rint(rate * work), np.int64)
        self._work = self._work._replace(names=_zeros(width), work_left=work_left)
        cursor = self._cursor
        cursor.kind, cursor.phase, cursor.limit, cursor.width = BEAM, BEGIN, 2 * cutoff, width

    @property
    def is_proof(self) -> bool:
        """Whether it is over and has overlooked no schedule."""
        return self.is_over and not self._cursor.lost


class Side(Pass):
    """The labels of one direction, which grow in passes with ever higher limits."""

    cap: int
    """Every label with a smaller half has been expanded. NEVER once no label is left."""

    def __init__(self, direction: Direction, memory: int, cutoff: int) -> None:
        super().__init__(direction, direction.new_store(memory), cutoff)
        self.cap = 0

    def aim_at(self, cap: int) -> None:
        """Begin another pass. The last one must be over."""
        self._work = self._work._replace(ahead=self._work.ahead._replace(own_cap=self.cap))
        cursor = self._cursor
        cursor.kind, cursor.phase, cursor.limit, cursor.least = GROWTH, BEGIN, cap - 1, NEVER

    def go_on(self, cutoff: int, steps: int) -> None:
        """Raise the cap as far as so many steps take it."""
        super().go_on(cutoff, steps)
        cursor = self._cursor
        if self.is_over:
            self.cap = max(cursor.limit + 1, cursor.least)
        elif cursor.phase == DRAIN and not self.is_full:
            self.cap = max(self.cap, min(cursor.limit + 1, front_rank(self.store)))

    @property
    def keys(self) -> int:
        """The size of its table."""
        return self._status.keys


class Join(Pass):
    """One thread's share of following a side's labels past its cap, by the other side's table.

    It works in the unused end of that side's block, and changes nothing of either side. All shares
    must have surveyed before any is told to `follow`.
    """

    def __init__(self, side: Side, stretch: range, ahead: Ahead, cutoff: int) -> None:
        network, block = side.direction.network, side.store.block
        store = store_within(network, network.demand_lanes, block, stretch.start, stretch.stop)
        super().__init__(side.direction, store, cutoff)
        self._work = self._work._replace(ahead=ahead)
        self._cursor.kind, self._cursor.phase = JOIN, SURVEY

    def follow(self, bound: int) -> None:
        """Go on to look for the schedules that cost less than the bound."""
        self._cursor.phase, self._cursor.limit = BEGIN, 2 * (bound - 1)


def joins(side: Side, other: Side, shares: int, memory: int, cutoff: int) -> list[Join]:
    """Return the shares of a join within so many more bytes, or none if they cannot even begin."""
    bits = min((_CELLS_A_KEY * other.keys).bit_length(), TAG_BITS)
    survey, begin = _zeros(2 << bits, np.uint8), side.memory // 8
    words = min((memory - survey.size) // 8, side.store.end - begin) // shares
    if words < 1024 + 8 * side.store.label_words:
        return []
    ahead = Ahead(side.store, side.cap, other.store, other.cap, survey, bits, 0, shares)
    return [
        Join(side, range(first, first + words), ahead._replace(share=share), cutoff)
        for share, first in enumerate(range(begin, begin + shares * words, words))
    ]
