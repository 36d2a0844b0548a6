"""The labels that follow a label one period later: one for each set of activities that start.

A label's `pending` is its own half until it is first expanded. From then on it is a lower bound on
the halves of its children that were left for later, and those below it have been queued.
"""

from rrpkit_methods._compiled import inline
from rrpkit_methods._lanes import WIDTH, Lanes, larger, load, only_where, save
from rrpkit_methods._sweep.branching import below, branch, first_frame, has_choice, record_schedule
from rrpkit_methods._sweep.children import add_to_batch, next_child
from rrpkit_methods._sweep.keys import label_of
from rrpkit_methods._sweep.network import Network
from rrpkit_methods._sweep.prices import Prices
from rrpkit_methods._sweep.rules import half_of, may_be_completed, price_above
from rrpkit_methods._sweep.store import (
    NEVER,
    Frame,
    Label,
    copy_lanes,
    demand_in,
    remaining_in,
    state_of,
    status_of,
)
from rrpkit_methods._sweep.windows import write_windows
from rrpkit_methods._sweep.work import GROWTH, Work, cursor_of, label_of_child, remaining_of_child


@inline
def expand(work: Work) -> None:
    """Go on with the cursor's label, until its children are in the batch or the pass is halted."""
    network, prices, store = work.network, work.prices, work.store
    status, cursor = status_of(store), cursor_of(work)
    label, frame = label_of(store, cursor.name), Frame(store.frames, cursor.frame)
    history, limit = state_of(network, label), cursor.limit - cursor.ahead
    half = half_of(network, prices, label.cost, history)
    if not frame.address:
        # What runs on ran in the last period too, so it costs nothing.
        frame, cursor.pending = first_frame(network, store, cursor.name), NEVER
        age(network, prices, label, work.scratch)
    while frame.address and not status.halted:
        if not has_choice(store, frame):
            _end_period(work, label, frame)
            frame = below(store, frame)
            continue
        frame = branch(network, store, frame)
        # More starts can only add to both of these.
        demand = demand_in(network, frame)
        frame.cost = label.cost + price_above(network, prices.weights, demand, history)
        least = half + price_above(network, prices.surcharges, demand, history)
        if frame.cost >= status.cutoff:
            frame = below(store, frame)
        elif least > limit:
            cursor.pending = min(cursor.pending, least)
            frame = below(store, frame)
    cursor.frame = frame.address
    if not frame.address:
        cursor.name, cursor.least = 0, min(cursor.least, cursor.pending)
        if cursor.kind == GROWTH:
            label.pending = cursor.pending


@inline
def age(network: Network, prices: Prices, label: Label, aged: Lanes) -> None:
    """Write a label's history as it would be after a period without demand."""
    for lane in range(0, network.demand_lanes, WIDTH):
        at = 2 * network.span + lane
        older = only_where(load(label.windows, at - 1), load(prices.ages, lane))
        kept = only_where(load(label.windows, at), load(prices.stays, lane))
        save(aged, lane, larger(older, kept))


@inline
def _end_period(work: Work, parent: Label, frame: Frame) -> None:
    """Make the child of a complete frame, if this pass wants it."""
    network, store, cursor = work.network, work.store, cursor_of(work)
    if frame.cost >= status_of(store).cutoff:
        return
    if not frame.unstarted:
        record_schedule(network, store, cursor.name, frame.cost)
        return
    child = next_child(work)
    label, demand = label_of_child(work, child), demand_in(network, frame)
    history = state_of(network, label)
    for lane in range(0, network.demand_lanes, WIDTH):
        save(history, lane, larger(load(work.scratch, lane), load(demand, lane)))
    half = half_of(network, work.prices, frame.cost, history)
    if half > cursor.limit - cursor.ahead:
        cursor.pending = min(cursor.pending, half)
    elif half >= parent.pending and may_be_completed(work, frame.hashed, half):
        label.cost, label.parent, label.pending = frame.cost, cursor.name, half
        write_windows(network, frame, label, 1)
        copy_lanes(remaining_of_child(work, child), remaining_in(network, frame), network.span)
        add_to_batch(work, frame.hashed)
