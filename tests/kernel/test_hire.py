"""Hire terms in the kernel, against trying every set of hires."""

import datetime
import json
import pickle
import random

import attrs
import pytest

import rrpkit
from rrpkit import HIRE_TERMS, Activity, Calendar, InputError, Instance, Problem, Rate, Resource
from rrpkit.testing import cost_of, least_cost, schedules, tiny_projects

QUOTE = {"procurement_cost": 0, "renting_cost": 100, "rates": [Rate(7, 300), Rate(28, 800)]}
EARLIEST = rrpkit.Method(
    "earliest", lambda it, search: search.offer_near_miss(it.earliest_starts), handles=HIRE_TERMS
)


def with_demand(profile, calendar=None, **terms):
    """Return a project whose only schedule has this demand."""
    activities = [Activity(str(t), 1, {"R": it}, t, t + 1) for t, it in enumerate(profile)]
    return Instance(activities=activities, resources=[Resource("R", **terms)], calendar=calendar)


def random_terms(rng, scale=1):
    lengths = rng.sample((2, 3, 5, 7, 10), rng.randint(0, 2))
    return {
        "procurement_cost": rng.choice((0, 1, 4, 30)) * scale,
        "renting_cost": 10 * scale + 1,
        "rates": [(days, rng.randint(8, 10 * days) * scale) for days in lengths],
        "billing": rng.choice(("working", "calendar")),
        "minimum_hire": rng.choice((0, 0, 2, 4)),
        "owned": rng.choice((0, 0, 1)),
    }


@pytest.mark.parametrize("scale", [1, 10**15])
def test_the_orders_cover_the_demand_and_no_set_of_hires_is_cheaper(scale):
    rng = random.Random(scale)
    for _ in range(100):
        profile = [rng.randint(0, 3) for _ in range(rng.randint(1, 10))]
        calendar = Calendar(f"2027-03-0{rng.randint(1, 7)}", holidays=["2027-03-10"])
        project = with_demand(profile, calendar, **random_terms(rng, scale))
        result = rrpkit.solve(project, method=EARLIEST)
        assert result.cost == cost_of(project, Problem(project).earliest_starts)
        assert result.cost == sum(it.cost for it in result.rentals)
        for t, units in enumerate(profile):
            hired = sum(it.units for it in result.rentals if it.from_ <= t < it.to)
            assert hired + project.resources[0].owned >= units


def test_a_hundred_million_times_the_units_cost_a_hundred_million_times_as_much():
    rng = random.Random(3)
    profile = [rng.randint(0, 9) for _ in range(60)]
    few, many = (Problem(with_demand([n * it for it in profile], **QUOTE)) for n in (1, 10**8))
    assert many.cost(many.earliest_starts) == 10**8 * few.cost(few.earliest_starts)


def test_tiny_projects_have_their_enumerated_prices_and_limits():
    for project in tiny_projects(60, terms=HIRE_TERMS):
        assert project.hire_terms
        problem, allowed = Problem(project), set(schedules(project))
        assert problem.money(problem.busy_rent) <= least_cost(project)
        free = [attrs.evolve(it, limit=it.limit and 99) for it in project.resources]
        for schedule in list(schedules(attrs.evolve(project, resources=free)))[::7]:
            assert problem.money(problem.cost(schedule)) == cost_of(project, schedule)
            assert (problem.excess(schedule) == 0) == (schedule in allowed)


def test_enumeration_gives_the_reference_optima(shared, tmp_path):
    lines = (shared / "reference" / "hire-tiny.jsonl").read_text().splitlines()
    for case in map(json.loads, lines[::5]):
        (tmp_path / "case.json").write_text(json.dumps(case["project"]))
        assert least_cost(rrpkit.read(tmp_path / "case.json")) == case["optimum"]


