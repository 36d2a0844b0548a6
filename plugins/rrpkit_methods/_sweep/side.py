"""One direction of time, as Python sees it."""

from typing import NamedTuple

import numpy as np

from rrpkit_methods._core import Core, Ints
from rrpkit_methods._sweep import passes, store
from rrpkit_methods._sweep.expand import Filter
from rrpkit_methods._sweep.store import NEVER
from rrpkit_methods._sweep.tables import Tables, tables_of

_WORK_RATE = 0.8


class Direction(NamedTuple):
    """A core, and its tables with time running one way."""

    core: Core
    backwards: bool
    tables: Tables


def both_directions(core: Core) -> list[Direction]:
    """Lay out a core forwards and backwards."""
    return [
        Direction(core, False, tables_of(core)),
        Direction(core, True, tables_of(core.mirrored())),
    ]


class Side:
    """The labels of one direction. After a pass that was halted, only its table is of use."""

    cap: int
    """Every label with a smaller half has been expanded. NEVER once no label is left."""

    def __init__(self, direction: Direction, memory: int) -> None:
        self._core, self._backwards, self._tables = direction
        self._store = store.new_store(self._tables, memory)
        self._words = self._store.words
        self._no_work = np.zeros(self._tables.activities, dtype=np.int64)
        self._first_label = passes.begin(self._tables, self._store)
        self.cap = 0

    @classmethod
    def compile(cls, direction: Direction) -> None:
        """Call each kernel once, with this direction's integer types and nothing to do."""
        side = cls(direction, memory=0)
        side.stop()
        side.beam(1, 1, 0)
        side.raise_cap(1, 1, 0)

    def beam(self, width: int, cutoff: int, steps: int) -> bool:
        """Look for a schedule below the cutoff, and return whether none was overlooked.

        It takes a new side, and leaves it of no further use.
        """
        names = np.empty(width, dtype=np.int64)
        names[0] = self._first_label
        # Half alone would favour the labels that put everything off. So work that is left counts
        # too, at most of the rate that the schedule to beat pays for its own.
        work = (self._core.demands * self._core.fees).sum(axis=1)
        rate = _WORK_RATE * 2 * cutoff / (work.astype(float) @ self._core.durations)
        wanted = Filter(0, 2 * cutoff, self._words, 0, np.rint(rate * work).astype(np.int64))
        self._prepare(cutoff, steps)
        is_complete = passes.beam(self._tables, self._store, wanted, names, 4 * cutoff)
        return is_complete and not self.is_halted

    def raise_cap(self, cap: int, cutoff: int, steps: int) -> None:
        """Expand every label with a half below the cap."""
        self._prepare(cutoff, steps)
        wanted = Filter(self.cap, cap - 1, self._words, 0, self._no_work)
        least = passes.advance(self._tables, self._store, wanted)
        if not self.is_halted:
            self.cap = max(cap, least)

    def finish(self, other: "Side", bound: int, cutoff: int, steps: int) -> bool:
        """Follow every label that, by the other side's table, may end at a cost below `bound`.

        Return whether that was done. Then no schedule costs less than the bound, the cutoff and
        the best one found.
        """
        self._prepare(cutoff, steps)
        wanted = Filter(self.cap, 2 * (bound - 1), other._words, other.cap, self._no_work)
        passes.advance(self._tables, self._store, wanted)
        return not self.is_halted

    def _prepare(self, cutoff: int, steps: int) -> None:
        self._words[store.CUTOFF] = cutoff
        self._words[store.MAX_STEPS] = min(NEVER, self.steps + steps)

    def stop(self) -> None:
        """End the running pass and all later ones, from any thread."""
        self._words[store.HALTED] = store.STOPPED

    def take_schedule(self) -> tuple[int, Ints] | None:
        """Return the cost and starts of the best schedule found since the last call."""
        cost, self._words[store.BEST] = int(self._words[store.BEST]), NEVER
        starts = self._core.mirror(self._store.starts) if self._backwards else self._store.starts
        return None if cost == NEVER else (cost, starts.copy())

    @property
    def is_halted(self) -> bool:
        """Whether the last pass was cut short."""
        return bool(self._words[store.HALTED])

    @property
    def is_full(self) -> bool:
        """Whether it was cut short for lack of memory."""
        return bool(self._words[store.HALTED] == store.FULL)

    @property
    def memory_share(self) -> float:
        """How much of its memory is in use."""
        return int(self._words[store.TOP]) / len(self._words)

    @property
    def labels(self) -> int:
        """The number of labels kept."""
        return int(self._words[store.LABELS])

    @property
    def steps(self) -> int:
        """The effort so far. A step is a branch, or about as much work in comparing labels."""
        return int(self._words[store.STEPS])
