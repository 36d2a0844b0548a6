"""The two orders in which labels are expanded: by period in a beam, or by cost plus bound."""

from rrpkit_methods._compiled import inline, kernel
from rrpkit_methods._core import Ints
from rrpkit_methods._hire.expand import FULL_WEIGHT, Sweep, expand
from rrpkit_methods._hire.rules import is_dominated
from rrpkit_methods._sweep.keys import keep, plant
from rrpkit_methods._sweep.queue import front_rank, open_queue, pop
from rrpkit_methods._sweep.store import Entry, Key, label_in, status_of


@kernel
def run_pass(sweep: Sweep, names: Ints, width: int, pause: int) -> int:
    """Run a beam if it has a width, or else go on in order until so many steps have been made.

    A beam needs room for the names of one period's labels. Return a bound on all schedules.
    """
    store, status = sweep.store, status_of(sweep.store)
    if not status.keys:
        open_queue(store, 0, status.cutoff * sweep.weight // FULL_WEIGHT)
        names[0] = plant(sweep.network, store, sweep.network.total_hash)
        expand(sweep, names[0])
    return _beam(sweep, names, width) if width else _advance(sweep, pause)


@kernel
def _accept(sweep: Sweep, entry: Entry) -> int:
    """Keep a queued label and return its name, or return 0 if it has been beaten meanwhile."""
    network, store = sweep.network, sweep.store
    key, label = Key(store.block, entry.key), label_in(store, entry)
    if is_dominated(network, sweep.prices, store, key, label, entry.checked):
        return 0
    return keep(network, store, key, label)


@inline
def _beam(sweep: Sweep, names: Ints, width: int) -> int:
    """Go through the periods with only so many labels in each. If none is lost, it is a proof."""
    store, status, is_complete = sweep.store, status_of(sweep.store), True
    while not status.halted:
        count, entry = 0, pop(store)
        if not entry.address:
            return status.cutoff if is_complete else 0
        while entry.address and not status.halted:
            if count == width:
                is_complete = False
            else:
                names[count] = _accept(sweep, entry)
                count += names[count] != 0
            entry = pop(store)
        for at in range(count):
            expand(sweep, names[at])
    return 0


@inline
def _advance(sweep: Sweep, pause: int) -> int:
    """Some label in the queue leads to a cheapest schedule, so the least rank there is a bound."""
    store, status, bound = sweep.store, status_of(sweep.store), 0
    while not status.halted and status.steps < pause and bound < status.cutoff:
        entry = pop(store)
        if not entry.address:
            return status.cutoff
        bound = max(bound, front_rank(store))
        name = _accept(sweep, entry)
        if name:
            expand(sweep, name)
    return min(bound, status.cutoff)
