"""The two orders in which labels are expanded: by period in a beam, or by half."""

from rrpkit_methods._compiled import inline, kernel
from rrpkit_methods._core import Ints
from rrpkit_methods._lanes import prefetch
from rrpkit_methods._sweep.expand import Filter, expand
from rrpkit_methods._sweep.rules import is_dominated, still_to_pay
from rrpkit_methods._sweep.store import (
    BLOCK,
    CHECKED,
    COST,
    COUNT,
    CUTOFF,
    ENTRY_LABEL,
    HALTED,
    KEY,
    NEVER,
    NEWEST_KEY,
    OLDER_KEY,
    PARENT,
    PENDING,
    Store,
    copy_lanes,
    find_key,
    keep,
    label_of,
    name_of,
    new_slots,
    open_queue,
    pop,
    row_of,
    spare_entry,
)
from rrpkit_methods._sweep.tables import Tables


@kernel
def begin(tables: Tables, store: Store) -> int:
    """Put the label of period 0 into a new store, and return its name."""
    new_slots(store, 8)
    for i in range(tables.span):
        store.frames[i] = tables.durations[i] if i < tables.activities else 0
    key, entry = find_key(tables, store, tables.total_hash, 0), spare_entry(store)
    label = entry + ENTRY_LABEL
    store.words[label + COST] = store.words[label + PARENT] = 0
    copy_lanes(store.lanes, row_of(store, label), tables.first_row, 0, len(tables.first_row))
    return keep(store, key, label, 0)


@inline
def _accept(tables: Tables, store: Store, entry: int) -> int:
    """Keep a queued label and return its name, or return 0 if a rule drops it."""
    words, label = store.words, entry + ENTRY_LABEL
    key = words[entry + KEY]
    if is_dominated(tables, store, key, label, words[entry + CHECKED]):
        return 0
    if words[label + COST] + still_to_pay(tables, store, key, label) >= words[CUTOFF]:
        return 0
    return keep(store, key, label, words[label + PENDING])


@kernel
def beam(tables: Tables, store: Store, wanted: Filter, names: Ints, highest_rank: int) -> bool:
    """Go through the periods with at most as many labels in each as `names` holds.

    `names[0]` is the first label. Return whether no label was lost for lack of room.
    """
    count, is_complete = 1, True
    while count and not store.words[HALTED]:
        open_queue(store, 0, highest_rank)
        for at in range(count):
            expand(tables, store, names[at], wanted)
        count = 0
        entry = pop(store)
        while entry and not store.words[HALTED]:
            if count == len(names):
                is_complete = False
            else:
                names[count] = _accept(tables, store, entry)
                count += names[count] != 0
            entry = pop(store)
    return is_complete


@kernel
def advance(tables: Tables, store: Store, wanted: Filter) -> int:
    """Expand, in order of half, every label that passes the filter and was left for later.

    A label is dominated only by one of no larger half, so in this order hardly any is kept in
    vain. Return a lower bound on the halves that are now left for later, or NEVER.
    """
    words, least = store.words, NEVER
    open_queue(store, wanted.done, wanted.limit)
    key = words[NEWEST_KEY]
    while key and not words[HALTED]:
        older = words[key + OLDER_KEY]
        prefetch(words, words[older + BLOCK])
        prefetch(words, words[older + BLOCK] + 8)
        prefetch(words, words[older + OLDER_KEY])
        for index in range(words[key + COUNT]):
            label = label_of(store, name_of(key, index))
            if words[label + PENDING] <= wanted.limit:
                expand(tables, store, name_of(key, index), wanted)
            least = min(least, words[label + PENDING])
        key = older
    entry = pop(store)
    while entry and not words[HALTED]:
        name = _accept(tables, store, entry)
        if name:
            expand(tables, store, name, wanted)
            least = min(least, words[label_of(store, name) + PENDING])
        entry = pop(store)
    return least
