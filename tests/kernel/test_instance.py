from decimal import Decimal

import attrs
import numpy as np
import pytest

from rrpkit import Activity, InputError, Instance, Link, Milestone, Problem, Resource

CRANE = Resource("crane", 900, 240)
PILES = Activity("piles", 4, {"crane": 1})


def project(**fields):
    return Instance(**{"activities": [PILES], "resources": [CRANE], **fields})


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Activity(" ", 1), "not blank"),
        (lambda: Activity(7, 1), "must be text"),
        (lambda: Activity("a", -1), 'duration of "a" must be at least 0'),
        (lambda: Activity("a", 2.5), 'duration of "a" must be a whole number, not 2.5'),
        (lambda: Activity("a", True), "whole number"),
        (lambda: Activity("a", float("nan")), "whole number"),
        (lambda: Activity("a", 100_001), "at most 100,000"),
        (lambda: Activity("a", 1, [1]), 'demand of "a" must map'),
        (lambda: Activity("a", 1, {"crane": -1}), 'demand of "a" for "crane"'),
        (lambda: Activity("a", 1, {"crane": 10**10}), "at most 1,000,000,000"),
        (lambda: Activity("a", 1, release=-1), 'release time of "a"'),
        (lambda: Activity("a", 1, due=0.5), 'due time of "a"'),
        (lambda: Resource("crane", -1, 1), 'procurement cost of "crane" must not be negative'),
        (lambda: Resource("crane", 1, "a lot"), 'renting cost of "crane" must be a number'),
        (lambda: Resource("crane", float("inf"), 1), "must be a number"),
        (lambda: Resource("crane", "1e999999", 1), "at most 18 digits"),
        (lambda: Resource("crane", "1e-19", 1), "at most 18 digits"),
        (lambda: Link("a", "a"), 'ties "a" to itself'),
        (lambda: Link("a", "b", "XS"), "FS, SS, FF or SF"),
        (lambda: Link("a", Milestone.END, max_lag=1.5), "maximal lag .* the project's end"),
        (lambda: project(activities=[]), "no activities"),
        (lambda: project(activities=["piles"]), "Expected Activity"),
        (lambda: project(activities=[PILES, PILES]), '2 activities are named "piles"'),
        (lambda: project(resources=[CRANE, CRANE]), '2 resources are named "crane"'),
        (lambda: project(resources=[Resource("Cranes", 1, 1)]), 'Did you mean "Cranes"'),
        (lambda: project(links=[Link("pilse", Milestone.END)]), 'Did you mean "piles"'),
        (lambda: project(deadline=-1), "deadline must be at least 0"),
        (lambda: Problem(project(resources=[Resource("crane", 1, None)])), '"crane" needs'),
    ],
)
def test_a_fault_is_refused_by_name(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_all_wrong_names_are_reported_at_once():
    with pytest.raises(InputError) as refusal:
        project(resources=[], links=[Link("x", "y")])
    assert len(str(refusal.value).splitlines()) == 3


def test_numbers_are_kept_exactly_however_they_are_given():
    assert Resource("crane", 0.1, "240.50") == Resource("crane", Decimal("0.1"), 240.5)
    duration = Activity("a", np.float64(5)).duration
    assert (type(duration), duration) == (int, 5)


def test_an_instance_does_not_change_with_what_it_was_built_from():
    demand = {"crane": 1}
    activities = [Activity("piles", 4, demand)]
    instance = project(activities=activities)
    demand["crane"] = 9
    activities.clear()
    assert instance == project()
    assert hash(instance) == hash(project())
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        instance.deadline = 3
    with pytest.raises(TypeError):
        instance.activities[0].demand["crane"] = 2
