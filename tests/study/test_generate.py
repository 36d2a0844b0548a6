import itertools
import math
from decimal import Decimal

import pytest

import rrpkit
from rrpkit.study._cases import load_cases
from rrpkit.study._schema import Faults
from rrpkit.study._spec import read_spec
from rrpkit.testing import least_cost


def ordered_pairs(project):
    """Count by a search from each activity, which shares nothing with the generator."""
    total = 0
    for activity in project.activities:
        reached, front = set(), {activity.name}
        while front := {it.successor for it in project.links if it.predecessor in front} - reached:
            reached |= front
        assert activity.name not in reached
        total += len(reached)
    return total


@pytest.mark.parametrize("size", [1, 2, 7, 30])
def test_the_order_strength_and_the_share_of_maximal_lags_are_met_as_nearly_as_can_be(size):
    for strength, share, seed in itertools.product((0, 0.1, 0.5, 0.9, 1), (0, 0.3, 1), range(3)):
        project = rrpkit.generate(
            size, order_strength=strength, max_lag_share=share, resources=3, seed=seed
        )

        maximal = sum(link.max_lag is not None for link in project.links)
        assert abs(ordered_pairs(project) - strength * math.comb(size, 2)) <= 0.5
        assert abs(maximal - share * len(project.links)) <= 0.5
        assert (len(project.activities), len(project.resources)) == (size, 3)
        assert all(activity.demand for activity in project.activities)
        assert rrpkit.shortest_duration(project) == project.deadline


def test_enumeration_finds_a_schedule_though_every_link_has_a_maximal_lag():
    for seed in range(10):
        project = rrpkit.generate(4, order_strength=0.7, max_lag_share=1, resources=1, seed=seed)
        assert least_cost(project) is not None


def test_a_seed_gives_one_project_whatever_the_deadline_and_prices():
    project = rrpkit.generate(12, seed=5)
    loose = rrpkit.generate(12, seed=5, alpha=1.5, procurement_cost=80, cq=0.1)

    assert rrpkit.generate(12, seed=5) == project
    assert rrpkit.generate(12, seed=6).links != project.links
    assert (loose.activities, loose.links) == (project.activities, project.links)
    assert loose.deadline == project.deadline * 3 // 2
    assert loose.resources[0].renting_cost == Decimal(8)


def test_a_seed_gives_the_same_project_in_every_release():
    """Published studies name their instances by it."""
    project = rrpkit.generate(3)

    assert [activity.duration for activity in project.activities] == [6, 10, 6]
    assert project.activities[1].demand == {"R1": 10, "R3": 5, "R4": 9}
    assert project.links == (rrpkit.Link("1", "3", min_lag=1), rrpkit.Link("2", "3", min_lag=2))


def test_the_command_prints_or_writes_the_project(lab):
    options = ("--activities", 8, "--order-strength", 0.3, "--resources", 2, "--seed", 4)
    options += ("--max-lag-share", 0.5)
    file = lab.folder / "project.json"

    assert lab.cli("generate", file, *options).exit_code == 0

    assert lab.cli("generate", *options).stdout == file.read_text()
    assert rrpkit.read(file) == rrpkit.generate(
        8, order_strength=0.3, resources=2, seed=4, max_lag_share=0.5
    )


@pytest.mark.parametrize(
    ("option", "value", "fault"),
    [
        ("--activities", 0, "at least 1"),
        ("--activities", 10**9, "at most 5,000"),
        ("--resources", 0, "at least 1"),
        ("--order-strength", 1.1, "between 0 and 1"),
        ("--order-strength", "nan", "must be a number"),
        ("--max-lag-share", -1, "must not be negative"),
        ("--alpha", 0.5, "at least 1"),
    ],
)
def test_an_impossible_request_is_refused(lab, option, value, fault):
    result = lab.cli("generate", option, value)

    assert result.exit_code == 2
    assert fault in result.stderr


@pytest.mark.parametrize("size", [1, 2, 17, 120])
def test_a_site_is_sparse_and_has_a_schedule(size):
    for resources, share, scale in itertools.product((1, 5, 12, 30), (0, 1), (1, 7)):
        site = rrpkit.generate(
            size, kind="site", resources=resources, max_lag_share=share, time_scale=scale, seed=size
        )

        assert (len(site.activities), len(site.resources)) == (size, resources)
        assert all(len(activity.demand) <= 3 for activity in site.activities)
        assert sum(link.max_lag is not None for link in site.links) == share * len(site.links)
        assert rrpkit.shortest_duration(site) == site.deadline


def test_a_long_site_has_no_common_unit_of_time():
    site = rrpkit.generate(30, kind="site", time_scale=6)

    assert site.deadline > 300
    assert math.gcd(*(activity.duration for activity in site.activities)) == 1


def test_a_site_keeps_its_own_prices_unless_others_are_given():
    own = rrpkit.generate(30, kind="site")
    given = rrpkit.generate(30, kind="site", procurement_cost=80, cq=0)

    assert len({it.procurement_cost for it in own.resources}) > 6
    assert {(it.procurement_cost, it.renting_cost) for it in given.resources} == {(80, 0)}
    assert (given.activities, given.links) == (own.activities, own.links)


def test_the_command_and_a_study_make_the_same_site(lab):
    site, file = rrpkit.generate(4, kind="site", time_scale=2), lab.folder / "site.json"
    spec = lab.folder / "sites.toml"
    spec.write_text(
        '[[generate]]\nkind = "site"\nactivities = 4\ntime_scale = 2\n[models]\nA = {}\n'
    )

    lab.cli("generate", file, "--kind", "site", "--activities", 4, "--time-scale", 2)

    assert rrpkit.read(file) == site
    faults = Faults(spec)
    assert list(load_cases(read_spec(spec, faults), rrpkit.Registry(), faults).values()) == [site]


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ({"kind": "sight"}, '"dense" or "site"'),
        ({"kind": "site", "order_strength": 0.5}, "Leave out the order strength"),
        ({"time_scale": 2}, 'kind "site"'),
        ({"kind": "site", "time_scale": 0}, "at least 1"),
    ],
)
def test_an_argument_that_does_not_suit_the_kind_is_refused(arguments, fault):
    with pytest.raises(rrpkit.InputError, match=fault):
        rrpkit.generate(**arguments)
