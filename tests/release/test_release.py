"""What was written against a release keeps working, and what it stored opens whole."""

import ast
import json
import re
import shutil
from pathlib import Path

import attrs
import pytest
import typer

import generated
import rrpkit
from release import released_program
from release.released_program import COMMANDS, FOOTBRIDGE
from rrpkit._cli import app
from rrpkit.study import Report, Study

RELEASE = Path(__file__).parent / "c05c7cb"
FREE_TO_DIFFER = {"seconds", "build_seconds", "history", "nodes", "notes", "objective"}
"""Timings and wording. Of several cheapest schedules, any may be given."""


def stored(name):
    return json.loads((RELEASE / name).read_text(encoding="utf-8"))


def test_the_released_program_and_its_plugins_give_the_same_answers(tmp_path):
    assert released_program.use_the_library(tmp_path) == stored("answers.json")


@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_a_stored_project_opens_whole(extension):
    project = rrpkit.read(RELEASE / f"project.{extension}")
    assert set(project.links) == set(FOOTBRIDGE.links)  # A sheet lists them by successor.
    assert attrs.evolve(project, links=FOOTBRIDGE.links) == FOOTBRIDGE


@pytest.mark.parametrize("extension", ["csv", "sch"])
def test_a_stored_project_without_prices_has_the_same_schedules(extension):
    prices = {"procurement_cost": [900, 75], "renting_cost": ["240.5", 20]}
    project = rrpkit.read(RELEASE / f"project.{extension}", deadline=15, **prices)
    read, original = rrpkit.Problem(project), rrpkit.Problem(FOOTBRIDGE)
    assert (read.durations, read.demands) == (original.durations, original.demands)
    assert (read.distances[:-1, :-1] == original.distances[:-1, :-1]).all()


def test_a_project_without_hire_terms_is_still_written_as_it_was(tmp_path):
    rrpkit.write(FOOTBRIDGE, tmp_path / "project.json")
    assert (tmp_path / "project.json").read_bytes() == (RELEASE / "project.json").read_bytes()


@pytest.mark.parametrize("name", ["schedule.csv", "schedule.xlsx", "result.json"])
def test_a_stored_schedule_has_its_stored_cost(name):
    verdict = rrpkit.check(FOOTBRIDGE, rrpkit.read_schedule(RELEASE / name, FOOTBRIDGE))
    assert (verdict.violations, verdict.cost) == ((), stored("result.json")["cost"])


def lost(old, new, *, values=True, path=""):
    """Yield the places at which new JSON lacks a key or a value of the old."""
    if isinstance(old, dict):
        for key, value in old.items():
            compares = values and key not in FREE_TO_DIFFER
            if key in new:
                yield from lost(value, new[key], values=compares, path=f"{path}/{key}")
            else:
                yield f"{path}/{key}"
    elif isinstance(old, list) and (len(old) == len(new) or not values):
        for pair in zip(old, new, strict=False):
            yield from lost(*pair, values=values, path=path)
    elif values and old != new:
        yield path


@pytest.mark.parametrize("name", COMMANDS)
def test_a_released_command_prints_all_that_it_did(name):
    old, new = stored(name), json.loads(released_program.command(COMMANDS[name], RELEASE))
    assert not list(lost(old, new, values=False))
    if "solve" in COMMANDS[name]:
        old = {key: old[key] for key in old.keys() - {"schedule", "rentals", "procurement", "rent"}}
    assert not list(lost(old, new))


def test_a_loss_is_noticed():
    assert list(lost({"a": [{"b": 1, "c": 2}]}, {"a": [{"b": 0}]})) == ["/a/b", "/a/c"]


def test_a_stored_study_has_nothing_left_to_do_and_gives_its_report(tmp_path):
    folder = shutil.copytree(RELEASE / "study", tmp_path / "study")
    plan = Study(RELEASE / "study.toml").plan(folder)
    assert attrs.astuple(plan) == (16, 4, 0, 0)
    Study(RELEASE / "study.toml").run(folder)
    for run in (RELEASE / "study" / "runs").iterdir():
        assert (folder / "runs" / run.name).read_bytes() == run.read_bytes()
    assert Report(folder).write()


def by_name(lines):
    return {line.partition("(")[0]: "".join(line.partition("(")[1:]) for line in lines.splitlines()}


def parameters(signature):
    """Return each parameter's position, or None, and its default, or None."""
    text = re.sub(r"<([\w.]+): .*?>", r"\1", signature)  # The member of an enum.
    given = ast.parse(f"def f{text or '()'}: pass").body[0].args
    positional = [*given.posonlyargs, *given.args]
    defaults = [None] * (len(positional) - len(given.defaults)) + given.defaults
    places = [*range(len(positional)), *[None] * len(given.kwonlyargs)]
    each = zip(positional + given.kwonlyargs, places, defaults + given.kw_defaults, strict=True)
    return {it.arg: (place, default and ast.unparse(default)) for it, place, default in each}


def breaks_callers(old, new):
    old, new = parameters(old), parameters(new)
    for name, (place, default) in old.items():
        if name not in new or place not in (None, new[name][0]):
            return True
        if default not in (None, new[name][1]) and new[name][1] != "None":  # It stands for the old.
            return True
    return any(default is None for name, (_, default) in new.items() if name not in old)


def test_every_released_name_takes_the_arguments_that_it_did():
    old, new = by_name((RELEASE / "public_api.txt").read_text()), by_name(generated.public_api())
    assert not [it for it in old if it not in new or breaks_callers(old[it], new[it])]


@pytest.mark.parametrize("new", ["(a)", "(b=1, a=0)", "(a, b=2)", "(a, b=1, *, c)", "(a, *, b=1)"])
def test_a_break_is_noticed(new):
    assert breaks_callers("(a, b=1)", new)
    assert not breaks_callers("(a, b=1)", "(a=0, b=1, c=2)")


def test_every_released_flag_is_still_there():
    for line in (RELEASE / "flags.txt").read_text().splitlines():
        words, _, flags = line.partition(":")
        command = typer.main.get_command(app)
        for word in words.split():
            command = command.commands[word]
        assert {flag for it in command.params for flag in it.opts} >= set(flags.split())
