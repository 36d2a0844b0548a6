"""What a pass works on, and how far it has come. A pass can pause at any branch."""

from typing import NamedTuple

from rrpkit_methods._compiled import Record, inline
from rrpkit_methods._core import Ints
from rrpkit_methods._lanes import Lanes, onwards
from rrpkit_methods._sweep.network import Network
from rrpkit_methods._sweep.prices import Prices
from rrpkit_methods._sweep.store import Label, Store

GROWTH, BEAM, JOIN = range(3)
"""The kinds of pass."""

OVER, BEGIN, REVISIT, DRAIN, LAYER, SELECT, SURVEY, PICK, ADOPT = range(9)
"""Their phases, which `passes` describes."""

BATCH = 16
"""So many children are looked up together."""


class Cursor(Record):
    """The settings and the progress of a pass."""

    kind: int
    limit: int
    """Children whose half is above this are left for later."""
    phase: int
    place: int
    index: int
    """Where the phase is, in its own terms."""
    name: int
    """The label that is being expanded, or 0."""
    frame: int
    """The top of its stack, or 0 before the first frame."""
    ahead: int
    """In a join, the least half that can complete any of its children."""
    pending: int
    """The least half of its children so far that were left for later."""
    least: int
    """The least `pending` of all labels so far."""
    batched: int
    is_fair: int
    """Whether labels of one bucket are taken in the order in which they came."""
    width: int
    lost: int
    """A beam's room in each period, and the labels for which there was none."""


class Child(Record):
    """A label in the batch, whose key has yet to be found.

    | hashed | key | rank | a label | [remaining] |
    """

    hashed: int
    key: int
    rank: int


class Ahead(NamedTuple):
    """What a join knows of the two sides. Other passes do not look at it."""

    own_side: Store
    own_cap: int
    other_side: Store
    other_cap: int
    survey: Lanes
    """Two bytes a cell: see `join`."""
    survey_bits: int
    share: int
    shares: int
    """This pass does share 0 of 1, or share 0 or 1 of 2."""


class Work(NamedTuple):
    """The arguments of a pass."""

    network: Network
    prices: Prices
    store: Store
    cursor: Ints
    batch: Lanes
    scratch: Lanes
    """Rows as long as a history: | aged history | peaks | open demand 0 | open demand 1 | .."""
    sketch_shifts: tuple[int, int]
    """By how many bits sums of windows and costs are shortened for a sketch."""
    names: Ints
    """A beam's labels of one period."""
    work_left: Lanes
    """By activity: what each remaining period adds to a child's rank in a beam."""
    ahead: Ahead


CHILD_WORDS = Child.words


@inline
def cursor_of(work: Work) -> Cursor:
    """Return the settings and the progress of a pass."""
    return Cursor(work.cursor, 0)


@inline
def child_at(work: Work, index: int) -> Child:
    """Return a place in the batch."""
    store = work.store
    return Child(work.batch, index * (CHILD_WORDS + store.label_words + store.key_words))


@inline
def label_of_child(work: Work, child: Child) -> Label:
    """Return the label that a child holds."""
    return Label(work.batch, child.address + CHILD_WORDS)


@inline
def remaining_of_child(work: Work, child: Child) -> Lanes:
    """Return the remaining durations of a child's key."""
    return onwards(
        label_of_child(work, child).windows, 2 * work.network.span + work.store.state_lanes
    )


@inline
def aged_history(work: Work) -> Lanes:
    """Return the history of the label that is being expanded, after a period without demand."""
    return work.scratch


@inline
def room_for_peaks(work: Work) -> Lanes:
    """Return the row in which the bound is worked out."""
    return onwards(work.scratch, work.network.demand_lanes)


@inline
def open_demand(work: Work, choices: int) -> Lanes:
    """Return the demand of all activities that a frame with so many choices may yet start."""
    return onwards(work.scratch, (2 + choices) * work.network.demand_lanes)
