import itertools
import random

import attrs
import numpy as np
import pytest

from rrpkit import (
    Activity,
    InfeasibleError,
    InputError,
    Instance,
    Link,
    Milestone,
    Problem,
    generate,
    shortest_duration,
)
from rrpkit.testing import schedules, tiny_projects

PROJECTS = tiny_projects(150)


def test_windows_and_distances_are_those_of_all_schedules():
    for project in PROJECTS:
        problem, starts = Problem(project), np.array(list(schedules(project)))
        assert problem.earliest_starts == tuple(starts.min(axis=0)), project
        assert problem.latest_starts == tuple(starts.max(axis=0)), project
        least_lags = (starts[:, None, :] - starts[:, :, None]).min(axis=0)
        assert (problem.distances == least_lags).all(), project
        assert shortest_duration(project) == starts[:, -1].min(), project


@pytest.mark.parametrize("seed", range(5))
def test_the_distances_of_a_larger_project_are_those_of_floyd_and_warshall(seed):
    problem = Problem(generate(60, order_strength=0.3, max_lag_share=0.7, alpha=1.5, seed=seed))
    distances = np.where(np.eye(len(problem.nodes)), 0, -np.inf)
    for i, j, lag in problem.arcs:
        distances[i, j] = max(lag, distances[i, j])
    for via in problem.nodes:
        distances = np.maximum(distances, distances[:, via, None] + distances[via])
    assert (problem.distances == distances).all()


def test_near_critical_activities_are_in_progress_in_all_schedules():
    for project in PROJECTS:
        problem, every = Problem(project), list(schedules(project))
        for t in range(problem.deadline + 1):
            sure = [
                i
                for i in problem.activities
                if all(starts[i] <= t < starts[i] + problem.durations[i] for starts in every)
            ]
            assert problem.near_critical(t) == sure, project
            for k in problem.resources:
                assert problem.near_critical_demand[k, t] == sum(
                    problem.demands[i][k] for i in sure
                )


def test_exactly_the_infeasible_schedules_break_a_lag():
    for project in (it for it in PROJECTS if len(it.activities) <= 2):
        problem, feasible = Problem(project), set(schedules(project))
        times = [range(-1, problem.deadline + 2)] * (len(problem.nodes) - 1)
        for starts in itertools.product((0, 1), *times):
            assert any(problem.broken_lags(starts)) == (starts not in feasible), (project, starts)


def test_a_conflict_is_raised_exactly_when_no_schedule_exists():
    rng, outcomes = random.Random(0), []
    for project in PROJECTS:
        nodes = [*Milestone, *(activity.name for activity in project.activities)]
        link = Link(*rng.sample(nodes, 2), "SS", rng.randint(-2, 2), rng.choice((None, 2)))
        project = attrs.evolve(project, links=(*project.links, link))
        outcomes.append(any(schedules(project)))
        if outcomes[-1]:
            assert Problem(project).earliest_starts == min(schedules(project))
        else:
            with pytest.raises(InfeasibleError, match="No schedule"):
                Problem(project)
    assert 30 < sum(outcomes) < len(outcomes) - 30


def conflict(activities, links=(), deadline=None):
    with pytest.raises(InfeasibleError) as raised:
        Problem(Instance(activities=activities, resources=[], links=links, deadline=deadline))
    return str(raised.value)


BRIDGE = [Activity("piles", 4), Activity("caps", 5), Activity("deck", 6)]
CHAIN = [Link("piles", "caps"), Link("caps", "deck")]


def test_a_conflict_names_the_chain_and_the_maximal_lag():
    assert conflict(BRIDGE, [*CHAIN, Link("piles", "deck", "SS", max_lag=7)]) == (
        'No schedule exists. "deck" must start at least 9 periods after "piles" '
        "(piles -> caps -> deck), but at most 7."
    )


def test_a_short_deadline_is_told_the_shortest_that_works():
    assert "The shortest deadline that works is 15." in conflict(BRIDGE, CHAIN, deadline=14)


def test_a_circle_of_links_is_named():
    message = conflict(BRIDGE, [*CHAIN, Link("deck", "piles")])
    assert "circle" in message
    assert all(step in message for step in ("piles -> caps", "caps -> deck", "deck -> piles"))


@pytest.mark.parametrize(
    ("activities", "links"),
    [
        ([Activity("deck", 6, due=3)], []),
        ([Activity("deck", 6, release=3, due=4)], []),
        ([*BRIDGE[:2], Activity("deck", 6, due=6)], CHAIN),
    ],
)
def test_a_due_time_that_cannot_be_met_is_called_that(activities, links):
    message = conflict(activities, links)
    assert '"deck"' in message
    assert "due" in message
    assert "circle" not in message


def test_a_maximal_lag_of_0_is_no_circle():
    message = conflict(BRIDGE, [*CHAIN, Link("piles", "deck", "SS", max_lag=0)])
    assert "piles -> caps -> deck" in message
    assert "circle" not in message


@pytest.mark.parametrize("direction", [1, -1])
def test_a_chain_of_thousands_is_analysed_in_either_order(direction):
    names = [str(at) for at in range(3000)]
    instance = Instance(
        activities=[Activity(name, 2) for name in names[::direction]],
        resources=[],
        links=[Link(*pair, max_lag=1) for pair in itertools.pairwise(names)],
    )
    assert Problem(instance).latest_starts[1:-1] == tuple(range(0, 6000, 2))[::direction]


def test_a_project_beyond_the_longest_horizon_is_refused():
    activities = [Activity("a", 60_000), Activity("b", 60_000)]
    with pytest.raises(InputError, match="120,000 periods"):
        Problem(Instance(activities=activities, resources=[], links=[Link("a", "b")]))
