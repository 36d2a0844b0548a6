"""An instance in numbers, as methods, formulations and cuts see it."""

import functools
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rrpkit._basics.errors import InfeasibleError, InputError
from rrpkit._basics.numbers import EXACT, common_unit, plain
from rrpkit._basics.text import count
from rrpkit._domain.instance import MAX_PERIODS, Instance, Milestone, label, require_instance
from rrpkit._domain.orders import Order, best_orders
from rrpkit._domain.temporal import Arc, all_distances, arcs_of, earliest_starts, longest_paths


class Problem:
    """A feasible instance in the paper's terms. Building one raises `InfeasibleError` otherwise.

    Node 0 is the project's start, nodes 1..n are the activities in the instance's order, and node
    n + 1 is the project's end. A schedule is a sequence of n + 2 start times. Prices and costs are
    whole multiples of `unit`; `money` turns them back.
    """

    instance: Instance
    deadline: int
    nodes: range
    """0..n + 1."""
    activities: range
    """1..n."""
    resources: range
    durations: tuple[int, ...]
    demands: tuple[tuple[int, ...], ...]
    """By node and resource. All 0 for a node of duration 0, which needs nothing."""
    arcs: tuple[Arc, ...]
    """The links, release and due times, (0, i, 0), (i, n + 1, p_i) and the deadline."""
    earliest_starts: tuple[int, ...]
    latest_starts: tuple[int, ...]
    unit: Decimal
    procurement_costs: tuple[int, ...]
    renting_costs: tuple[int, ...]

    def __init__(self, instance: Instance) -> None:
        require_instance(instance)
        self.instance = instance
        self.nodes = range(len(instance.activities) + 2)
        self.activities = self.nodes[1:-1]
        self.resources = range(len(instance.resources))
        self._set_prices()
        self._set_times()
        self.durations = (0, *(activity.duration for activity in instance.activities), 0)
        column = {resource.name: k for k, resource in enumerate(instance.resources)}
        demands = [[0] * len(column) for _ in self.nodes]
        for i, activity in enumerate(instance.activities, start=1):
            for name, units in activity.demand.items() if activity.duration else ():
                demands[i][column[name]] = units
        self.demands = tuple(map(tuple, demands))
        self._demand_table = np.array(demands, dtype=np.int64)

    def _set_prices(self) -> None:
        fees, rents = [], []
        for resource in self.instance.resources:
            if resource.procurement_cost is None or resource.renting_cost is None:
                raise InputError(f'"{resource.name}" needs a procurement cost and a renting cost.')
            fees.append(resource.procurement_cost)
            rents.append(resource.renting_cost)
        self.unit = common_unit(fees + rents)
        self.procurement_costs = tuple(int(EXACT.divide(fee, self.unit)) for fee in fees)
        self.renting_costs = tuple(int(EXACT.divide(rent, self.unit)) for rent in rents)

    def _set_times(self) -> None:
        arcs = arcs_of(self.instance)
        self.earliest_starts = tuple(earliest_starts(self.instance, arcs))
        shortest = self.earliest_starts[-1]
        if shortest > MAX_PERIODS:
            raise InputError(
                f"The project takes at least {shortest:,} periods, and the limit is "
                f"{MAX_PERIODS:,}. Count in longer periods."
            )
        self.deadline = shortest if self.instance.deadline is None else self.instance.deadline
        if self.deadline < shortest:
            raise InfeasibleError(
                f"No schedule meets the deadline {self.deadline}. "
                f"The shortest deadline that works is {shortest}."
            )
        self.arcs = (*arcs, Arc(self.nodes[-1], 0, -self.deadline))
        to_start = longest_paths(len(self.nodes), (Arc(j, i, lag) for i, j, lag in self.arcs))
        self.latest_starts = tuple(-length for length in to_start)

    @functools.cached_property
    def distances(self) -> NDArray[np.int64]:
        """The longest path from each node to each other. It is computed on first use."""
        return _read_only(all_distances(self.arcs, self.earliest_starts, self.latest_starts))

    def near_critical(self, period: int) -> list[int]:
        """Return the activities that are in progress in this period in every schedule."""
        return [
            i
            for i in self.activities
            if self.latest_starts[i] <= period < self.earliest_starts[i] + self.durations[i]
        ]

    @functools.cached_property
    def near_critical_demand(self) -> NDArray[np.int64]:
        """The demand of the near-critical activities, by resource and period 0..deadline."""
        change = np.zeros((len(self.resources), self.deadline + 1), dtype=np.int64)
        for i in self.activities:
            first, end = self.latest_starts[i], self.earliest_starts[i] + self.durations[i]
            if first < end:
                change[:, first] += self._demand_table[i]
                change[:, end] -= self._demand_table[i]
        return _read_only(change.cumsum(axis=1))

    def work(self, resource: int) -> int:
        """Return the periods that units of this resource are busy, the same in every schedule."""
        return int(self._demand_table[:, resource] @ self.durations)

    def peak_bounds(self, resource: int) -> tuple[int, int, int]:
        """Return the paper's LB1, LB2 and LB3 on the units of this resource to procure."""
        return (
            int(self._demand_table[:, resource].max()),
            -(-self.work(resource) // max(self.deadline, 1)),
            int(self.near_critical_demand[resource].max()),
        )

    @functools.cached_property
    def busy_rent(self) -> int:
        """The rent of units while they work. Every schedule pays it."""
        return sum(self.renting_costs[k] * self.work(k) for k in self.resources)

    def with_milestones(self, starts: Sequence[int]) -> tuple[int, ...]:
        """Return the schedule of all nodes, given the starts of the n activities."""
        times = (0, *map(int, starts))
        end = max(times[i] + lag for i, j, lag in self.arcs if j == self.nodes[-1])
        return (*times, end)

    def broken_lags(self, starts: Sequence[int]) -> Iterator[str]:
        """Describe each arc that a schedule breaks. A feasible one yields nothing."""
        if starts[0] != 0:
            yield f"{Milestone.START.value} is at {starts[0]}, not at 0"
        for i, j, lag in self.arcs:
            if starts[j] - starts[i] < lag:
                first, second, limit = (i, j, "least") if lag >= 0 else (j, i, "most")
                yield (
                    f"{self._label(second)} must start at {limit} {count(abs(lag), 'period')} "
                    f"after {self._label(first)}, not {starts[second] - starts[first]}"
                )

    def _label(self, node: int) -> str:
        if node in self.activities:
            return label(self.instance.activities[node - 1].name)
        return label(Milestone.END if node else Milestone.START)

    def cost(self, starts: Sequence[int]) -> int:
        """Return the cost of a schedule under the best renting policy."""
        return sum(
            units * (self.procurement_costs[k] + self.renting_costs[k] * (end - start))
            for k, orders in enumerate(orders_of(self, starts))
            for start, end, units in orders
        )

    def money(self, cost: int) -> Decimal:
        """Return a multiple of `unit` as an exact amount."""
        return plain(EXACT.multiply(cost, self.unit))


def orders_of(problem: Problem, starts: Sequence[int]) -> Iterator[list[Order]]:
    """Yield the cheapest orders of each resource for a schedule."""
    times, step = np.unique([*starts, *np.add(starts, problem.durations)], return_inverse=True)
    change = np.zeros((len(times), len(problem.resources)), dtype=np.int64)
    np.add.at(change, step[: len(starts)], problem._demand_table)
    np.subtract.at(change, step[len(starts) :], problem._demand_table)
    for k, demands in enumerate(change.cumsum(axis=0).T.tolist()):
        prices = problem.procurement_costs[k], problem.renting_costs[k]
        yield best_orders(times.tolist(), demands, *prices)


def _read_only(array: NDArray[Any]) -> NDArray[np.int64]:
    array.flags.writeable = False
    return array
