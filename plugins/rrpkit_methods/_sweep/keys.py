"""Finding a key, and keeping labels under it.

A key's block moves when it doubles. So a label has a name, made of its key and its index.
"""

import numpy as np

from rrpkit_methods._compiled import inline
from rrpkit_methods._lanes import WIDTH, Lanes, load, prefetch_record, save, spread, unequal
from rrpkit_methods._sweep.network import Network
from rrpkit_methods._sweep.queue import spare_entry
from rrpkit_methods._sweep.store import (
    INDEX_BITS,
    NEVER,
    SLOT_WORDS,
    Key,
    Label,
    Slot,
    Store,
    allocate,
    copy_lanes,
    label_at,
    label_in,
    slot_at,
    state_of,
    status_of,
)

_FIRST_SLOT_BITS = 8


@inline
def plant(network: Network, store: Store, hashed: int) -> int:
    """Put the label of period 0, with a state of zeros, into a new store. Return its name."""
    _move_table(store, _FIRST_SLOT_BITS)
    label = label_in(store, spare_entry(store))
    remaining = label.windows  # Any room will do.
    for i in range(network.span):
        remaining[i] = network.durations[i] * (i < network.activities)
    key = find_key(network, store, hashed, remaining)
    label.cost = label.pending = label.parent = 0
    copy_lanes(label.windows, network.first_windows, 2 * network.span)
    for lane in range(0, store.state_lanes, WIDTH):
        save(state_of(network, label), lane, spread(store.block, 0))
    key.least_half = 0
    return keep(network, store, key, label)


@inline
def probe(store: Store, hashed: int, attempt: int) -> Slot:
    """Return the slot in which to look for a hash, at attempts 0, 1, .. until one is empty."""
    status = status_of(store)
    mixed = np.uint64(hashed) * np.uint64(0x9E3779B97F4A7C15)
    first = int(np.int64(mixed >> np.uint64(64 - status.slot_bits)))
    return slot_at(store, status.slots, (first + attempt) & ((1 << status.slot_bits) - 1))


@inline
def expect_key(store: Store, hashed: int) -> None:
    """Have a hash's slot on its way into the cache."""
    prefetch_record(probe(store, hashed, 0), 0)


@inline
def find_key(network: Network, store: Store, hashed: int, remaining: Lanes) -> Key:
    """Return the key with this hash and these remaining durations. Its address is 0 if full."""
    attempt, slot = 0, probe(store, hashed, 0)
    while slot.key:
        if slot.hashed == hashed:
            key, differs = Key(store.block, slot.key), 0
            for lane in range(0, network.span, WIDTH):
                differs |= unequal(load(remaining, lane), load(key.remaining, lane))
            if not differs:
                return key
        attempt += 1
        slot = probe(store, hashed, attempt)
    status, key = status_of(store), Key(store.block, allocate(store, store.key_words))
    if key.address:
        key.least_half, key.block, key.count, key.older = NEVER, 0, 0, status.newest_key
        copy_lanes(key.remaining, remaining, network.span)
        slot.hashed, slot.key, status.newest_key = hashed, key.address, key.address
        status.keys += 1
        if 2 * status.keys > 1 << status.slot_bits:
            _move_table(store, status.slot_bits + 1)
    return key


@inline
def _move_table(store: Store, bits: int) -> None:
    """Move the hash table to one of 2**bits slots."""
    status, table = status_of(store), allocate(store, SLOT_WORDS << bits)
    if not table:
        return
    old_table, old_size = status.slots, 1 << status.slot_bits if status.slots else 0
    for index in range(1 << bits):
        slot_at(store, table, index).key = 0
    status.slots, status.slot_bits = table, bits
    for index in range(old_size):
        old, attempt = slot_at(store, old_table, index), 0
        if old.key:
            while probe(store, old.hashed, attempt).key:
                attempt += 1
            new = probe(store, old.hashed, attempt)
            new.hashed, new.key = old.hashed, old.key


@inline
def name_of(key: Key, index: int) -> int:
    """Return a label's lasting name."""
    return key.address << INDEX_BITS | index


@inline
def key_of(store: Store, name: int) -> Key:
    """Return the key of a named label."""
    return Key(store.block, name >> INDEX_BITS)


@inline
def label_of(store: Store, name: int) -> Label:
    """Return a named label. It stays in that place until its key keeps another."""
    return label_at(store, key_of(store, name).block, name & ((1 << INDEX_BITS) - 1))


@inline
def keep(network: Network, store: Store, key: Key, label: Label) -> int:
    """Add a copy of a label to a key, and return its name, or 0 if full."""
    count = key.count
    if count & (count - 1) == 0 and not _double_block(network, store, key):
        return 0
    _copy_label(network, store, label_at(store, key.block, count), label)
    key.count = count + 1
    status_of(store).labels += 1
    return name_of(key, count)


@inline
def _copy_label(network: Network, store: Store, copy: Label, label: Label) -> None:
    copy.cost, copy.pending, copy.parent = label.cost, label.pending, label.parent
    copy_lanes(copy.windows, label.windows, 2 * network.span + store.state_lanes)


@inline
def _double_block(network: Network, store: Store, key: Key) -> bool:
    """Spare blocks of one size are linked through the `parent` of their first labels."""
    old, spare, order = key.block, store.spare_blocks, 0
    while 1 << order <= key.count:
        order += 1
    new = spare[order]
    if new:
        spare[order] = label_at(store, new, 0).parent
    else:
        new = allocate(store, store.label_words << order if order <= INDEX_BITS else NEVER)
        if not new:
            return False
    for index in range(key.count):
        _copy_label(network, store, label_at(store, new, index), label_at(store, old, index))
    if old:
        label_at(store, old, 0).parent, spare[order - 1] = spare[order - 1], old
    key.block = new
    return True
