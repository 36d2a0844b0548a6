import random
from decimal import Decimal

import pytest

import rrpkit
from rrpkit import Activity, InputError, Instance, Link, Method, Problem, Resource
from rrpkit.testing import cost_of, least_cost, schedules, tiny_projects

EARLIEST = Method("earliest", lambda problem, search: search.offer(problem.earliest_starts))


def cheapest_stock(demand, fee, rent):
    """Try every stock in every period, assuming nothing about what a good policy looks like."""
    best = {0: 0}
    for needed in demand:
        best = {
            stock: rent * stock
            + min(cost + fee * max(0, stock - had) for had, cost in best.items())
            for stock in range(needed, max(demand) + 1)
        }
    return min(best.values())


def test_the_orders_cover_the_demand_and_no_policy_is_cheaper():
    rng = random.Random(0)
    for _ in range(150):
        demand = [rng.choice((0, 0, rng.randint(0, 6))) for _ in range(rng.randint(1, 25))]
        fee, rent = Decimal(rng.choice((0, 1, 4, 7, 2.5, 30))), Decimal(rng.randint(0, 6)) / 2
        instance = Instance(
            activities=[Activity(str(t), 1, {"R": n}, release=t) for t, n in enumerate(demand)],
            resources=[Resource("R", fee, rent)],
        )
        result = rrpkit.solve(instance, method=EARLIEST)
        orders = result.rentals
        assert result.cost == cheapest_stock(demand, fee, rent), instance
        assert result.cost == cost_of(instance, Problem(instance).earliest_starts)
        assert result.cost == sum(it.cost for it in orders)
        assert result.cost == sum(it.units * (fee + rent * (it.to - it.from_)) for it in orders)
        for t, needed in enumerate(demand):
            assert sum(it.units for it in orders if it.from_ <= t < it.to) >= needed


def test_every_schedule_of_a_tiny_project_has_its_enumerated_price():
    for project in tiny_projects(100, seed=1):
        problem = Problem(project)
        peaks = [max(problem.peak_bounds(k)) for k in problem.resources]
        floor = problem.busy_rent + sum(map(int.__mul__, peaks, problem.procurement_costs))
        for starts in schedules(project):
            assert problem.money(problem.cost(starts)) == cost_of(project, starts), project
            assert floor <= problem.cost(starts), project


def test_prices_are_counted_in_their_greatest_common_divisor():
    resources = [Resource("crane", "1.50", "0.25"), Resource("pump", 10, 0)]
    problem = Problem(Instance(activities=[Activity("a", 1)], resources=resources))
    assert problem.unit == Decimal("0.25")
    assert (problem.procurement_costs, problem.renting_costs) == ((6, 40), (1, 0))


def test_the_largest_numbers_are_priced_to_the_last_digit():
    price = "999999999999999999.999999999999999999"
    instance = Instance(
        activities=[Activity("a", 100_000, {"R": 10**9})], resources=[Resource("R", 1, price)]
    )
    digits = (10**36 - 1) * 10**14 + 10**9 * 10**18
    assert rrpkit.solve(instance, method=EARLIEST).cost == Decimal(f"{digits}e-18")


def three_activities(units=1, fee=7, rent=3, scale=1):
    """Its optimum has them back to back, which the earliest schedule does not."""
    return Instance(
        activities=[
            Activity("a", 2 * scale, {"R": units}),
            Activity("b", 1 * scale, {"R": units + 1}),
            Activity("c", 1 * scale, {"R": units}, release=3 * scale),
        ],
        resources=[Resource("R", fee, rent)],
        links=[Link("a", "c", max_lag=2 * scale)],
        deadline=5 * scale,
    )


@pytest.mark.parametrize("method", ["auto", "sweep", "anneal", "milp"])
@pytest.mark.parametrize(
    "sizes",
    [
        {"units": 40_000},
        {"fee": 10**9 + 7, "rent": 10**9},
        {"units": 10**9 - 1, "fee": 10**9 + 7, "rent": 10**9},
        {"units": 40_000, "fee": "999999999999999999", "rent": "0.000000000000000001"},
        {"scale": 20_000},
    ],
    ids=str,
)
def test_huge_numbers_give_a_true_answer_or_a_refusal(method, sizes):
    instance = three_activities(**sizes)
    # Back to back nothing idles, so stretching time is the same as raising the rent.
    stretched = {"rent": 3 * sizes["scale"]} if "scale" in sizes else sizes
    optimum = least_cost(three_activities(**stretched))
    try:
        result = rrpkit.solve(instance, method=method, time_limit=0.5, threads=1)
    except InputError:
        assert method != "auto", "the default method must take every project within the limits"
    else:
        assert result.bound <= optimum
        assert result.cost is None or result.cost >= optimum
        assert result.cost is not None or method == "milp"
