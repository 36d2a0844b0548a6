"""Fees and rents, laid out along a label's history.

Under linear rent a label's state is its history: for each resource and g = 1, 2, .., the highest
demand in the last g periods. A period's demand has the same lanes, repeated for each g.
"""

from typing import NamedTuple

import numpy as np

from rrpkit import DeclinedError
from rrpkit_methods._compiled import Pointer
from rrpkit_methods._core import Core, Ints
from rrpkit_methods._lanes import Lanes
from rrpkit_methods._sweep.network import Network, network_of, padded

MAX_HISTORY = 8192


class Prices(NamedTuple):
    """What the kernels need to price a label. It is the same in both directions of time."""

    weights: Lanes
    """By history lane: the price of a unit of demand above it."""
    credits: Lanes
    """By history lane: what a unit in it takes off the half."""
    ages: Lanes
    """By history lane: 1 if it takes over the lane before it when a period ends."""
    stays: Lanes
    """By history lane: 1 if it never forgets, as its resource has no rent."""
    resources: int
    resource_lanes: Ints
    """The first history lane of each resource, and the end of the last."""
    users: Lanes
    """The demands by resource and activity, in the type of the weights."""


def lay_out(core: Core) -> tuple[Prices, Network, Network]:
    """Return a core's prices, and its networks forwards and backwards.

    They are in the narrowest integers that cannot overflow.
    """
    resource, age = history_lanes(core)
    slots = np.bincount(resource)
    resource_lanes = np.concatenate(([0], slots.cumsum()))
    fees, rents, is_last = core.fees[resource], core.rents[resource], age == slots[resource] - 1

    def shares_of_fee(rate: Ints) -> Ints:
        paid_up = np.where(is_last, fees, np.minimum(fees, rate * (age + 1)))
        shares: Ints = paid_up - np.minimum(fees, rate * age)
        return shares

    weights, credits = shares_of_fee(rents), shares_of_fee(2 * rents)
    lane, weight = _integer_types(core, max(weights.max(), credits.max(), core.demands.max()))
    prices = Prices(
        weights=padded(weights, weight),
        credits=padded(credits, weight),
        ages=padded(age > 0, lane),
        stays=padded(rents == 0, lane),
        resources=len(slots),
        resource_lanes=resource_lanes.view(Pointer),
        users=padded(core.demands.T, weight),
    )
    demands = core.demands[:, resource]
    return prices, network_of(core, demands, lane), network_of(core.mirrored(), demands, lane)


def history_lanes(core: Core) -> tuple[Ints, Ints]:
    """Return the resource of each lane, and its g less one."""
    slots: Ints = np.maximum(core.memory_spans(), 1)
    if slots.sum() > MAX_HISTORY:
        raise DeclinedError(
            f"Idle units are worth keeping for {slots.sum():,} periods, all resources together, "
            f"and the sweep remembers at most {MAX_HISTORY:,}. Count in longer periods."
        )
    resource = np.repeat(np.arange(len(slots)), slots)
    return resource, np.arange(len(resource)) - (slots.cumsum() - slots)[resource]


def _integer_types(core: Core, largest_weight: int) -> tuple[type, type]:
    peaks = core.highest_demands()
    highest, is_cheap = max(peaks.max(), core.horizon), 2 * int(peaks @ core.fees) < 2**31
    if is_cheap and highest < 2**8:
        return np.uint8, np.int16 if largest_weight < 2**15 else np.int32
    if is_cheap and highest < 2**15:
        return np.uint16, np.int32
    if peaks.max() >= 2**31:
        raise DeclinedError(f"The sweep counts up to {2**31 - 1:,} units of a resource at a time.")
    return np.int32, np.int64
