"""One walk through schedules, which takes a dearer one less often the colder it is."""

import math
from collections.abc import Sequence

import numpy as np

from rrpkit_methods._anneal.moves import Network, Walker, draw, propose
from rrpkit_methods._anneal.profile import (
    Profile,
    add_use,
    aligned,
    empty_profile,
    price_change,
    settle,
    smoothing_error,
    touch,
)
from rrpkit_methods._compiled import inline, kernel
from rrpkit_methods._core import Core, Ints
from rrpkit_methods._lanes import WIDTH, Lanes, count_bits, load, lowest_bit, save, unequal

_FEW = 3
"""A move of n activities, for n above this, is priced only this many times out of n."""


@inline
def _is_worth_pricing(network: Network, walker: Walker) -> bool:
    """Large moves are the dearest to price and the least often taken, so most are skipped."""
    moved = 0
    for lane in range(0, network.span, WIDTH):
        moved += count_bits(unequal(load(walker.starts, lane), load(walker.trial, lane)))
    return moved > 0 and draw(walker, moved) < _FEW


@inline
def _shift_uses(network: Network, walker: Walker, profile: Profile) -> None:
    """Move the demand of every activity that the trial starts at another time."""
    for first in range(0, network.span, WIDTH):
        moved = unequal(load(walker.starts, first), load(walker.trial, first))
        while moved:
            i = first + lowest_bit(moved)
            moved &= moved - 1
            add_use(profile, i, walker.starts[i], walker.starts[i] + network.durations[i], -1)
            add_use(profile, i, walker.trial[i], walker.trial[i] + network.durations[i], 1)


@inline
def _copy(target: Lanes, source: Lanes) -> None:
    for lane in range(0, len(source), WIDTH):
        save(target, lane, load(source, lane))


@inline
def _is_accepted(walker: Walker, change: float, temperature: float) -> bool:
    if change <= 0 or change > 12 * temperature:
        return change <= 0
    return draw(walker, 2**30) < 2**30 * math.exp(-change / temperature)


@inline
def _try_levels(walker: Walker, profile: Profile, temperature: float) -> float:
    """Try another level for each resource without rent. Return the change in the blocks' prices."""
    changes = 0.0
    for k in range(profile.resources):
        if profile.spans[k]:
            continue
        step = (1 + draw(walker, 1 + profile.levels[k] // 64)) * (2 * draw(walker, 2) - 1)
        if profile.levels[k] + step < 0:
            continue
        profile.levels[k] += step
        touch(profile, 0, profile.blocks * WIDTH)
        change = price_change(profile)
        accept = _is_accepted(walker, change + step * profile.fees[k], temperature)
        settle(profile, accept)
        if accept:
            changes += change
        else:
            profile.levels[k] -= step
    return changes


@kernel
def _load(network: Network, walker: Walker, profile: Profile) -> None:
    """Fill an empty profile with the walker's schedule."""
    for i in range(network.activities):
        add_use(profile, i, walker.starts[i], walker.starts[i] + network.durations[i], 1)
    touch(profile, 0, profile.blocks * WIDTH)
    price_change(profile)
    settle(profile, True)


@kernel
def _walk(
    network: Network,
    walker: Walker,
    profile: Profile,
    moves: int,
    temperature: float,
    best: Lanes,
    best_cost: float,
) -> float:
    """Try so many moves. Keep any schedule below `best_cost` in `best`, and return the new cost."""
    price = 0.0
    for block in range(profile.blocks):
        price += profile.prices[block]
    best_cost = min(best_cost, price + smoothing_error(profile))
    for move in range(moves):
        if move % 32 == 0:
            _sort(network, walker)
            price += _try_levels(walker, profile, temperature)
        propose(network, walker)
        accept, change = _is_worth_pricing(network, walker), 0.0
        if accept:
            _shift_uses(network, walker, profile)
            change = price_change(profile)
            accept = _is_accepted(walker, change, temperature)
            settle(profile, accept)
        if not accept:
            _copy(walker.trial, walker.starts)
            continue
        _copy(walker.starts, walker.trial)
        price += change
        cost = price + smoothing_error(profile)
        if cost < best_cost - 0.5:  # Costs are whole, but for the rounding of floats.
            best_cost = cost
            _copy(best, walker.starts)
    return best_cost


@inline
def _sort(network: Network, walker: Walker) -> None:
    """Bring a random stretch of the order up to date, by insertion."""
    order, starts = walker.order, walker.starts
    first = draw(walker, network.activities + 64) - 64
    for at in range(max(1, first), min(network.activities, first + 64)):
        i = order[at]
        while at and starts[order[at - 1]] > starts[i]:
            order[at] = order[at - 1]
            at -= 1
        order[at] = i


class Chain:
    """A walk, as Python sees it. Its costs are floats, and only good for comparing."""

    def __init__(self, core: Core, network: Network, seed: Sequence[int]) -> None:
        self._network = network
        self._profile = empty_profile(core)
        self._walker = Walker(
            starts=aligned(network.span, np.int32),
            trial=aligned(network.span, np.int32),
            order=np.arange(network.activities),
            random=np.random.default_rng(seed).integers(2**62, size=1, dtype=np.uint64),
            ranks=np.array([0, network.activities]),
        )
        self._best = aligned(network.span, np.int32)
        self.restart((core.earliest + core.latest) // 2)

    def restart(self, starts: Ints, ranks: range | None = None) -> None:
        """Go on from this schedule, and forget the best one.

        With `ranks`, move only the activities at those places in the order of starts.
        """
        walker, profile = self._walker, self._profile
        for schedule in (walker.starts, walker.trial, self._best):
            schedule[: len(starts)] = starts
        walker.order[:] = np.argsort(starts, kind="stable")
        walker.ranks[:] = (ranks.start, ranks.stop) if ranks else (0, len(starts))
        profile.current[:] = profile.trial[:] = 0
        _load(self._network, walker, profile)
        self.best_cost = math.inf
        self.walk(0, 1.0)

    def walk(self, moves: int, temperature: float) -> None:
        """Try so many moves."""
        self.best_cost = _walk(
            self._network,
            self._walker,
            self._profile,
            moves,
            temperature,
            self._best,
            self.best_cost,
        )

    @property
    def starts(self) -> Ints:
        """The schedule that the walk has come to."""
        return self._walker.starts[: self._network.activities].astype(np.int64)

    @property
    def best(self) -> Ints:
        """The cheapest schedule since the last restart."""
        return self._best[: self._network.activities].astype(np.int64)
