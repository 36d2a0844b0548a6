"""The two orders in which labels are expanded: by period in a beam, or by half."""

from rrpkit_methods._compiled import inline, kernel
from rrpkit_methods._core import Ints
from rrpkit_methods._lanes import prefetch_record
from rrpkit_methods._sweep.expand import Pass, expand
from rrpkit_methods._sweep.keys import keep, label_of, name_of, plant
from rrpkit_methods._sweep.queue import open_queue, pop
from rrpkit_methods._sweep.rules import is_dominated, still_to_pay
from rrpkit_methods._sweep.store import NEVER, Entry, Key, label_at, label_in, status_of


@kernel
def run_pass(run: Pass, names: Ints) -> int:
    """Run a pass of either kind. A beam needs room for the names of one period's labels."""
    if not status_of(run.store).keys:
        names[0] = plant(run.network, run.store, run.network.total_hash)
    return _beam(run, names) if run.width else _advance(run)


@kernel
def _accept(run: Pass, entry: Entry) -> int:
    """Keep a queued label and return its name, or return 0 if a rule drops it."""
    network, prices, store = run.network, run.prices, run.store
    key, label = Key(store.block, entry.key), label_in(store, entry)
    if is_dominated(network, prices, store, key, label, entry.checked):
        return 0
    if label.cost + still_to_pay(network, prices, key, label) >= status_of(store).cutoff:
        return 0
    key.least_half = min(key.least_half, label.pending)
    return keep(network, store, key, label)


@inline
def _beam(run: Pass, names: Ints) -> int:
    """Go through the periods with only so many labels in each. Return how many had no room."""
    store, status, count, lost = run.store, status_of(run.store), 1, 0
    while count and not status.halted:
        open_queue(store, 0, 2 * run.limit)
        for at in range(count):
            expand(run, names[at])
        count, entry = 0, pop(store)
        while entry.address and not status.halted:
            if count == run.width:
                lost += 1
            else:
                names[count] = _accept(run, entry)
                count += names[count] != 0
            entry = pop(store)
    return lost


@inline
def _advance(run: Pass) -> int:
    """Expand, in order of half, every label that passes the filter and was left for later.

    A label is dominated only by one of no larger half, so in this order hardly any is kept in
    vain. Return a lower bound on the halves that are now left for later, or NEVER.
    """
    store, status, least = run.store, status_of(run.store), NEVER
    open_queue(store, run.done, run.limit)
    key = Key(store.block, status.newest_key)
    while key.address and not status.halted:
        older = Key(store.block, key.older)
        prefetch_record(label_at(store, older.block, 0), 0)
        prefetch_record(label_at(store, older.block, 0), 1)
        prefetch_record(Key(store.block, older.older), 0)
        for index in range(key.count):
            label = label_at(store, key.block, index)
            if label.pending <= run.limit:
                expand(run, name_of(key, index))
            least = min(least, label.pending)
        key = older
    entry = pop(store)
    while entry.address and not status.halted:
        name = _accept(run, entry)
        if name:
            expand(run, name)
            least = min(least, label_of(store, name).pending)
        entry = pop(store)
    return least
