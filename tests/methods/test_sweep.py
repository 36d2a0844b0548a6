import csv

import attrs
import pytest

import rrpkit
import rrpkit.testing
from methods.small_projects import enumerated
from rrpkit import Activity, Instance, Link, Resource, Status, Stop

EXACT = ["sweep", "auto"]


@pytest.mark.parametrize("seed", range(6))
def test_mid_sized_projects_agree_with_a_milp(seed):
    project = rrpkit.generate(
        8 + seed // 2, resources=2, seed=seed, alpha="1.1", cq=["0.3", "0.1", "0"][seed % 3]
    )
    model = rrpkit.solve(project, formulation="step", cuts=["lb"], threads=1)
    assert model.status is Status.OPTIMAL
    for method in EXACT:
        result = rrpkit.solve(project, method=method, threads=2)
        assert (result.status, result.cost) == (Status.OPTIMAL, model.cost)


def in_a_row(parts):
    """Put projects so far apart that no unit is worth keeping from one to the next."""
    activities, links, release = [], [], 0
    for number, part in enumerate(parts):
        activities += [
            attrs.evolve(
                it, name=f"{number}{it.name}", release=release, due=release + part.deadline
            )
            for it in part.activities
        ]
        links += [
            attrs.evolve(
                it, predecessor=f"{number}{it.predecessor}", successor=f"{number}{it.successor}"
            )
            for it in part.links
        ]
        release += part.deadline + 4
    return Instance(
        activities=activities, links=links, resources=parts[0].resources, deadline=release
    )


@pytest.mark.parametrize("count", [9, 30], ids=["over 32 activities", "over 128 and 255 periods"])
def test_the_number_of_activities_is_not_limited(count):
    prices = [Resource("R0", 7, 2), Resource("R1", 5, 3)]
    parts = [attrs.evolve(enumerated(seed)[0], resources=prices) for seed in range(count)]
    result = rrpkit.solve(in_a_row(parts), method="sweep")
    assert len(result.schedule) > 4 * count
    assert result.status is Status.OPTIMAL
    assert result.cost == sum(rrpkit.testing.least_cost(part) for part in parts)


@pytest.mark.parametrize("seed", range(25))
def test_wide_numbers_and_long_histories_agree_with_enumeration(seed):
    project = enumerated(seed)[0]
    resources = [Resource(f"R{k}", 10**9 + 7 * k, 10**8 + k) for k in range(8)]
    activities = [
        attrs.evolve(
            it,
            demand={
                r.name: 40_000 * it.demand["R0"] + (i * k) % 5 for k, r in enumerate(resources)
            },
        )
        for i, it in enumerate(project.activities)
    ]
    project = attrs.evolve(project, resources=resources, activities=activities)
    result = rrpkit.solve(project, method="sweep")
    assert (result.status, result.cost) == (Status.OPTIMAL, rrpkit.testing.least_cost(project))


@pytest.mark.parametrize("fee", [2**15 - 1, 2**15 + 9, 2**16 + 9, 4_000_000, 2**31 + 9])
def test_a_fee_far_above_the_rent_agrees_with_enumeration(fee):
    """The deadline cuts the history short, so that its last lane weighs nearly the whole fee."""
    for seed in range(8):
        project = enumerated(seed)[0]
        resources = [Resource(it.name, fee, 1) for it in project.resources]
        project = attrs.evolve(project, resources=resources)
        result = rrpkit.solve(project, method="sweep")
        assert (result.status, result.cost) == (Status.OPTIMAL, rrpkit.testing.least_cost(project))


@pytest.fixture(scope="module")
def hard():
    """A project that takes some tenths of a second, and its optimum."""
    project = rrpkit.generate(13, order_strength=0.4, seed=1, alpha="1.3")
    result = rrpkit.solve(project, method="sweep")
    assert result.status is Status.OPTIMAL
    return project, result.cost


@pytest.mark.parametrize("gigabytes", [1e-6, 0.001, 0.002])
def test_at_the_memory_limit_the_bound_is_true(hard, gigabytes):
    project, optimum = hard
    result = rrpkit.solve(project, method="sweep", memory_limit=gigabytes)
    assert (result.status, result.stopped_by) == (Status.FEASIBLE, Stop.MEMORY_LIMIT)
    assert result.bound <= optimum <= result.cost


def test_a_memory_limit_beyond_any_machine_is_no_limit(hard):
    assert rrpkit.solve(hard[0], memory_limit=1e300).bound == hard[1]


@pytest.mark.parametrize("seconds", [0.001, 0.03, 0.1])
@pytest.mark.parametrize("method", EXACT)
def test_at_the_time_limit_the_bound_is_true(hard, method, seconds):
    project, optimum = hard
    result = rrpkit.solve(project, method=method, time_limit=seconds)
    assert result.bound <= optimum <= result.cost
    assert result.stopped_by is (Stop.FINISHED if result.gap == 0 else Stop.TIME_LIMIT)


@pytest.mark.parametrize("method", EXACT)
def test_one_thread_and_one_seed_repeat(hard, method):
    first, second = (rrpkit.solve(hard[0], method=method, threads=1, seed=5) for _ in range(2))
    assert first.status is Status.OPTIMAL
    assert first.schedule == second.schedule


def test_a_loose_deadline_does_not_delay_the_start():
    project = Instance(
        activities=[Activity("a", 2, {"crane": 1}), Activity("b", 3, {"crane": 1})],
        resources=[Resource("crane", 10, 1)],
        links=[Link("a", "b", "SS")],
        deadline=90,
    )
    assert [it.start for it in rrpkit.solve(project).schedule] == [0, 2]


def test_the_reference_optima_that_are_quick_to_prove(shared):
    with (shared / "reference" / "optima.csv").open() as table:
        cases = [case for case in csv.DictReader(table) if float(case["seconds"]) < 0.3]
    assert len(cases) > 300
    registry = rrpkit.Registry()
    for case in cases:
        project = rrpkit.read(
            shared / "instances" / case["instance"],
            alpha=case["alpha"],
            renting_cost=case["renting_cost"],
            registry=registry,
        )
        result = rrpkit.solve(project, registry=registry)
        assert (result.status, result.cost) == (Status.OPTIMAL, int(case["cost"])), case
