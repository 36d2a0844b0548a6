"""Files that others made, against the answers that come with them."""

import csv

import pytest

import rrpkit

FOOTBRIDGE_COSTS = {30: 41_092, 33: 38_049, 36: 37_490, 40: 36_890, 60: 36_890}


def test_the_footbridge_has_its_known_costs(shared):
    for deadline, cost in FOOTBRIDGE_COSTS.items():
        result = rrpkit.solve(rrpkit.read(shared / "inputs/footbridge.json", deadline=deadline))
        assert (result.status, result.cost) == ("optimal", cost)


@pytest.mark.parametrize(
    ("plan", "prices", "note"),
    [
        ("footbridge.csv", "prices.csv", "the shortest one, 30"),
        ("footbridge-export.csv", "prices.csv", 'unused: "% Complete", "Notes"'),
        ("footbridge-excel.csv", "prices-excel.csv", "cp1252"),
    ],
)
def test_each_table_is_the_same_footbridge(shared, plan, prices, note):
    folder = shared / "inputs"
    instance = rrpkit.read(folder / plan, resources=folder / prices)
    native = rrpkit.read(folder / "footbridge.json", deadline=30)
    ours, theirs = rrpkit.Problem(instance), rrpkit.Problem(native)
    assert set(ours.arcs) == set(theirs.arcs)
    assert (ours.durations, ours.demands) == (theirs.durations, theirs.demands)
    assert ours.money(ours.cost(ours.earliest_starts)) == 41_208
    assert [(it.procurement_cost, it.renting_cost) for it in instance.resources] == [
        (it.procurement_cost, it.renting_cost) for it in native.resources
    ]
    assert instance.activities[-1].name == "Railings, façade"
    assert note in " ".join(instance.notes)


def test_the_conflict_is_named(shared):
    with pytest.raises(rrpkit.InfeasibleError, match="Dig north pit -> Piles north -> Abutment"):
        rrpkit.Problem(rrpkit.read(shared / "inputs/conflict.json"))


@pytest.mark.parametrize("name", ["PSP1.SCH", "pat1.rcp", "rip1.sch"])
def test_other_benchmarks_have_their_known_costs(shared, name):
    with (shared / "reference/other.csv").open() as file:
        known = next(row for row in csv.DictReader(file) if row["instance"] == f"other/{name}")
    instance = rrpkit.read(shared / "instances/other" / name, deadline=known["deadline"])
    result = rrpkit.solve(instance)
    assert (result.status, result.cost) == ("optimal", int(known["cost"]))


def test_a_psplib_file_has_the_length_that_it_states(shared):
    instance = rrpkit.read(shared / "instances/other/j301_1.sm")
    assert (len(instance.activities), len(instance.resources), instance.deadline) == (30, 4, 38)


def test_no_arc_of_a_benchmark_is_changed(shared):
    for path in sorted((shared / "instances/ubo20").glob("*.sch")):
        arcs = set(rrpkit.Problem(rrpkit.read(path)).arcs)
        for line in path.read_text().splitlines()[1:23]:
            tail, _, count, *rest = (int(word.strip("[]")) for word in line.split())
            assert {(tail, rest[k], rest[count + k]) for k in range(count)} <= arcs
