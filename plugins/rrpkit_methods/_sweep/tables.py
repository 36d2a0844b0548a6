"""A core, laid out in vectors for the sweep.

A label's row has three parts, each padded to whole vectors:

    history  for each resource and g = 1, 2, ..: the highest demand in the last g periods
    early    for each unstarted activity: the periods until its earliest start
    late     for each unstarted activity: the horizon less the periods until its latest start

Started activities have 0 in both, so a row with no larger lane there has the wider windows.
"""

from typing import Any, NamedTuple

import numpy as np

from rrpkit import DeclinedError
from rrpkit_methods._core import Core, Ints
from rrpkit_methods._lanes import WIDTH, Lanes

MAX_HISTORY = 8192


class Tables(NamedTuple):
    """What the kernels need to know of one direction of time. Matrices are stored flat."""

    activities: int
    horizon: int
    history: int
    """Lanes of a row's history."""
    span: int
    """Lanes of anything that has one lane for each activity."""
    weights: Lanes
    """By history lane: the price of a unit of demand above it."""
    credits: Lanes
    """By history lane: what a unit in it takes off the half."""
    surcharges: Lanes
    """2 * weights - credits: the least that a unit of demand above it adds to the half."""
    ages: Lanes
    """By history lane: 1 if it takes over the lane before it when a period ends."""
    stays: Lanes
    """By history lane: 1 if it never forgets, as its resource has no rent."""
    resource_lanes: Ints
    """The first history lane of each resource, and the end of the last."""
    durations: Lanes
    demands: Lanes
    """By activity and history lane."""
    users: Lanes
    """The demands again, by resource and activity, in the type of the weights."""
    user_lanes: Lanes
    """The same, in the type of the lanes."""
    after_start: Lanes
    """By activity: the least `early` and `late` of all once it starts now."""
    after_wait: Lanes
    """By activity: the least `early` of all once it does not start now."""
    hashes: Ints
    """By activity. A key's hash is the sum of these times the remaining durations."""
    total_hash: int
    """The hash of the first key. Less a key's hash, it is the hash of the mirrored key."""
    first_row: Lanes


def tables_of(core: Core) -> Tables:
    """Lay out a core, in the narrowest integers that cannot overflow."""
    count, horizon = len(core.durations), core.horizon
    slots = _history_slots(core)
    lane, weight = _integer_types(core)
    resource = np.repeat(np.arange(len(slots)), slots)
    resource_lanes = np.concatenate(([0], slots.cumsum()))
    age = np.arange(len(resource)) - resource_lanes[resource]
    fees, rents, is_last = core.fees[resource], core.rents[resource], age == slots[resource] - 1

    def shares_of_fee(rate: Ints) -> Ints:
        paid_up = np.where(is_last, fees, np.minimum(fees, rate * (age + 1)))
        shares: Ints = paid_up - np.minimum(fees, rate * age)
        return shares

    def padded(values: Any, dtype: type = lane, fill: int = 0) -> Lanes:
        *rows, size = values.shape
        result: Lanes = np.full((*rows, -(-size // WIDTH) * WIDTH), fill, dtype=dtype)
        result[..., :size] = values
        return result

    def times(values: Ints) -> Lanes:
        return padded(np.minimum(np.maximum(values, 0), horizon))

    weights, credits = shares_of_fee(rents), shares_of_fee(2 * rents)
    hashes = _HASHES[:count]
    # A padding lane counts as an activity of duration 1 that is over.
    durations = padded(core.durations, fill=1)
    empty_history = padded(0 * weights)
    return Tables(
        activities=count,
        horizon=horizon,
        history=len(empty_history),
        span=len(durations),
        weights=padded(weights, weight),
        credits=padded(credits, weight),
        surcharges=padded(2 * weights - credits, weight),
        ages=padded(age > 0),
        stays=padded(rents == 0),
        resource_lanes=resource_lanes,
        durations=durations,
        demands=padded(core.demands[:, resource]).ravel(),
        users=padded(core.demands.T, weight).ravel(),
        user_lanes=padded(core.demands.T).ravel(),
        after_start=np.hstack((times(core.distances), times(horizon + core.distances.T))).ravel(),
        after_wait=times(1 + core.distances).ravel(),
        hashes=hashes,
        total_hash=int(hashes @ core.durations),
        first_row=np.hstack((empty_history, times(core.earliest), times(horizon - core.latest))),
    )


# Small enough that no sum over 5,000 activities of 100,000 periods needs to wrap around.
_HASHES = np.random.default_rng(0).integers(1, 2**33, size=5_000)


def _history_slots(core: Core) -> Ints:
    slots: Ints = np.maximum(core.memory_spans(), 1)
    if slots.sum() > MAX_HISTORY:
        raise DeclinedError(
            f"Idle units are worth keeping for {slots.sum():,} periods, all resources together, "
            f"and the sweep remembers at most {MAX_HISTORY:,}. Count in longer periods."
        )
    return slots


def _integer_types(core: Core) -> tuple[type, type]:
    peaks = core.highest_demands()
    if max(peaks.max(), core.horizon) < 2**8 and 2 * int(peaks @ core.fees) < 2**31:
        return np.uint8, np.int32
    if peaks.max() >= 2**31:
        raise DeclinedError(f"The sweep counts up to {2**31 - 1:,} units of a resource at a time.")
    return np.int32, np.int64
