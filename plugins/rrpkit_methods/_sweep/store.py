"""Keys, labels and the queue, in one block of memory whose size is the memory limit.

Records are addressed by their first word. Their rows are read through `lanes`, which is the same
memory in smaller integers. The system hands out the pages only as they are first written.
"""

from typing import NamedTuple

import numpy as np

from rrpkit_methods._compiled import inline
from rrpkit_methods._core import Ints
from rrpkit_methods._lanes import WIDTH, Lanes, load, prefetch, save, unequal
from rrpkit_methods._sweep.tables import Tables

NEVER = 2**62

# The first words of the block.
CUTOFF = 0  # only schedules that cost less are wanted
HALTED = 1  # 0, or why the pass must end
BEST = 2  # the cost of the schedule in `starts`
TOP = 3  # the first word never used
SLOTS, SLOT_BITS = 4, 5  # the hash table
KEYS, NEWEST_KEY = 6, 7
LABELS = 8
STEPS, MAX_STEPS = 9, 10  # effort, counted so that runs repeat
SPARE_ENTRY = 11
QUEUE_BASE, QUEUE_SHIFT, QUEUE_FRONT = 12, 13, 14
SPARE_BLOCKS = 16  # by the logarithm of their size
BUCKETS = 64
BUCKET_COUNT = 1024
HEADER = BUCKETS + BUCKET_COUNT

STOPPED, FULL, TIRED = 1, 2, 3

# A key: the remaining duration of each activity, which is all of it until it starts.
LEAST_HALF, BLOCK, COUNT, OLDER_KEY, KEY_ROW = range(5)
# A label. PENDING is a lower bound on the halves of its children that were left for later.
COST, PENDING, PARENT, LABEL_ROW = range(4)
# A queue entry is a label that waits. It has been compared with its key's first CHECKED labels.
NEXT, KEY, CHECKED, ENTRY_LABEL = range(4)

_INDEX_BITS = 26


class Store(NamedTuple):
    """The memory of one direction of time."""

    words: Ints
    lanes: Lanes
    lanes_per_word: int
    label_words: int
    frames: Lanes
    """Room for the branching within one period."""
    marks: Ints
    starts: Ints


