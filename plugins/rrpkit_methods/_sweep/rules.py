"""The reasons for dropping a label. The proof of optimality rests on these alone."""

from rrpkit_methods._compiled import inline
from rrpkit_methods._lanes import (
    WIDTH,
    Lanes,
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
from rrpkit_methods._sweep.keys import probe
from rrpkit_methods._sweep.network import Network
from rrpkit_methods._sweep.prices import Prices
from rrpkit_methods._sweep.store import Key, Label, Store, label_at, state_of, status_of
from rrpkit_methods._sweep.windows import has_wider_windows, late_of


@inline
def price_above(network: Network, weights: Lanes, demand: Lanes, history: Lanes) -> int:
    """Return the weighted sum of how far a demand, or another history, lies above a history."""
    price = 0
    for lane in range(0, network.demand_lanes, WIDTH):
        price += dot(excess(load(demand, lane), load(history, lane)), load(weights, lane))
    return price


@inline
def half_of(network: Network, prices: Prices, cost: int, history: Lanes) -> int:
    """Return the part of twice the cost that falls to the periods behind a label.

    It never falls along a path. The halves of a schedule's two parts, each swept from its own end
    of time, add up to at most twice its cost.
    """
    half = 2 * cost
    for lane in range(0, network.demand_lanes, WIDTH):
        half -= dot(load(history, lane), load(prices.credits, lane))
    return half


@inline
def is_no_dearer(network: Network, prices: Prices, label: Label, other: Label) -> bool:
    """Tell whether `label` costs no more than `other` even after buying up to its history."""
    ours, theirs = state_of(network, label), state_of(network, other)
    return label.cost + price_above(network, prices.weights, theirs, ours) <= other.cost


@inline
def is_dominated(
    network: Network, prices: Prices, store: Store, key: Key, label: Label, first: int
) -> bool:
    """Tell whether one of a key's labels, from index `first` on, is as good as `label`."""
    status_of(store).steps += 8 + (key.count - first) // 8
    for index in range(key.count - 1, first - 1, -1):
        rival = label_at(store, key.block, index)
        if has_wider_windows(network, rival, label) and is_no_dearer(network, prices, rival, label):
            return True
    return False


@inline
def still_to_pay(network: Network, prices: Prices, key: Key, label: Label) -> int:
    """Return the price of raising the history to the peaks that are certain to come.

    Each resource has yet to serve its largest unstarted demand, and its remaining work spread
    evenly up to the latest end.
    """
    history, late = state_of(network, label), late_of(network, label.windows)
    periods = 1
    for lane in range(0, network.span, WIDTH):
        left = load(key.remaining, lane)
        is_unstarted = equal(left, load(network.durations, lane))
        wait = only_where(minus(spread(late, network.horizon), load(late, lane)), is_unstarted)
        periods = max(periods, highest(plus(wait, left)))
    price = 0
    for k in range(prices.resources):
        peak = work = 0
        for lane in range(0, network.span, WIDTH):
            left, at = load(key.remaining, lane), k * network.span + lane
            is_unstarted = equal(left, load(network.durations, lane))
            peak = max(peak, highest(only_where(load(prices.user_lanes, at), is_unstarted)))
            work += dot(left, load(prices.users, at))
        if work > peak * periods:
            peak = (work + periods - 1) // periods
        for lane in range(prices.resource_lanes[k], prices.resource_lanes[k + 1]):
            price += prices.weights[lane] * max(0, peak - history[lane])
    return price


@inline
def least_half_ahead(network: Network, other_side: Store, other_cap: int, hashed: int) -> int:
    """Return a lower bound on the half of whatever completes a label with this key's hash.

    The other side has seen every key that it can reach with a half below its cap. Keys are told
    apart by their hashes only, as a mix-up can but lower the bound.
    """
    mirrored, least, attempt = network.total_hash - hashed, other_cap, 0
    slot = probe(other_side, mirrored, 0)
    while slot.key:
        if slot.hashed == mirrored:
            least = min(least, Key(other_side.block, slot.key).least_half)
        attempt += 1
        slot = probe(other_side, mirrored, attempt)
    return least
