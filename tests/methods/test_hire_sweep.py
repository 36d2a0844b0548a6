"""The method `sweep` under hire terms, as a user meets it."""

import datetime

import attrs
import pytest

import rrpkit
from rrpkit import HIRE_TERMS, Activity, Calendar, Instance, Link, Resource, Status, Stop
from rrpkit.testing import check_method, tiny_projects
from rrpkit_methods._limits import method as limits

FRIDAY = Calendar(datetime.date(2027, 3, 5), "Mon-Fri")


def sweep(project, **options):
    return rrpkit.solve(project, method="sweep", **options)


def quoted_site(size, seed):
    site = rrpkit.generate(size, kind="site", alpha=1.2, seed=seed)
    resources = [
        attrs.evolve(it, billing="calendar", rates=[(7, 3 * it.renting_cost)])
        for it in site.resources
    ]
    return attrs.evolve(site, resources=resources, calendar=FRIDAY)


def two_lifts(crane, units=(1, 1), **terms):
    activities = [Activity(name, 3, {"Crane": it}) for name, it in zip("AB", units, strict=True)]
    return Instance(activities=activities, resources=[crane], **{"deadline": 9, **terms})


def test_it_keeps_the_contract_under_all_terms():
    check_method("sweep", projects=tiny_projects(40, seed=5, terms=HIRE_TERMS), exact=True)


def test_work_is_moved_off_a_billed_weekend():
    crane = Resource("Crane", 50, 100, billing="calendar")
    project = Instance(
        activities=[Activity("Lift", 2, {"Crane": 1})],
        resources=[crane],
        calendar=FRIDAY,
        deadline=3,
    )
    result = sweep(project)
    assert (result.status, result.cost, result.earliest_cost) == (Status.OPTIMAL, 250, 300)


def test_a_site_costs_what_a_milp_proves():
    site = quoted_site(7, seed=2)
    result = sweep(site, threads=2)
    peer = rrpkit.solve(site, formulation="step", solver="highs", start=result)
    assert (result.status, peer.status) == (Status.OPTIMAL, Status.OPTIMAL)
    assert (result.cost, result.exact) == (peer.cost, True)
    assert result.cost < result.earliest_cost


def test_a_long_deadline_takes_wider_labels():
    crane = Resource("Crane", 50, 100, rates=[(7, 300)], billing="calendar", limit=1)
    link = Link("A", "B", "FS", 300)
    result = sweep(two_lifts(crane, links=[link], deadline=400, calendar=FRIDAY))
    assert (result.status, result.cost) == (Status.OPTIMAL, 700)


def test_huge_packs_count_as_single_units():
    crane = Resource("Crane", 50, 100, rates=[(6, 400)], owned=10**8)
    result = sweep(two_lifts(crane, (3 * 10**8, 2 * 10**8)))
    assert (result.status, result.cost) == (Status.OPTIMAL, (450 + 350) * 10**8)


@pytest.mark.parametrize(
    ("crane", "units", "deadline", "cause"),
    [
        (Resource("Crane", 5, 1, minimum_hire=4), (1000, 999), 9, '1,999 of them of "Crane"'),
        (Resource("Crane", 5, 9, rates=[(2000, 17_000)]), (1, 2), 5000, 'prices of "Crane" repeat'),
        (Resource("Crane", 5, 10**14, minimum_hire=4), (200, 199), 9, "Round the prices"),
    ],
)
def test_what_it_cannot_count_is_declined(crane, units, deadline, cause):
    project = two_lifts(crane, units, deadline=deadline, links=[Link("A", "B", "SS", 1, 2)])
    with pytest.raises(rrpkit.DeclinedError, match=cause):
        sweep(project)


def test_it_proves_by_itself_that_limits_leave_no_schedule(monkeypatch):
    monkeypatch.setattr(limits, "MOST_USERS", 0)
    crane = Resource("Crane", 50, 100, limit=1)
    result = sweep(two_lifts(crane, links=[Link("A", "B", "SS", 0, 2)]))
    assert (result.status, result.bound_by) == (Status.INFEASIBLE, "sweep")
    assert 'limit of 1 on "Crane"' in result.notes[0]


@pytest.mark.parametrize(
    ("options", "stop"),
    [({"time_limit": 0.3}, Stop.TIME_LIMIT), ({"memory_limit": 0.001}, Stop.MEMORY_LIMIT)],
)
def test_a_sweep_that_is_cut_short_gives_a_schedule_and_a_bound(options, stop):
    result = sweep(quoted_site(60, seed=0), **options)
    assert result.stopped_by is stop
    assert 0 < result.bound < result.cost <= result.earliest_cost
