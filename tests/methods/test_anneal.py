import attrs
import numpy as np
import pytest

import rrpkit
from methods.small_projects import enumerated
from rrpkit_methods._anneal.chain import Chain
from rrpkit_methods._anneal.moves import network_of
from rrpkit_methods._anneal.runs import Annealer
from rrpkit_methods._core import Reduction


def once(moves, threads=1):
    return rrpkit.Method(
        "once",
        lambda problem, search: Annealer(Reduction(problem), search).run_once(moves, threads),
    )


@pytest.mark.parametrize("cq", ["0", "0.001", "0.03", "0.3", "1", "2"])
@pytest.mark.parametrize("factor", [1, 40_000])
def test_pricing_only_what_changed_agrees_with_the_kernel(cq, factor):
    project = rrpkit.generate(40, resources=3, seed=2, alpha="1.3", cq=cq)
    activities = [
        attrs.evolve(it, demand={name: factor * units + i % 2 for name, units in it.demand.items()})
        for i, it in enumerate(project.activities)
    ]
    problem = rrpkit.Problem(attrs.evolve(project, activities=activities))
    reduction = Reduction(problem)
    core = reduction.core
    chain = Chain(core, network_of(core), [0])
    busy_rent = int(core.durations @ core.demands @ core.rents)
    costs = []
    for temperature in np.geomspace(3, 0.1, 6) * factor * core.fees.sum():
        chain.walk(2_000, temperature)
        assert not any(problem.broken_lags(reduction.schedule(chain.starts)))
        costs.append(problem.cost(reduction.schedule(chain.best)) - problem.busy_rent)
        assert chain.best_cost - busy_rent == pytest.approx(costs[-1], rel=1e-9)
    assert costs[-1] < costs[0]


def test_it_finds_the_optimum_of_small_projects():
    registry = rrpkit.Registry()
    results = [
        (rrpkit.solve(project, method=once(20_000), registry=registry).cost, optimum)
        for project, optimum, _ in map(enumerated, range(60))
    ]
    assert sum(cost == optimum for cost, optimum in results) >= 57


def test_a_seed_repeats_and_another_differs():
    project = rrpkit.generate(40, seed=1, alpha="1.3")
    plans = [rrpkit.solve(project, method=once(5_000), seed=seed).schedule for seed in (1, 1, 2)]
    assert plans[0] == plans[1] != plans[2]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_large_project_gets_a_saving_and_a_bound(threads):
    project = rrpkit.generate(400, seed=1, alpha="1.25")
    result = rrpkit.solve(project, time_limit=2, threads=threads)
    assert result.stopped_by is rrpkit.Stop.TIME_LIMIT
    assert rrpkit.Problem(project).money(rrpkit.Problem(project).busy_rent) < result.bound
    assert result.bound < result.cost < result.earliest_cost
