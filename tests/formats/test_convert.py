import shlex
from collections import Counter
from itertools import pairwise

import attrs
import openpyxl
import pytest
from typer.testing import CliRunner

import rrpkit
from rrpkit import Activity, Calendar, Instance, Link, Milestone, Resource
from rrpkit._cli import app
from rrpkit.testing import least_cost, tiny_projects

NAMES = ["=SUM(A1)", "2", "1", "T1", "Total", "[end]", "a, b; c", "1FS+2", "#N/A", "-", "'=x"]
NAMES += ['say "hi"', "two\nlines", "bell\x07", "_x0041_", "Name", "days", "1,500", "起重机"]
RESOURCES = [
    "Duration",
    "crane",
    "Crane",
    "Cost",
    "Demand: x",
    "@pump",
    "Lift (large)",
    "Total",
    "7",
]

AWKWARD = Instance(
    name="=1+1",
    deadline=90,
    calendar=Calendar("2027-03-06", "Sun-Thu"),
    resources=[Resource(name, "123456789012345678.123456789", "1.125") for name in RESOURCES],
    activities=[
        Activity(
            name, i % 4, {RESOURCES[i % 8]: i}, release=i % 3 or None, due=80 if i % 2 else None
        )
        for i, name in enumerate(NAMES)
    ],
    links=[
        *(Link(a, b, "SF", -2, 9) for a, b in pairwise(NAMES)),
        Link(Milestone.START, "2", "SS", 1, 30),
        Link("1", Milestone.START, "SS", -40),
        Link("Total", Milestone.END, "FF", None, 70),
        Link(Milestone.END, "[end]", "FS", None, None),
    ],
)


def assert_same(copy, original):
    assert Counter(copy.links) == Counter(original.links)
    assert attrs.evolve(copy, links=original.links) == original


@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_json_and_xlsx_hold_everything(tmp_path, registry, example, extension):
    path = tmp_path / f"copy.{extension}"
    tiny = [attrs.evolve(it, name="Tiny", deadline=it.deadline or 40) for it in tiny_projects(15)]
    for original in (AWKWARD, example, *tiny):
        assert rrpkit.write(original, path, registry=registry) == []
        assert_same(rrpkit.read(path, registry=registry), original)


def test_no_name_becomes_a_formula(tmp_path):
    rrpkit.write(AWKWARD, tmp_path / "copy.xlsx")
    book = openpyxl.load_workbook(tmp_path / "copy.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= set("snd")
    rrpkit.write(AWKWARD, tmp_path / "copy.csv")
    assert ",'=SUM(A1)," in (tmp_path / "copy.csv").read_text("utf-8")


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def restored(original, path):
    """Write a project, and read it back with the options that the notes name."""
    notes = rrpkit.write(original, path)
    options = shlex.split(notes[0].partition("read it with")[2])
    assert run("convert", path, path.with_suffix(".json"), *options).exit_code == 0
    return rrpkit.read(path.with_suffix(".json"))


def test_the_options_named_for_a_csv_file_restore_it(tmp_path):
    copy = restored(AWKWARD, tmp_path / "copy.csv")
    assert_same(attrs.evolve(copy, name=AWKWARD.name), AWKWARD)


def test_the_options_named_for_a_sch_file_restore_the_optimum(tmp_path):
    for original in tiny_projects(15, seed=1):
        assert least_cost(restored(original, tmp_path / "copy.sch")) == least_cost(original)


@pytest.mark.parametrize("header", ["3 2 0 0", "3 2 0 0 14"])
def test_a_sch_file_keeps_its_arcs_deadline_and_prices(tmp_path, read, benchmarks, header):
    original = read("p.sch", benchmarks["sch"].replace("3 2 0 0", header))
    rrpkit.write(original, tmp_path / "copy.sch")
    copy = rrpkit.read(tmp_path / "copy.sch")
    assert set(rrpkit.Problem(copy).arcs) == set(rrpkit.Problem(original).arcs)
    assert (copy.activities, copy.resources) == (original.activities, original.resources)


def test_the_command_says_what_is_lost(tmp_path, examples):
    outcome = run("convert", examples / "pumping-station.json", tmp_path / "copy.sch")
    assert outcome.exit_code == 0
    assert "--deadline 45 --procurement-cost 520,1450,260,180" in outcome.stderr
    assert "cannot hold names" in outcome.stderr


@pytest.mark.parametrize(
    ("out", "cause"), [("p.sch", "is an input"), ("p.sm", "can be written as .csv, .json")]
)
def test_the_command_refuses_a_bad_output(save, benchmarks, out, cause):
    path = save("p.sch", benchmarks["sch"])
    outcome = run("convert", path, path.with_name(out))
    assert outcome.exit_code == 2
    assert cause in outcome.stderr
    assert [it.read_text() for it in path.parent.iterdir()] == [benchmarks["sch"]]
