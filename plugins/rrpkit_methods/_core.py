"""The part of a problem that decides its cost, as arrays."""

from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from rrpkit import Problem

Ints = NDArray[np.int64]

MAX_COST = 2**58


@attrs.frozen(eq=False)
class Core:
    """Activities that all need something with a price, within periods 0..horizon - 1.

    `distances` is closed under paths and the windows are closed under `distances`. So starts that
    suit each other can always be completed to a schedule, whatever was left out. The cost of a
    core leaves out the busy rent, which no schedule changes.
    """

    durations: Ints
    demands: Ints
    distances: Ints
    earliest: Ints
    latest: Ints
    horizon: int
    fees: Ints
    rents: Ints

    def mirrored(self) -> "Core":
        """Return the core with time running backwards. Mirrored schedules cost the same."""
        return attrs.evolve(
            self,
            distances=self.distances.T + self.durations[:, None] - self.durations,
            earliest=self.mirror(self.latest),
            latest=self.mirror(self.earliest),
        )

    def mirror(self, starts: Ints) -> Ints:
        """Turn the starts of a schedule into those of its mirror image, or back."""
        return self.horizon - starts - self.durations

    def real_lags(self) -> NDArray[np.bool_]:
        """Tell for each distance between two activities whether it says more than their windows."""
        is_real: NDArray[np.bool_] = self.distances > self.earliest - self.latest[:, None]
        np.fill_diagonal(is_real, False)
        return is_real

    def common_step(self) -> int:
        """Return the greatest common divisor of the durations and the real lags."""
        return int(np.gcd.reduce(np.append(self.durations, self.distances[self.real_lags()])))

    def time_unit(self) -> int:
        """Return the longest time that divides the windows too. Some optimum keeps to it."""
        return int(np.gcd.reduce([self.common_step(), *self.earliest, *self.latest]))

    def counted_in(self, unit: int) -> "Core":
        """Return the core in periods of this length, which divides `time_unit`."""
        rents = np.where(self.rents > self.fees // unit, self.fees, self.rents * unit)
        return attrs.evolve(
            self,
            durations=self.durations // unit,
            distances=self.distances // unit,
            earliest=self.earliest // unit,
            latest=self.latest // unit,
            horizon=self.horizon // unit,
            rents=rents,
        )

    def highest_demands(self) -> Ints:
        """Return, by resource, a demand that no schedule exceeds."""
        change = np.zeros((self.horizon + 1, len(self.fees)), dtype=np.int64)
        np.add.at(change, self.earliest, self.demands)
        np.subtract.at(change, self.latest + self.durations, self.demands)
        peaks: Ints = change.cumsum(axis=0).max(axis=0)
        return peaks

    def flexibility(self) -> int:
        """Return the number of later starts open to all activities: the binaries of a MILP."""
        return int((self.latest - self.earliest).sum())

    def memory_spans(self) -> Ints:
        """Return, by resource, for how many periods a use still makes the next one cheaper.

        It is 0 for a resource without rent, where that is for ever.
        """
        spans = np.minimum(-(-self.fees // np.maximum(self.rents, 1)), self.horizon)
        return np.where(self.rents > 0, spans, 0)


class Reduction:
    """A problem's core, and the way from its schedules and costs back to the problem's.

    A resource without a fee never idles, so it is left out. Units that only ever come in packs
    count as one, and a rent above the fee acts like the fee.
    """

    def __init__(self, problem: Problem) -> None:
        all_demands = np.array(problem.demands, dtype=np.int64)
        totals = all_demands.sum(axis=0).tolist()
        paid = [k for k in problem.resources if problem.procurement_costs[k] and totals[k]]
        fees = [problem.procurement_costs[k] for k in paid]
        rents = [min(problem.renting_costs[k], problem.procurement_costs[k]) for k in paid]
        dearest = sum(fee * totals[k] for fee, k in zip(fees, paid, strict=True))
        coarseness = 1 + dearest // MAX_COST
        self.is_exact = coarseness == 1
        """False if the prices had to be rounded to fit 64 bits. Then the core proves nothing."""
        fees = [-(-fee // coarseness) for fee in fees]
        rents = [rent // coarseness for rent in rents]
        packs = np.gcd.reduce(all_demands[:, paid], axis=0)
        self.problem = problem
        self.nodes = np.flatnonzero(all_demands[:, paid].any(axis=1))
        self.core = Core(
            durations=np.array(problem.durations)[self.nodes],
            demands=all_demands[self.nodes][:, paid] // packs,
            distances=problem.distances[np.ix_(self.nodes, self.nodes)],
            earliest=np.array(problem.earliest_starts)[self.nodes],
            latest=np.array(problem.latest_starts)[self.nodes],
            horizon=problem.deadline,
            fees=packs * np.array(fees, dtype=np.int64),
            rents=packs * np.array(rents, dtype=np.int64),
        )

    def schedule(self, starts: Ints) -> Sequence[int]:
        """Complete the core's starts: every other node starts as early as they let it.

        The whole is first moved as far forward as it goes, which costs nothing.
        """
        starts = starts - (starts - self.core.earliest).min()
        distances = self.problem.distances
        pushed = (starts[:, None] + distances[self.nodes]).max(axis=0)
        completed: list[int] = np.maximum(pushed, distances[0]).tolist()
        return completed
