"""The part of a problem with hire terms that decides its cost and its limits, as arrays."""

from collections.abc import Sequence

import attrs
import numpy as np

from rrpkit import DeclinedError, Problem
from rrpkit_methods._core import Core, Ints
from rrpkit_methods._hire.meter import Meter
from rrpkit_methods._hire_bounds import billed_days, least_rents, least_slope, possible_demand

MAX_UNITS = 512
MAX_AGE_PAIRS = 2**21
MAX_COST = 2**52
SCALE = 64
"""Slopes are rounded down to this fraction of the prices' unit."""


@attrs.frozen(eq=False)
class Fleet:
    """A resource that may have to be hired. Its units are packs: as many as always go together."""

    owned: int
    most_hired: int
    days: Ints
    """By period: the number of its billed day."""
    meter: Meter
    fee: int
    slope: int
    """No hire costs less than the fee plus this for each period. Both are times SCALE."""


@attrs.frozen(eq=False)
class Site:
    """A core whose resources are the fleets, and then those that only have a limit."""

    problem: Problem
    nodes: Ints
    core: Core
    """Its own prices are 0."""
    fleets: Sequence[Fleet]
    limits: Ints
    is_mirrored: bool = False

    def mirrored(self) -> "Site":
        """Return the site with time running backwards, and so the calendar too."""
        fleets = [attrs.evolve(it, days=it.days[-1] - it.days[::-1]) for it in self.fleets]
        core, is_mirrored = self.core.mirrored(), not self.is_mirrored
        return attrs.evolve(self, core=core, fleets=fleets, is_mirrored=is_mirrored)

    def schedule(self, starts: Ints) -> list[int]:
        """Complete the core's starts: every other node starts as early as they let it."""
        starts = self.core.mirror(starts) if self.is_mirrored else starts
        distances = self.problem.distances
        pushed = (starts[:, None] + distances[self.nodes]).max(axis=0, initial=0)
        completed: list[int] = np.maximum(pushed, distances[0]).tolist()
        return completed

    def dearest(self) -> int:
        """Return a cost that no schedule exceeds: that of hiring anew for each activity."""
        durations, cost = self.core.durations, 0
        for fleet, demands in zip(self.fleets, self.core.demands.T, strict=False):
            days = np.minimum(durations * np.diff(fleet.days).max(initial=1), fleet.days[-1] + 1)
            cost += int(demands @ fleet.meter.price(days))
        return cost


def site_of(problem: Problem) -> Site:
    """Leave out what can neither cost anything nor break a limit, or raise `DeclinedError`."""
    peaks = {
        k: int(possible_demand(problem, k).max()) for k in problem.resources if problem.work(k)
    }
    limits = {k: min(peak, problem.limits[k] or peak) for k, peak in peaks.items()}
    hired = [k for k in peaks if limits[k] > problem.owned[k] and problem.tariffs[k].price(0, 1)]
    resources = hired + [k for k in peaks if limits[k] < peaks[k] and k not in hired]

    demands = np.array(problem.demands, dtype=np.int64)[:, resources]
    nodes = np.flatnonzero(demands.any(axis=1))
    owned = np.array([problem.owned[k] * (k in hired) for k in resources], dtype=np.int64)
    packs = np.gcd(np.gcd.reduce(demands, axis=0), owned)
    core = Core(
        durations=np.array(problem.durations)[nodes],
        demands=demands[nodes] // packs,
        distances=problem.distances[np.ix_(nodes, nodes)],
        earliest=np.array(problem.earliest_starts)[nodes],
        latest=np.array(problem.latest_starts)[nodes],
        horizon=problem.deadline,
        fees=0 * packs,
        rents=0 * packs,
    )
    _require_small_costs(problem, hired)
    fleets = [_fleet(problem, k, int(packs[at]), limits[k]) for at, k in enumerate(hired)]
    _require_small_labels(fleets, [problem.instance.resources[k].name for k in hired])
    in_packs = np.array([limits[k] for k in resources], dtype=np.int64) // packs
    return Site(problem, nodes, core, fleets, in_packs)


def _fleet(problem: Problem, resource: int, pack: int, limit: int) -> Fleet:
    tariff, owned = problem.tariffs[resource], problem.owned[resource]
    days = billed_days(tariff, range(problem.deadline))
    billed = (max(length, tariff.minimum) for length in range(1, days[-1] + 3))
    prices = [0, *(pack * (tariff.procurement_cost + tariff.rent(it)) for it in billed)]
    return Fleet(
        owned=owned // pack,
        most_hired=(limit - owned) // pack,
        days=days,
        meter=Meter(np.array(prices, dtype=np.int64), [length for length, _ in tariff.rates]),
        fee=SCALE * pack * tariff.procurement_cost,
        slope=int(SCALE * pack * least_slope(least_rents(tariff, days))),
    )


def _require_small_costs(problem: Problem, hired: Sequence[int]) -> None:
    units = np.sum(problem.demands, axis=0).tolist()
    if sum(units[k] * problem.tariffs[k].price(0, problem.deadline) for k in hired) > MAX_COST:
        raise DeclinedError(
            f"Counted in {problem.unit:f}, the common unit of the prices, costs "
            "are too large for the sweep's 64 bits. Round the prices."
        )


def _require_small_labels(fleets: Sequence[Fleet], names: Sequence[str]) -> None:
    units, ages = [it.most_hired for it in fleets], [len(it.meter.ages) for it in fleets]
    if sum(units) > MAX_UNITS:
        name = names[units.index(max(units))]
        raise DeclinedError(
            f"Up to {sum(units):,} units may be on hire at once, {max(units):,} of them of "
            f'"{name}". Under hire terms the sweep follows at most {MAX_UNITS}.'
        )
    if len(fleets) * max(ages, default=0) ** 2 > MAX_AGE_PAIRS:
        name = names[ages.index(max(ages))]
        raise DeclinedError(
            f'The prices of "{name}" repeat only after {max(ages) - 1:,} days, '
            "which is more than the sweep remembers. Count in longer periods."
        )
