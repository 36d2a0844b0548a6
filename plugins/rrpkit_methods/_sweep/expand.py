"""The labels that follow a label one period later: one for each set of activities that start."""

from typing import NamedTuple

from rrpkit_methods._compiled import inline, kernel
from rrpkit_methods._lanes import WIDTH, Lanes, dot, larger, load, only_where, save
from rrpkit_methods._sweep.branching import below, branch, first_frame, has_choice, record_schedule
from rrpkit_methods._sweep.keys import expect_key, find_key, label_of
from rrpkit_methods._sweep.network import Network
from rrpkit_methods._sweep.prices import Prices
from rrpkit_methods._sweep.queue import push, spare_entry
from rrpkit_methods._sweep.rules import half_of, is_dominated, least_half_ahead, price_above
from rrpkit_methods._sweep.store import (
    NEVER,
    Frame,
    Label,
    Store,
    demand_in,
    label_in,
    remaining_in,
    state_of,
    status_of,
)
from rrpkit_methods._sweep.windows import write_windows


class Pass(NamedTuple):
    """What a pass works on, which children it queues, and in what order."""

    network: Network
    prices: Prices
    store: Store
    aged: Lanes
    """Room for the history of the label that is being expanded, one period on."""
    done: int
    """Children with a smaller half were queued by an earlier pass."""
    limit: int
    """Those whose half, plus the least half ahead, is above this are left for later."""
    other_side: Store
    other_cap: int
    """0 if the other side is not consulted."""
    work_left: Lanes
    """By activity, in a beam: what each remaining period adds to a child's rank."""
    width: int
    """0 unless it is a beam."""


@kernel  # One copy for all passes keeps compiling short.
def expand(run: Pass, name: int) -> None:
    """Queue the wanted children of a label, and note the least half of those left for later."""
    network, prices, store, status = run.network, run.prices, run.store, status_of(run.store)
    label, pending = label_of(store, name), NEVER
    history = state_of(network, label)
    half = half_of(network, prices, label.cost, history)
    _age(network, prices, label, run.aged)
    # What runs on ran in the last period too, so it costs nothing.
    frame = first_frame(network, store, name)
    expect_key(store, frame.hashed)
    while frame.address and not status.halted:
        if not has_choice(store, frame):
            pending = min(pending, _queue_child(run, name, frame))
            frame = below(store, frame)
            continue
        frame = branch(network, store, frame)
        expect_key(store, frame.hashed)
        # More starts can only add to both of these.
        demand = demand_in(network, frame)
        frame.cost = label.cost + price_above(network, prices.weights, demand, history)
        least = half + price_above(network, prices.surcharges, demand, history)
        if frame.cost >= status.cutoff:
            frame = below(store, frame)
        elif least > run.limit:
            pending = min(pending, least)
            frame = below(store, frame)
    label.pending = pending


@inline
def _age(network: Network, prices: Prices, label: Label, aged: Lanes) -> None:
    """Write a label's history as it would be after a period without demand."""
    for lane in range(0, network.demand_lanes, WIDTH):
        at = 2 * network.span + lane
        older = only_where(load(label.windows, at - 1), load(prices.ages, lane))
        kept = only_where(load(label.windows, at), load(prices.stays, lane))
        save(aged, lane, larger(older, kept))


@inline
def _queue_child(run: Pass, parent: int, frame: Frame) -> int:
    """End the period of a frame. Return the child's half if it is left for later, or NEVER."""
    network, prices, store = run.network, run.prices, run.store
    cutoff, entry = status_of(store).cutoff, spare_entry(store)
    if frame.cost >= cutoff or not entry.address:
        return NEVER
    if not frame.unstarted:
        record_schedule(network, store, parent, frame.cost)
        return NEVER
    child, demand = label_in(store, entry), demand_in(network, frame)
    history = state_of(network, child)
    for lane in range(0, network.demand_lanes, WIDTH):
        save(history, lane, larger(load(run.aged, lane), load(demand, lane)))
    half = half_of(network, prices, frame.cost, history)
    if half < run.done:
        return NEVER
    room = min(run.limit, 2 * (cutoff - 1)) - half
    if room < 0 or (
        run.other_cap > room
        and least_half_ahead(network, run.other_side, run.other_cap, frame.hashed) > room
    ):
        return half
    key = find_key(network, store, frame.hashed, remaining_in(network, frame))
    child.cost, child.parent, child.pending = frame.cost, parent, half
    write_windows(network, frame, child, 1)
    if key.address and not is_dominated(network, prices, store, key, child, 0):
        rank = half
        for lane in range(0, network.span if run.width else 0, WIDTH):
            rank += dot(load(key.remaining, lane), load(run.work_left, lane))
        push(store, key, rank)
    return NEVER
