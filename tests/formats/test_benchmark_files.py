import pytest

import rrpkit
from rrpkit import Activity, Link, Milestone

KINDS = ["sch", "rcp", "sm"]


def test_every_arc_of_a_sch_file_reaches_the_problem(read, benchmarks):
    instance = read("p.sch", benchmarks["sch"])
    arcs = {(0, 1, 0), (0, 2, 1), (1, 3, 4), (2, 3, 2), (2, 0, -6), (3, 4, 5), (3, 1, -7)}
    assert arcs <= set(rrpkit.Problem(instance).arcs)
    assert instance.activities[1] == Activity("2", 2, {"R1": 1, "R2": 3})
    assert instance.deadline == 9


def test_a_fifth_header_field_is_the_deadline_and_makes_the_last_line_prices(read, benchmarks):
    instance = read("p.sch", benchmarks["sch"].replace("3 2 0 0", "3 2 0 0 14"))
    assert instance.deadline == 14
    assert instance.resources == (rrpkit.Resource("R1", 5, 0), rrpkit.Resource("R2", 6, 0))
    assert instance.notes == ()


def test_psplib_and_patterson_files_keep_their_job_numbers(read, benchmarks):
    instance = read("p.sm", benchmarks["sm"])
    assert instance == read("p.rcp", benchmarks["rcp"])
    assert [(it.name, it.duration) for it in instance.activities] == [("2", 4), ("3", 2), ("4", 3)]
    assert {Link("3", "4"), Link("4", Milestone.END)} < set(instance.links)


def test_patterson_successors_may_run_over_lines(read, benchmarks):
    wrapped = benchmarks["rcp"].replace("2 2 3\n", "2 2\n   3\n")
    assert read("p.rcp", wrapped) == read("p.rcp", benchmarks["rcp"])


@pytest.mark.parametrize("kind", KINDS)
def test_ignored_capacities_are_mentioned_once(read, benchmarks, kind):
    assert sum("capacities" in note for note in read(f"p.{kind}", benchmarks[kind]).notes) == 1


@pytest.mark.parametrize("kind", KINDS)
def test_the_way_of_saving_does_not_matter(read, benchmarks, kind):
    text = benchmarks[kind]
    clean = read(f"p.{kind}", text)
    for content in (
        text.encode("utf-16"),
        text.encode("utf-8-sig"),
        text.replace("\n", "\r"),
        text.replace("\n", " \r\n\r\n").replace(" ", "\t "),
        text.replace(" 3", " 3.0").lower().rstrip(),
    ):
        assert read(f"p.{kind.upper()}", content) == clean


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_cut_off_anywhere_gets_one_line(read, faults, benchmarks, kind):
    text = benchmarks[kind].rstrip()
    for length in range(len(text)):
        (fault,) = faults(read, f"p.{kind}", text[:length])
        assert fault.startswith(f"p.{kind}, line ")


@pytest.mark.parametrize(
    ("kind", "old", "new", "fault"),
    [
        ("sch", "1 1 1 3 [4]", "1 1 1 9 [4]", "line 3: the successor 9 is not a node"),
        ("sch", "1 1 1 3 [4]", "1 1 2 3 [4]", "line 3: expected 4 numbers"),
        ("sch", "1 1 1 3 [4]", "1 3 1 3 [4]", "line 3: node 1 has 3 modes, and multi-mode"),
        ("sch", "1 1 4 2 0", "1 1 -4 2 0", 'line 8: The duration of "1" must be at least 0'),
        ("sch", "1 1 4 2 0", "1 1 4.5 2 0", 'line 8: "4.5" is not a whole number'),
        ("sch", "4 1 0 0 0", "4 1 2 0 0", "line 11: node 4 is the project's end"),
        ("sch", "3 2 0 0", "4 2 0 0", "line 7: expected the successors of node 5"),
        ("sch", "3 2 0 0", "3 3 0 0", "line 7: expected 3 numbers"),
        ("sch", "3 2 0 0", "5001 2 0 0", "line 1: 5,001 activities: the limit"),
        ("sch", "3 2 0 0", "3 2 0 0 100001", "line 1: the deadline must be 0 to 100,000"),
        ("sch", "5 6\n", "5 6\n7\n", "line 13: nothing may follow"),
        ("rcp", "5 2\n", "5 201\n", "line 1: 201 resources: the limit"),
        ("sm", "  2 1 1 4", "  2 3 1 4", "line 15: node 2 has 3 modes, and multi-mode"),
        ("sm", "0 N", "2 N", "line 6: only renewable resources"),
    ],
)
def test_an_inconsistent_file_gets_one_line(read, faults, benchmarks, kind, old, new, fault):
    (line,) = faults(read, f"p.{kind}", benchmarks[kind].replace(old, new, 1))
    assert line.startswith(f"p.{kind}, {fault}")


def test_a_multi_mode_file_is_refused_by_name(read, faults, benchmarks):
    assert "multi-mode" in faults(read, "p.mm", benchmarks["sm"])[0]


def test_a_missing_file_gets_one_line(faults, tmp_path):
    (fault,) = faults(rrpkit.read, tmp_path / "gone.sch")
    assert fault.startswith("gone.sch: No such file")


def test_a_price_table_applies_to_a_benchmark_too(read, save, benchmarks):
    prices = save("prices.csv", "Resource,Procurement cost,Rent\nr2,7,1.5\n")
    instance = read("p.sch", benchmarks["sch"], resources=prices)
    assert instance.resources == (rrpkit.Resource("R1", 100, 25), rrpkit.Resource("R2", 7, 1.5))
