"""One direction of time, as Python sees it."""

from typing import NamedTuple

import numpy as np

from rrpkit_methods._compiled import Pointer
from rrpkit_methods._hire.choices import new_choices
from rrpkit_methods._hire.expand import FULL_WEIGHT, PICK_WORDS, Sweep
from rrpkit_methods._hire.passes import run_pass
from rrpkit_methods._hire.prices import Prices, lane_type, prices_of
from rrpkit_methods._hire.site import Site
from rrpkit_methods._sweep.network import Network, network_of
from rrpkit_methods._sweep.store import FULL, NEVER, STOPPED, Status, new_store


class Direction(NamedTuple):
    """A site, laid out with time running one way."""

    site: Site
    network: Network
    prices: Prices


def direction_of(site: Site) -> Direction:
    """Lay out a site."""
    lane = lane_type(site)
    return Direction(site, network_of(site.core, site.core.demands, lane), prices_of(site, lane))


class Side:
    """The labels of one pass: a beam, or the sweep in order of bound."""

    bound: int
    """No schedule costs less, unless it costs at least the cutoff."""

    def __init__(self, direction: Direction, memory: int, weight: float = 1) -> None:
        self._site, network, prices = direction
        store = new_store(network, 2 * int(prices.first_places[-1]), memory)
        choices = new_choices(prices)
        picks = np.zeros(prices.fleets * PICK_WORDS, dtype=np.int64).view(Pointer)
        self._sweep = Sweep(network, prices, store, choices, picks, round(weight * FULL_WEIGHT))
        self._status = Status(store.block, 0)
        self._status.cutoff, self.bound = NEVER, 0

    @classmethod
    def compile(cls, direction: Direction) -> None:
        """Call the kernel once, with this direction's integer types and nothing to do."""
        side = cls(direction, memory=0)
        side.stop()
        side.advance(1, 0, 0)

    def beam(self, width: int, cutoff: int, most_steps: int) -> None:
        """Look for a schedule below the cutoff. It takes a new side, and uses it up."""
        self._run(width, cutoff, NEVER, most_steps)

    def advance(self, cutoff: int, pause: int, most_steps: int) -> None:
        """Go on until `pause` steps have been made. At `most_steps`, give up for good."""
        self._run(0, cutoff, pause, most_steps)

    def _run(self, width: int, cutoff: int, pause: int, most_steps: int) -> None:
        self._status.cutoff = min(self._status.cutoff, cutoff)
        self._status.max_steps = min(most_steps, NEVER)
        names = np.empty(width + 1, dtype=np.int64).view(Pointer)
        self.bound = max(self.bound, run_pass(self._sweep, names, width, min(pause, NEVER)))

    def stop(self) -> None:
        """End the running pass and all later ones, from any thread."""
        self._status.halted = STOPPED

    def take_schedule(self) -> tuple[int, list[int]] | None:
        """Return the cost and starts of the best schedule found since the last call."""
        cost, self._status.best = self._status.best, NEVER
        starts = np.asarray(self._sweep.store.starts)
        return None if cost == NEVER else (cost, self._site.schedule(starts))

    @property
    def is_halted(self) -> bool:
        """Whether it was cut short, and cannot go on."""
        return bool(self._status.halted)

    @property
    def is_full(self) -> bool:
        """Whether that was for lack of memory."""
        return self._status.halted == FULL

    @property
    def steps(self) -> int:
        """The effort so far. A step is a branch, or about as much work in comparing labels."""
        return self._status.steps
