import hashlib

import highspy
import mip
import pytest
from typer.testing import CliRunner

import rrpkit
from rrpkit._cli import app
from rrpkit.milp import lp_text, mps_text
from rrpkit.testing import least_cost


@pytest.fixture
def source(project, tmp_path):
    rrpkit.write(project, path := tmp_path / "project.json")
    return path


def export(*args):
    return CliRunner().invoke(app, ["export", *map(str, args)])


def read_by_highs(path):
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs


@pytest.mark.parametrize("suffix", [".lp", ".MPS"])
@pytest.mark.parametrize("formulation", ["sp", "spc", "oo", "step"])
def test_highs_finds_the_same_optimum_in_money(project, source, formulation, suffix):
    path = source.with_suffix(suffix)
    assert export(source, path, "--formulation", formulation, "--cuts", "lb1,z").exit_code == 0
    highs = read_by_highs(path)
    assert highs.getObjectiveValue() == pytest.approx(float(least_cost(project)))
    assert {"lb1_0", "cover_1_3"} <= set(highs.getLp().row_names_)
    assert "a_0_2" in highs.getLp().col_names_


@pytest.mark.parametrize(("suffix", "text_of"), [(".lp", lp_text), (".mps", mps_text)])
def test_awkward_names_bounds_and_a_constant_survive(project, model_of, tmp_path, suffix, text_of):
    def awkward(model, problem, terms):
        for name in ("x[1, 2]", "x[1, 2]", "2nd", "e5", "End", "free", "inflow", "größe", "cost"):
            free = model.add_var(name, lb=-mip.INF, obj=1, var_type=mip.INTEGER)
            model += free >= -2.5, name
        model.add_var(lb=-mip.INF, ub=-1, obj=-1)
        model.add_var("fixed", lb=0.25, ub=0.25, obj=4)
        model.add_var("unused")
        model.objective += 100

    milp = model_of(project, "step", [rrpkit.Cut("awkward", awkward)])
    (path := tmp_path / f"model{suffix}").write_text(text_of(milp.program))
    highs = read_by_highs(path)
    expected = least_cost(project) / milp.problem.unit + 9 * -2 + 1 + 1 + 100
    assert highs.getObjectiveValue() == pytest.approx(float(expected))
    assert (highs.getNumCol(), highs.getNumRow()) == (milp.size.variables + 1, milp.size.rows)


@pytest.mark.parametrize(
    ("name", "options", "status", "message"),
    [
        ("model.txt", [], 2, ".lp or .mps"),
        ("missing/model.lp", [], 2, "no folder"),
        ("model.lp", ["--formulation", "ooo"], 2, 'Did you mean "oo"?'),
        ("model.lp", ["--deadline", "2"], 1, "shortest deadline"),
    ],
)
def test_mistakes_are_explained_and_write_nothing(source, name, options, status, message):
    result = export(source, source.parent / name, *options)
    assert (result.exit_code, list(source.parent.iterdir())) == (status, [source])
    assert message in result.stderr


@pytest.mark.parametrize(
    ("formulation", "digest"),
    [
        ("sp", "2155fff24bb3d0b4"),
        ("spc", "8342cef71cdee600"),
        ("oo", "8d9128015e30e5d1"),
        ("step", "6b5d5f84b5e9eef1"),
    ],
)
def test_with_linear_rent_the_models_are_those_of_the_release(
    project, model_of, formulation, digest
):
    """The digests are of the LP files that c05c7cb wrote."""
    milp = model_of(project, formulation, ["lb"])
    text = lp_text(milp.program, milp.problem.unit)
    assert hashlib.sha256(text.encode()).hexdigest().startswith(digest)


def test_the_strengthened_model_is_written(project, source, model_of):
    path = source.with_suffix(".lp")
    result = export(source, path, "--cuts", "interval:rounds=1")
    added = model_of(project, "step", ["interval:rounds=1"]).strengthened().root.cuts_added
    run = rrpkit.solve(project, cuts="interval:rounds=1", relax=True).milp
    assert f"from {run.lp_bound:,.2f} to {run.root_bound:,.2f}." in result.output
    assert f"added {added} rows in 1 round." in result.output
    highs = read_by_highs(path)
    assert sum(name.startswith("interval_") for name in highs.getLp().row_names_) == added
    assert highs.getObjectiveValue() == pytest.approx(float(least_cost(project)))


def test_rounds_that_end_early_say_why(source, monkeypatch):
    def absurd(model, problem, terms, lp):
        model += terms.start(1) >= problem.deadline + 1

    registry = rrpkit.Registry(rrpkit.Cut("absurd", separate=absurd))
    monkeypatch.setattr(rrpkit, "Registry", lambda: registry)
    path = source.with_suffix(".lp")

    wrong = export(source, path, "--cuts", "absurd").output
    hurried = export(source, path, "--cuts", "interval", "--time-limit", 0).output

    assert ("A row is wrong" in wrong, "cut short" in wrong) == (True, False)
    assert ("A row is wrong" in hurried, "cut short" in hurried) == (False, True)