def new_store(tables: Tables, size: int) -> Store:
    """Reserve so many bytes. `new_slots` makes the store ready."""
    lane = tables.durations.dtype
    per_word = 8 // lane.itemsize
    label_words = LABEL_ROW + len(tables.first_row) // per_word
    words = _reserve(max(size // 8, 2 * HEADER + 8 * label_words))
    words[:HEADER] = 0
    words[BEST], words[TOP] = NEVER, HEADER
    return Store(
        words=words,
        lanes=words.view(lane),
        lanes_per_word=per_word,
        label_words=label_words,
        frames=np.zeros((tables.activities + 4) * (tables.history + 3 * tables.span), dtype=lane),
        marks=np.zeros(8 * (tables.activities + 4), dtype=np.int64),
        starts=np.zeros(tables.activities, dtype=np.int64),
    )


def _reserve(size: int) -> Ints:
    """Return so many words, or as many as the system will promise."""
    try:
        return np.empty(size, dtype=np.int64)
    except (MemoryError, ValueError):
        if size < 2**24:
            raise
        return _reserve(size // 4)


@inline
def _allocate(store: Store, size: int) -> int:
    """Return the address of so many new words, or 0 after halting the pass."""
    words = store.words
    at: int = words[TOP]
    if at + size > len(words):
        words[HALTED] = FULL
        return 0
    words[TOP] = at + size
    return at


@inline
def copy_lanes(target: Lanes, to: int, source: Lanes, at: int, size: int) -> None:
    """Copy whole vectors."""
    for lane in range(0, size, WIDTH):
        save(target, to + lane, load(source, at + lane))


@inline
def row_of(store: Store, label: int) -> int:
    """Return where in `lanes` a label's row begins."""
    return (label + LABEL_ROW) * store.lanes_per_word


@inline
def remaining_of(store: Store, key: int) -> int:
    """Return where in `lanes` a key's remaining durations begin."""
    return (key + KEY_ROW) * store.lanes_per_word


# The hash table has two words a slot, the hash and the key, and is probed linearly.


@inline
def first_slot(words: Ints, hashed: int) -> int:
    """Return the slot at which the search for a hash begins."""
    mixed = np.uint64(hashed) * np.uint64(0x9E3779B97F4A7C15)
    slot: int = words[SLOTS] + 2 * np.int64(mixed >> np.uint64(64 - words[SLOT_BITS]))
    return slot


@inline
def next_slot(words: Ints, slot: int) -> int:
    """Return the slot to try next."""
    following: int = words[SLOTS] + ((slot + 2 - words[SLOTS]) & ((2 << words[SLOT_BITS]) - 1))
    return following


@inline
def new_slots(store: Store, bits: int) -> None:
    """Move the hash table to one of 2**bits slots."""
    words = store.words
    old, old_size = words[SLOTS], 2 << words[SLOT_BITS] if words[SLOTS] else 0
    new = _allocate(store, 2 << bits)
    if not new:
        return
    for at in range(new, new + (2 << bits)):
        words[at] = 0
    words[SLOTS], words[SLOT_BITS] = new, bits
    for at in range(old, old + old_size, 2):
        if words[at + 1]:
            slot = first_slot(words, words[at])
            while words[slot + 1]:
                slot = next_slot(words, slot)
            words[slot], words[slot + 1] = words[at], words[at + 1]


@inline
def find_key(tables: Tables, store: Store, hashed: int, remaining: int) -> int:
    """Return the key with the remaining durations at this place in `frames`, or 0 if full."""
    words = store.words
    slot = first_slot(words, hashed)
    key: int = words[slot + 1]
    while key:
        if words[slot] == hashed:
            differs = 0
            for lane in range(0, tables.span, WIDTH):
                ours = load(store.frames, remaining + lane)
                theirs = load(store.lanes, remaining_of(store, key) + lane)
                differs |= unequal(ours, theirs)
            if not differs:
                return key
        slot = next_slot(words, slot)
        key = words[slot + 1]
    key = _allocate(store, KEY_ROW + tables.span // store.lanes_per_word)
    if key:
        words[key + LEAST_HALF], words[key + BLOCK], words[key + COUNT] = NEVER, 0, 0
        words[key + OLDER_KEY], words[NEWEST_KEY] = words[NEWEST_KEY], key
        copy_lanes(store.lanes, remaining_of(store, key), store.frames, remaining, tables.span)
        words[slot], words[slot + 1] = hashed, key
        words[KEYS] += 1
        if 2 * words[KEYS] > 1 << words[SLOT_BITS]:
            new_slots(store, words[SLOT_BITS] + 1)
    return key


# A key's labels lie side by side in a block, which moves when it doubles. So a label is named by
# its key and its index.


@inline
def name_of(key: int, index: int) -> int:
    """Return a label's lasting name."""
    return key << _INDEX_BITS | index


@inline
def key_of(name: int) -> int:
    """Return the key of a named label."""
    return name >> _INDEX_BITS


@inline
def label_of(store: Store, name: int) -> int:
    """Return where a named label is now."""
    index = name & ((1 << _INDEX_BITS) - 1)
    label: int = store.words[key_of(name) + BLOCK] + index * store.label_words
    return label


@inline
def keep(store: Store, key: int, label: int, half: int) -> int:
    """Add a copy of a label to a key, and return its name, or 0 if full."""
    words, size = store.words, store.label_words
    count = words[key + COUNT]
    if count & (count - 1) == 0 and not _double_block(store, key):
        return 0
    to = words[key + BLOCK] + count * size
    words[to + COST], words[to + PENDING] = words[label + COST], half
    words[to + PARENT] = words[label + PARENT]
    row_lanes = (size - LABEL_ROW) * store.lanes_per_word
    copy_lanes(store.lanes, row_of(store, to), store.lanes, row_of(store, label), row_lanes)
    words[key + COUNT] = count + 1
    words[key + LEAST_HALF] = min(words[key + LEAST_HALF], half)
    words[LABELS] += 1
    return name_of(key, count)


@inline
def _double_block(store: Store, key: int) -> bool:
    words = store.words
    old, count, order = words[key + BLOCK], words[key + COUNT], 0
    while 1 << order <= count:
        order += 1
    new = words[SPARE_BLOCKS + order]
    if new:
        words[SPARE_BLOCKS + order] = words[new]
    else:
        new = _allocate(store, store.label_words << order if order <= _INDEX_BITS else NEVER)
        if not new:
            return False
    for at in range(count * store.label_words):
        words[new + at] = words[old + at]
    if count:
        words[old], words[SPARE_BLOCKS + order - 1] = words[SPARE_BLOCKS + order - 1], old
    words[key + BLOCK] = new
    return True


# The queue sorts into buckets. Its order decides how much is dominated, never what is right.


@inline
def open_queue(store: Store, lowest: int, highest: int) -> None:
    """Spread the buckets of the empty queue over these ranks."""
    words, shift = store.words, 0
    while (highest - lowest) >> shift >= BUCKET_COUNT:
        shift += 1
    words[QUEUE_BASE], words[QUEUE_SHIFT], words[QUEUE_FRONT] = lowest, shift, BUCKET_COUNT


@inline
def spare_entry(store: Store) -> int:
    """Return the entry that the next `push` will queue, to be filled in, or 0 if full."""
    words = store.words
    if not words[SPARE_ENTRY]:
        words[SPARE_ENTRY] = _allocate(store, ENTRY_LABEL + store.label_words)
        if words[SPARE_ENTRY]:
            words[words[SPARE_ENTRY] + NEXT] = 0
    entry: int = words[SPARE_ENTRY]
    return entry


@inline
def push(store: Store, rank: int) -> None:
    """Queue the spare entry."""
    words = store.words
    entry = words[SPARE_ENTRY]
    bucket = min(max(rank - words[QUEUE_BASE], 0) >> words[QUEUE_SHIFT], BUCKET_COUNT - 1)
    words[SPARE_ENTRY] = words[entry + NEXT]
    words[entry + NEXT], words[BUCKETS + bucket] = words[BUCKETS + bucket], entry
    words[QUEUE_FRONT] = min(words[QUEUE_FRONT], bucket)


@inline
def _fetch_ahead(words: Ints, entry: int) -> None:
    """Entries lie all over the memory, and waiting for them is much of a pass's time."""
    if entry:
        prefetch(words, entry + 8)
        prefetch(words, entry + 16)
        prefetch(words, words[entry + KEY])
        prefetch(words, words[entry + NEXT])


@inline
def pop(store: Store) -> int:
    """Return an entry of the lowest rank, or 0. It becomes the spare entry, so read it at once."""
    words = store.words
    for bucket in range(words[QUEUE_FRONT], BUCKET_COUNT):
        entry: int = words[BUCKETS + bucket]
        if entry:
            words[QUEUE_FRONT], words[BUCKETS + bucket] = bucket, words[entry + NEXT]
            words[entry + NEXT], words[SPARE_ENTRY] = words[SPARE_ENTRY], entry
            _fetch_ahead(words, words[BUCKETS + bucket])
            return entry
    words[QUEUE_FRONT] = BUCKET_COUNT
    return 0
