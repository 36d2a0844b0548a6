"""One direction of time, as Python sees it."""

from typing import Any, NamedTuple

import numpy as np

from rrpkit_methods._compiled import Pointer
from rrpkit_methods._core import Core, Ints
from rrpkit_methods._sweep import passes
from rrpkit_methods._sweep.expand import Pass
from rrpkit_methods._sweep.network import Network, padded
from rrpkit_methods._sweep.prices import Prices, lay_out
from rrpkit_methods._sweep.store import FULL, NEVER, STOPPED, new_store, status_of

_WORK_RATE = 0.8


class Direction(NamedTuple):
    """A core, laid out with time running one way."""

    core: Core
    backwards: bool
    network: Network
    prices: Prices


def both_directions(core: Core) -> list[Direction]:
    """Lay out a core forwards and backwards."""
    prices, forwards, backwards = lay_out(core)
    return [Direction(core, False, forwards, prices), Direction(core, True, backwards, prices)]


class Side:
    """The labels of one direction. After a pass that was halted, only its table is of use."""

    cap: int
    """Every label with a smaller half has been expanded. NEVER once no label is left."""

    def __init__(self, direction: Direction, memory: int) -> None:
        self._core, self._backwards, network, prices = direction
        self._store = store = new_store(network, network.demand_lanes, memory)
        self._status = status_of(store)
        aged, no_work = np.zeros_like(prices.ages), np.zeros(network.span, dtype=np.int64)
        self._pass = Pass(network, prices, store, aged, 0, 0, store, 0, no_work.view(Pointer), 0)
        self.cap = 0

    @classmethod
    def compile(cls, direction: Direction) -> None:
        """Call the kernel once, with this direction's integer types and nothing to do."""
        side = cls(direction, memory=0)
        side.stop()
        side.raise_cap(1, 1, 0)

    def beam(self, width: int, cutoff: int, steps: int) -> bool:
        """Look for a schedule below the cutoff, and return whether none was overlooked.

        It takes a new side, and leaves it of no further use.
        """
        # Half alone would favour the labels that put everything off. So work that is left counts
        # too, at most of the rate that the schedule to beat pays for its own.
        work = (self._core.demands * self._core.fees).sum(axis=1)
        rate = _WORK_RATE * 2 * cutoff / (work.astype(float) @ self._core.durations)
        work_left = padded(np.rint(rate * work), np.int64)
        lost = self._run(cutoff, steps, limit=2 * cutoff, work_left=work_left, width=width)
        return not lost and not self.is_halted

    def raise_cap(self, cap: int, cutoff: int, steps: int) -> None:
        """Expand every label with a half below the cap."""
        least = self._run(cutoff, steps, limit=cap - 1)
        if not self.is_halted:
            self.cap = max(cap, least)

    def finish(self, other: "Side", bound: int, cutoff: int, steps: int) -> bool:
        """Follow every label that, by the other side's table, may end at a cost below `bound`.

        Return whether that was done. Then no schedule costs less than the bound, the cutoff and
        the best one found.
        """
        limit = 2 * (bound - 1)
        self._run(cutoff, steps, limit=limit, other_side=other._store, other_cap=other.cap)
        return not self.is_halted

    def _run(self, cutoff: int, steps: int, **settings: Any) -> int:
        self._status.cutoff, self._status.max_steps = cutoff, min(NEVER, self.steps + steps)
        run = self._pass._replace(done=self.cap, **settings)
        return passes.run_pass(run, np.empty(run.width + 1, dtype=np.int64).view(Pointer))

    def stop(self) -> None:
        """End the running pass and all later ones, from any thread."""
        self._status.halted = STOPPED

    def take_schedule(self) -> tuple[int, Ints] | None:
        """Return the cost and starts of the best schedule found since the last call."""
        cost, self._status.best = self._status.best, NEVER
        if cost == NEVER:
            return None
        starts = np.array(self._store.starts)
        return cost, self._core.mirror(starts) if self._backwards else starts

    @property
    def is_halted(self) -> bool:
        """Whether the last pass was cut short."""
        return bool(self._status.halted)

    @property
    def is_full(self) -> bool:
        """Whether it was cut short for lack of memory."""
        return self._status.halted == FULL

    @property
    def memory_share(self) -> float:
        """How much of its memory is in use."""
        return self._status.top / self._store.size

    @property
    def labels(self) -> int:
        """The number of labels kept."""
        return max(self._status.labels, 1)

    @property
    def steps(self) -> int:
        """The effort so far. A step is a branch, or about as much work in comparing labels."""
        return self._status.steps