@pytest.mark.parametrize(
    ("periods", "days", "cost", "breakdown"),
    [(7, 9, 500, "1 x week + 2 x day"), (15, 19, 800, "1 x 4 weeks"), (1, 1, 100, "1 x day")],
)
def test_an_order_shows_how_its_price_is_made_up(periods, days, cost, breakdown):
    terms = QUOTE | {"procurement_cost": 1000, "billing": "calendar"}
    project = with_demand([1] * periods, Calendar("2027-03-01"), **terms)
    (order,) = rrpkit.solve(project, method=EARLIEST).rentals
    assert (order.billed_days, order.rent, order.breakdown) == (days, cost, breakdown)


def test_a_unit_goes_back_over_a_weekend_that_costs_more_than_its_fee():
    terms = {"procurement_cost": 50, "renting_cost": 100, "billing": "calendar"}
    result = rrpkit.solve(with_demand([1] * 7, Calendar("2027-03-01"), **terms), method=EARLIEST)
    assert [(it.from_, it.to) for it in result.rentals] == [(0, 5), (5, 7)]


def test_a_crew_costs_nothing_and_is_never_ordered():
    result = rrpkit.solve(with_demand([2, 1], limit=2), method=EARLIEST)
    assert (result.status, result.cost, result.rentals) == ("optimal", 0, ())


def test_an_activity_above_the_limit_is_named():
    result = rrpkit.solve(with_demand([1, 3], limit=2), method=EARLIEST)
    assert result.status == "infeasible"
    assert '"1" needs 3 units of "R", whose limit is 2' in result.notes[-1]


def test_holidays_and_extra_days_count_as_a_walk_through_the_days_does():
    rng, start = random.Random(0), datetime.date(2027, 3, 1)
    days = [start + datetime.timedelta(it) for it in range(-30, 60)]
    for _ in range(30):
        off, on = rng.sample(days, 20), rng.sample(days, 8)
        calendar = Calendar(start, rng.choice(("Mon-Fri", "Tue,Sat")), off, on)
        work = [d for d in days if d in on or (d.weekday() in calendar.workdays and d not in off)]
        assert [day for day in days if calendar.is_workday(day)] == work
        for period, day in enumerate(work, start=-sum(day < start for day in work)):
            assert (calendar.first_day(period), calendar.start_of(day)) == (day, period)


def test_a_problem_with_terms_can_go_to_another_process():
    problem = Problem(with_demand([1, 2] * 5, Calendar("2027-03-01"), **QUOTE, billing="calendar"))
    copy = pickle.loads(pickle.dumps(problem))
    assert copy.cost(copy.earliest_starts) == problem.cost(problem.earliest_starts)


def test_the_costs_of_the_parts_add_up():
    for problem in map(Problem, tiny_projects(20, terms=HIRE_TERMS)):
        starts, parts = problem.latest_starts, [problem.only([k]) for k in problem.resources]
        assert tuple(part.cost(starts) for part in parts) == problem.costs(starts)
        assert sum(part.excess(starts) for part in parts) == problem.excess(starts)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"rates": [(0, 5)]}, 'rates of "R": The days of a rate must be at least 1'),
        ({"rates": [(7, -5)]}, 'rates of "R": The price of a rate must not be negative'),
        ({"rates": 7}, "Expected a list"),
        ({"billing": "calendar"}, '"R" is billed by calendar days, which needs a start date'),
        ({"billing": "weekly"}, '"working" or "calendar"'),
        ({"owned": 3, "limit": 2}, "3 units owned, but a limit of 2"),
        ({"minimum_hire": 1.5}, "minimum hire"),
    ],
)
def test_bad_terms_are_named(terms, message):
    with pytest.raises(InputError, match=message):
        with_demand([1], procurement_cost=1, renting_cost=1, **terms)


def test_one_price_changes_in_one_call():
    project = with_demand([1], **QUOTE)
    changed = project.with_resource("R", renting_cost="7.5")
    assert changed.resources == (Resource("R", **QUOTE | {"renting_cost": 7.5}),)
    with pytest.raises(InputError, match="These can: procurement_cost, renting_cost"):
        project.with_resource("R", rent=1)
