"""The reasons for dropping a label. The proof of optimality rests on these alone."""

from rrpkit_methods._compiled import inline
from rrpkit_methods._core import Ints
from rrpkit_methods._lanes import (
    WIDTH,
    Lanes,
    above,
    dot,
    equal,
    excess,
    highest,
    load,
    minus,
    only_where,
    plus,
    spread,
)
from rrpkit_methods._sweep.store import (
    BLOCK,
    COST,
    COUNT,
    LEAST_HALF,
    STEPS,
    Store,
    first_slot,
    next_slot,
    remaining_of,
    row_of,
)
from rrpkit_methods._sweep.tables import Tables


@inline
def price_above(tables: Tables, weights: Lanes, a: Lanes, at: int, b: Lanes, b_at: int) -> int:
    """Return the weighted sum of how far history `a` lies above history `b`."""
    price = 0
    for lane in range(0, tables.history, WIDTH):
        price += dot(excess(load(a, at + lane), load(b, b_at + lane)), load(weights, lane))
    return price


@inline
def half_of(tables: Tables, cost: int, history: Lanes, at: int) -> int:
    """Return the part of twice the cost that falls to the periods behind a label.

    It never falls along a path. The halves of a schedule's two parts, each swept from its own end
    of time, add up to at most twice its cost.
    """
    half = 2 * cost
    for lane in range(0, tables.history, WIDTH):
        half -= dot(load(history, at + lane), load(tables.credits, lane))
    return half


@inline
def has_wider_windows(tables: Tables, store: Store, label: int, other: int) -> bool:
    """Tell whether `label` allows every way to go on that `other` allows."""
    ours, theirs = row_of(store, label) + tables.history, row_of(store, other) + tables.history
    narrower = 0
    for early in range(0, tables.span, WIDTH):
        late = early + tables.span
        narrower |= above(load(store.lanes, ours + early), load(store.lanes, theirs + early))
        narrower |= above(load(store.lanes, ours + late), load(store.lanes, theirs + late))
    return not narrower


@inline
def is_no_dearer(tables: Tables, store: Store, label: int, other: int) -> bool:
    """Tell whether `label` costs no more than `other` even after buying up to its history."""
    ours, theirs = row_of(store, label), row_of(store, other)
    shortfall = price_above(tables, tables.weights, store.lanes, theirs, store.lanes, ours)
    no_dearer: bool = store.words[label + COST] + shortfall <= store.words[other + COST]
    return no_dearer


@inline
def is_dominated(tables: Tables, store: Store, key: int, label: int, first: int) -> bool:
    """Tell whether one of a key's labels, from index `first` on, is as good as `label`."""
    block, count = store.words[key + BLOCK], store.words[key + COUNT]
    store.words[STEPS] += 8 + (count - first) // 8
    for index in range(count - 1, first - 1, -1):
        rival = block + index * store.label_words
        if has_wider_windows(tables, store, rival, label) and is_no_dearer(
            tables, store, rival, label
        ):
            return True
    return False


@inline
def still_to_pay(tables: Tables, store: Store, key: int, label: int) -> int:
    """Return the price of raising the history to the peaks that are certain to come.

    Each resource has yet to serve its largest unstarted demand, and its remaining work spread
    evenly up to the latest end.
    """
    lanes, row, remaining = store.lanes, row_of(store, label), remaining_of(store, key)
    late, horizon = row + tables.history + tables.span, spread(lanes, tables.horizon)
    periods = 1
    for lane in range(0, tables.span, WIDTH):
        left = load(lanes, remaining + lane)
        is_unstarted = equal(left, load(tables.durations, lane))
        wait = only_where(minus(horizon, load(lanes, late + lane)), is_unstarted)
        periods = max(periods, highest(plus(wait, left)))
    price = 0
    for k in range(len(tables.resource_lanes) - 1):
        peak = work = 0
        for lane in range(0, tables.span, WIDTH):
            left, at = load(lanes, remaining + lane), k * tables.span + lane
            is_unstarted = equal(left, load(tables.durations, lane))
            peak = max(peak, highest(only_where(load(tables.user_lanes, at), is_unstarted)))
            work += dot(left, load(tables.users, at))
        if work > peak * periods:
            peak = (work + periods - 1) // periods
        for lane in range(tables.resource_lanes[k], tables.resource_lanes[k + 1]):
            price += tables.weights[lane] * max(0, peak - lanes[row + lane])
    return price


@inline
def least_half_ahead(tables: Tables, other_side: Ints, other_cap: int, hashed: int) -> int:
    """Return a lower bound on the half of whatever completes a label with this key's hash.

    The other side has seen every key that it can reach with a half below its cap. Keys are told
    apart by their hashes only, as a mix-up can but lower the bound.
    """
    mirrored, least = tables.total_hash - hashed, other_cap
    slot = first_slot(other_side, mirrored)
    while other_side[slot + 1]:
        if other_side[slot] == mirrored:
            least = min(least, other_side[other_side[slot + 1] + LEAST_HALF])
        slot = next_slot(other_side, slot)
    return least
