"""Demand over time, priced a block of periods at a time.

Let W_g(t) be the highest demand in the g periods up to t. Summed over all periods, W_g+1 - W_g
counts the uses of a unit that follow g idle periods or more. The renting cost is made of those
counts, and they telescope: with G the resource's memory span, it is a weighted sum of W_G and
W_G+1 alone. So a move changes the price only of the blocks that it touches and G periods more.

A resource without rent costs only its peak, which most moves leave alone. Its price is smoothed:
the fee for a level that is annealed too, plus a penalty on the squares of the demand above it.
"""

from typing import NamedTuple

import numpy as np

from rrpkit_methods._compiled import inline
from rrpkit_methods._core import Core, Ints
from rrpkit_methods._lanes import (
    WIDTH,
    Lanes,
    excess,
    highest,
    larger,
    load,
    minus,
    only_where,
    plus,
    save,
    spread,
    squares,
    total,
)

_OVERFLOW_SHARE = 0.2
"""The penalty, as a share of the fee, for each unit of a typical demand above the level."""


class Profile(NamedTuple):
    """The demand of a schedule, and of a trial that differs in the `touched` blocks."""

    resources: int
    blocks: int
    margin: int
    """Periods of no demand before each resource's period 0."""
    stride: int
    reach: int
    """The longest memory span."""
    demands: Ints
    spans: Ints
    short_weights: Lanes
    """By resource: the price of a unit of W_G."""
    long_weights: Lanes
    """By resource: the price of a unit of W_G+1, or of a square above the level."""
    fees: Lanes
    levels: Ints
    steps: Lanes
    """WIDTH ones, then WIDTH zeros."""
    current: Lanes
    trial: Lanes
    prices: Lanes
    """By block."""
    trial_prices: Lanes
    touched: Ints
    """Their number, then the blocks."""
    is_touched: Ints


def empty_profile(core: Core) -> Profile:
    """Return a profile without any demand."""
    spans = core.memory_spans()
    reach = int(spans.max())
    blocks = (core.horizon + reach) // WIDTH + 1
    margin = (reach // WIDTH + 1) * WIDTH
    stride = margin + blocks * WIDTH
    lane = np.uint16 if core.highest_demands().max() * WIDTH < 2**16 else np.uint64
    last_share = (core.fees - core.rents * (spans - 1)).astype(float)
    typical_demand = core.demands.sum(axis=0) / np.count_nonzero(core.demands, axis=0)
    return Profile(
        resources=len(spans),
        blocks=blocks,
        margin=margin,
        stride=stride,
        reach=reach,
        demands=core.demands.ravel(),
        spans=spans,
        short_weights=np.where(spans > 0, core.rents - last_share, 0.0),
        long_weights=np.where(spans > 0, last_share, _OVERFLOW_SHARE * core.fees / typical_demand),
        fees=core.fees.astype(float),
        levels=core.durations @ core.demands // core.horizon,
        steps=np.repeat(np.array([1, 0], dtype=lane), WIDTH),
        current=aligned(len(spans) * stride, lane),
        trial=aligned(len(spans) * stride, lane),
        prices=np.zeros(blocks),
        trial_prices=np.zeros(blocks),
        touched=np.zeros(blocks + 2, dtype=np.int64),
        is_touched=np.zeros(blocks, dtype=np.int64),
    )


def aligned(size: int, lane: type) -> Lanes:
    """Return zeros that begin on a cache line, so that no whole vector straddles two."""
    room: Lanes = np.zeros(size + 64, dtype=lane)
    first = -room.ctypes.data % 64 // room.itemsize
    return room[first : first + size]


@inline
def touch(profile: Profile, first: int, end: int) -> None:
    """Note that the trial differs in these periods."""
    for block in range(first // WIDTH, min((end + profile.reach - 1) // WIDTH + 1, profile.blocks)):
        profile.touched[profile.touched[0] + 1] = block
        profile.touched[0] += 1 - profile.is_touched[block]
        profile.is_touched[block] = 1


@inline
def _before(profile: Profile, time: int, block: int) -> Lanes:
    """Return 1 for each period of a block that lies before this time."""
    flags: Lanes = load(profile.steps, WIDTH - min(max(time - block * WIDTH, 0), WIDTH))
    return flags


@inline
def add_use(profile: Profile, activity: int, start: int, end: int, sign: int) -> None:
    """Add an activity's demand in these periods to the trial, or take it away."""
    touch(profile, start, end)
    for block in range(start // WIDTH, (end - 1) // WIDTH + 1):
        running = minus(_before(profile, end, block), _before(profile, start, block))
        at = profile.margin + block * WIDTH
        for k in range(profile.resources):
            units = spread(profile.trial, sign * profile.demands[activity * profile.resources + k])
            save(profile.trial, at, plus(load(profile.trial, at), only_where(units, running)))
            at += profile.stride


@inline
def _penalty(profile: Profile, k: int, demand: Lanes) -> float:
    overflow = excess(demand, spread(profile.trial, profile.levels[k]))
    penalty: float = profile.long_weights[k] * squares(overflow)
    return penalty


@inline
def price_change(profile: Profile) -> float:
    """Return how much dearer the trial is."""
    change = 0.0
    for entry in range(1, profile.touched[0] + 1):
        block, price = profile.touched[entry], 0.0
        at = profile.margin + block * WIDTH
        for k in range(profile.resources):
            window, span = load(profile.trial, at), profile.spans[k]
            if span:
                for back in range(1, span):
                    window = larger(window, load(profile.trial, at - back))
                if profile.short_weights[k]:
                    price += profile.short_weights[k] * total(window)
                window = larger(window, load(profile.trial, at - span))
                price += profile.long_weights[k] * total(window)
            else:
                price += _penalty(profile, k, window)
            at += profile.stride
        profile.trial_prices[block] = price
        change += price - profile.prices[block]
    return change


@inline
def settle(profile: Profile, accept: bool) -> None:
    """Make the trial and the current profile equal again, one way or the other."""
    source = profile.trial if accept else profile.current
    target = profile.current if accept else profile.trial
    for entry in range(1, profile.touched[0] + 1):
        block = profile.touched[entry]
        profile.is_touched[block] = 0
        if accept:
            profile.prices[block] = profile.trial_prices[block]
        at = profile.margin + block * WIDTH
        for _ in range(profile.resources):
            save(target, at, load(source, at))
            at += profile.stride
    profile.touched[0] = 0


@inline
def smoothing_error(profile: Profile) -> float:
    """Return what to add to the sum of the blocks' prices to get the true cost."""
    error = 0.0
    for k in range(profile.resources):
        if not profile.spans[k]:
            peak = 0
            for block in range(profile.blocks):
                demand = load(profile.current, k * profile.stride + profile.margin + block * WIDTH)
                peak = max(peak, highest(demand))
                error -= _penalty(profile, k, demand)
            error += profile.fees[k] * peak
    return error
