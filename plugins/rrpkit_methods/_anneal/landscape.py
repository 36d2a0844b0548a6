"""What the annealer sees of a problem: the activities and resources that matter, as arrays."""

from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from rrpkit import Problem, Tariff
from rrpkit_methods._anneal.lines import cost_can_change, line_of
from rrpkit_methods._core import Ints

Floats = NDArray[np.float64]

_DENSE = 0.4
"""A share of the resources. Sites need about 0.15, and the UBO files 0.75."""
_MOST_EFFORT, _MOST_UNITS = 2e6, 2**14
"""Beyond either, a tariff is left to its line: pricing unit by unit would take too long."""


@attrs.frozen(eq=False)
class Landscape:
    """Activities that all need one of some resources, within periods 0..horizon - 1.

    Units that only ever come in packs count as one. Prices are floats: they guide the search, and
    the kernel prices what it finds.
    """

    problem: Problem
    nodes: Ints
    durations: Ints
    demands: Ints
    distances: Ints
    earliest: Ints
    latest: Ints
    packs: Ints
    highest: Ints
    """By resource, a demand that no schedule exceeds."""
    owned: Ints
    limits: Ints
    fees: Floats
    rents: Floats
    """With `fees`, the linear prices that come closest to the real ones."""
    tariffs: dict[int, Tariff]
    """The real prices of the resources that are not to be priced as linear."""
    has_terms: bool
    """Whether the problem needs the kernel that knows limits and tariffs."""

    @property
    def horizon(self) -> int:
        """The number of periods."""
        return self.problem.deadline

    @property
    def is_limited(self) -> bool:
        """Whether a schedule might break a limit."""
        return bool((self.limits < self.highest).any())

    @property
    def is_priced(self) -> bool:
        """Whether schedules differ in cost."""
        return bool(self.fees.any() or self.rents.any())

    @property
    def is_dense(self) -> bool:
        """Whether activities need many of the resources each, unlike those of a site."""
        return bool(np.count_nonzero(self.demands) > _DENSE * self.demands.size)

    def hire_effort(self, k: int) -> float:
        """Estimate the steps that a move takes to price a resource by its tariff."""
        users, typical = np.count_nonzero(self.demands[:, k]), self.durations.mean()
        stretches = min(users, self.horizon / typical) / 3
        one_unit = self.horizon / 16 + stretches**2
        return float(100 * self.demands[:, k].mean() * one_unit + self.highest[k])

    def repaired(self, starts: Ints, *, later: bool = True) -> Ints:
        """Return the schedule that keeps every lag by starting activities later, or earlier."""
        starts = np.clip(starts, self.earliest, self.latest)
        if later:
            return np.array((starts[:, None] + self.distances).max(axis=0))
        return np.array((starts - self.distances).min(axis=1))

    def linearised(self) -> "Landscape":
        """Return the landscape under linear prices, in which a move is priced far sooner."""
        return attrs.evolve(self, tariffs={})

    def schedule(self, starts: Ints) -> list[int]:
        """Complete these starts: every other node starts as early as they let it.

        The whole is first moved as far forward as it goes, unless weekends would change its price.
        """
        if "calendar_billing" not in self.problem.hire_terms:
            starts = starts - (starts - self.earliest).min()
        distances = self.problem.distances
        pushed = (starts[:, None] + distances[self.nodes]).max(axis=0)
        completed: list[int] = np.maximum(pushed, distances[0]).tolist()
        return completed


def landscape_of(problem: Problem, *, priced: bool = True) -> Landscape:
    """Keep the resources whose limit or, if `priced`, whose cost depends on the schedule."""
    demands = np.array(problem.demands, dtype=np.int64)
    durations, earliest, latest = np.array(
        (problem.durations, problem.earliest_starts, problem.latest_starts), dtype=np.int64
    )
    change = np.zeros((problem.deadline + 1, len(problem.resources)), dtype=np.int64)
    np.add.at(change, earliest, demands)
    np.subtract.at(change, latest + durations, demands)
    highest = change.cumsum(axis=0).max(axis=0).tolist()
    limits = [
        most if limit is None else min(limit, most)
        for limit, most in zip(problem.limits, highest, strict=True)
    ]
    owned = list(map(min, problem.owned, highest))
    hired = (k for k in problem.resources if owned[k] < limits[k])
    paid = {k for k in hired if priced and cost_can_change(problem, k)}
    kept = [k for k in problem.resources if k in paid or limits[k] < highest[k]]
    nodes = np.flatnonzero(demands[:, kept].any(axis=1))
    packs = np.gcd.reduce(np.vstack((demands, np.array(owned, dtype=np.int64)))[:, kept], axis=0)
    prices = [line_of(problem, k) if k in paid else (0.0, 0.0) for k in kept]
    fees, rents = np.array(prices, dtype=float).reshape(-1, 2).T * packs

    def in_packs(units: Sequence[int]) -> Ints:
        counts: Ints = np.array(units, dtype=np.int64)[kept] // packs
        return counts

    landscape = Landscape(
        problem=problem,
        nodes=nodes,
        durations=durations[nodes],
        demands=demands[nodes][:, kept] // packs,
        distances=problem.distances[np.ix_(nodes, nodes)],
        earliest=earliest[nodes],
        latest=latest[nodes],
        packs=packs,
        highest=in_packs(highest),
        owned=in_packs(owned),
        limits=in_packs(limits),
        fees=fees,
        rents=rents,
        tariffs={
            column: problem.tariffs[k]
            for column, k in enumerate(kept)
            if k in paid and not problem.tariffs[k].is_linear
        },
        has_terms=bool(problem.hire_terms - {"owned"}),
    )
    tariffs = {
        k: tariff
        for k, tariff in landscape.tariffs.items()
        if landscape.hire_effort(k) < _MOST_EFFORT and landscape.highest[k] < _MOST_UNITS
    }
    return attrs.evolve(landscape, tariffs=tariffs)
