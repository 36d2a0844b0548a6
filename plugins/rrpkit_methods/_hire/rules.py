"""The reasons for dropping a label. With `choices`, the proof of optimality rests on these."""

from rrpkit_methods._compiled import inline
from rrpkit_methods._hire.prices import Prices
from rrpkit_methods._hire.site import SCALE
from rrpkit_methods._lanes import WIDTH, Lanes, above, load, lowest_bit, unequal
from rrpkit_methods._sweep.network import Network
from rrpkit_methods._sweep.store import Key, Label, Store, label_at, state_of, status_of
from rrpkit_methods._sweep.windows import has_wider_windows


@inline
def breaks_a_limit(network: Network, prices: Prices, demand: Lanes) -> bool:
    """Tell whether a period's demand is too high. More starts can only add to it."""
    broken = 0
    for lane in range(0, network.demand_lanes, WIDTH):
        broken |= above(load(demand, lane), load(prices.limits, lane))
    return broken != 0


@inline
def is_no_dearer(network: Network, prices: Prices, label: Label, other: Label) -> bool:
    """Tell whether `label` costs no more than `other`, even if each of its units fares worst."""
    ours, theirs = state_of(network, label), state_of(network, other)
    lead = other.cost - label.cost
    for first in range(0, prices.first_lanes[prices.fleets], WIDTH):
        differing = unequal(load(ours, first), load(theirs, first))
        while differing and lead >= 0:
            lane = first + lowest_bit(differing)
            differing &= differing - 1
            lead -= prices.penalties[prices.fleet_of_lane[lane], ours[lane], theirs[lane]]
    return lead >= 0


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
def still_to_pay(prices: Prices, fleet: int, work: int, lacking: int, credit: int) -> int:
    """Return a bound on what a fleet has yet to cost.

    `work` is left for hired units, `lacking` of which have yet to come. The rest have `credit`.
    """
    scaled: int = prices.slopes[fleet] * work + prices.fees[fleet] * max(lacking, 0) - credit
    return (max(scaled, 0) + SCALE - 1) // SCALE
