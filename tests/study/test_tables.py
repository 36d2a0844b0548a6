"""The tables and figures of a paper, over made-up runs and over real ones."""

import random
import re
import shutil
import statistics
import subprocess
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import rrpkit
from rrpkit.study import Report, Study
from rrpkit.testing import least_cost
from study.made_up_runs import read_csv, store


def root(nodes, before, after, rounds, rows):
    return {
        "nodes": nodes,
        "lp_bound": before,
        "root_bound": after,
        "rounds": rounds,
        "cuts_added": rows,
    }


# Two cases, with the optima 100 and 200, and two seeds of each.
RUNS = {
    "A": [
        (100, 100, 1.0, root(0, 60.0, 80.0, 2, 10)),
        (100, 100, 3.0, root(300, 60.0, 80.0, 2, 10)),
        (200, 200, 7.0, root(1500, 100.0, 200.0, 4, 50)),
        (200, 100, 15.0, root(6300, 100.0, 200.0, 4, 50)),
    ],
    "B": [(100, 100, 3.0, {"nodes": 800})] * 2 + [(250, 150, 10.0, {"nodes": 0})] * 2,
}


def figures(folder, name):
    return {
        row["model"]: [float(it) if it else None for it in [*row.values()][5:]]
        for row in read_csv(folder / f"{name}.csv")
    }


def test_each_table_has_the_figures_that_its_legend_defines(tmp_path):
    store(tmp_path, RUNS, seeds=2)

    Report(tmp_path).write()

    def sgm(values, shift):
        return statistics.geometric_mean(it + shift for it in values) - shift

    time_sd = statistics.mean([statistics.stdev([1, 3]), statistics.stdev([7, 15])])
    expected = {
        "times": [6.5, sgm([1, 3, 7, 15], 1), 15, 0.25],
        "nodes": [2025, sgm([0, 300, 1500, 6300], 100), 100],  # B solved only the first case.
        "root-gaps": [140, 0.45, 0.1],
        "cuts": [3, 30, 0.75],
        "sizes": [1200, 340, 56000],
        "seeds": [statistics.stdev([0, 0.5]) / 2, time_sd, 1, 2],
    }
    for name, values in expected.items():
        assert figures(tmp_path, name)["A"] == pytest.approx(values), name
        assert "| A |" in (tmp_path / f"{name}.md").read_text()
        assert "{A}" in (tmp_path / f"{name}.tex").read_text()
    assert [*figures(tmp_path, "cuts")] == ["A"]
    assert "| 6.5 / 4.7 / 15.0 / 0.25 |" in (tmp_path / "times.md").read_text()


def test_the_last_row_is_over_all_runs_and_not_a_mean_of_means(tmp_path):
    store(tmp_path, {"A": [(1, 1, 1.0), (1, 1, 7.0), (1, 1, 1.0)]}, rows=2)

    Report(tmp_path).write()

    assert "| all |  |  | 3 | 0.00 / 3.0 / 3 |" in (tmp_path / "table.md").read_text()


def test_the_best_are_bold_with_booktabs_but_never_on_fewer_runs(lab):
    quick = [(100, 100, 0.5), None, None, None]
    store(lab.out, RUNS | {"unfinished": quick}, seeds=2)

    lab.cli("study", "report", lab.out)
    assert not re.search("textbf|toprule", (lab.out / "table.tex").read_text())
    lab.cli("study", "report", lab.out, "--booktabs")

    latex = (lab.out / "table.tex").read_text()
    assert r"\toprule" in latex
    assert re.findall(r"textbf{(.*?)}", latex) == ["12.50", "3"]  # A and B tie on time.
    assert 'best">12.50<' in (lab.out / "report.html").read_text()


def test_models_are_chosen_and_ordered_and_the_others_still_judge_them(lab):
    store(lab.out, RUNS | {"C:x=1": RUNS["B"], "C:x=2": RUNS["B"]}, seeds=2)
    paper = lab.folder / "paper" / "tables"

    lab.cli("study", "report", lab.out, "--model", "C", "--model", "B", "--out", paper)

    assert [*figures(paper, "times")] == ["C:x=1", "C:x=2", "B"]
    assert {row["best_cost"] for row in read_csv(paper / "runs.csv")} == {"100", "200"}
    assert "Kept but not shown" not in (paper / "table.md").read_text()
    assert not (lab.out / "table.md").exists()
    assert 'no model "Z"' in lab.cli("study", "report", lab.out, "--model", "Z").stderr


def test_a_case_without_a_schedule_has_no_gap_and_its_proof_counts(tmp_path):
    runs = {"A": [(None, None, 2.0), (100, 100, 1.0)], "B": [(None, 5, 10.0), (100, 90, 10.0)]}
    store(tmp_path, runs)

    report = Report(tmp_path)
    report.write()

    a, b = report.summaries
    assert (a.infeasible, a.proved, a.mean_gap) == (1, 1, 0)
    assert (b.infeasible, b.no_schedule, b.mean_gap) == (0, 0, pytest.approx(0.1))
    assert "0.00 / 1.5 / 1+1" in (tmp_path / "table.md").read_text()
    for kind, ends in (("time", [1, 0]), ("cost", [1, 1]), ("proved", [2, 0])):
        axes = Figure().add_subplot()
        assert report.plot_profile(kind, ax=axes) is axes
        assert [line.get_ydata()[-1] for line in axes.lines] == ends
    with pytest.raises(rrpkit.InputError, match="time, cost, proved"):
        report.plot_profile("times")


def test_real_runs_under_hire_terms_with_separation_and_the_default_solver(tmp_path):
    work = [rrpkit.Activity(it, 2, {"crane": 1, "crew": 1}) for it in "ab"]
    resources = [rrpkit.Resource("crane", 9, 4, rates=[(3, 8)]), rrpkit.Resource("crew", limit=1)]
    tight, loose = (
        rrpkit.Instance(activities=work, resources=resources, deadline=it) for it in (3, 6)
    )
    models = {"cut": {"formulation": "oo", "cuts": "interval:rounds=3"}}
    Study({"instances": [tight, loose], "seeds": 7, "models": models}).run(tmp_path)

    report = Report(tmp_path)
    report.write()

    runs = report.runs_frame()
    assert list(runs.status) == ["infeasible", "optimal"]
    last = runs.iloc[1]
    assert last.lp_bound < last.root_bound <= last.cost == least_cost(loose)
    assert 1 <= last.rounds <= min(3, last.cuts_added)
    assert last.bound_by
    assert {"cost", "bound", "gap", "nodes", "exact", "alpha"} <= {*runs.select_dtypes("number")}
    assert report.summaries_frame().proved.sum() == 1
    for name in ("table.md", "report.tex", "report.html"):
        text = (tmp_path / name).read_text()
        for words in ("Solver: highs (highspy", "Seed: 7", "60 s and 1 thread", "limit, rates"):
            assert words in text
        assert "interval:rounds=3:tolerance=" in text


def test_the_runs_of_the_release_open_whole():
    runs = Report(Path(__file__).parents[1] / "release" / "c05c7cb" / "study").runs_frame()

    milps = runs[runs.model == "OO-LB"]
    assert list(runs.status) == ["optimal"] * 16
    assert milps[["lp_bound", "root_bound", "nodes", "rows", "solver"]].notna().all(axis=None)
    assert runs[["exact", "rounds"]].isna().all(axis=None)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize(("rows", "booktabs"), [(2, False), (6, True), (18, True)])
def test_every_table_of_eight_models_fits_a_page(tmp_path, rows, booktabs):
    dice = random.Random(rows)

    def run():
        milp = root(dice.randrange(99_000), dice.uniform(2e4, 3e4), dice.uniform(3e4, 4e4), 9, 2000)
        return 45_000, dice.choice([45_000, 40_000]), dice.uniform(1, 600), milp

    names = ["SP", "SPC-LB", "OO", "OO-LB", "step-LB", "OO-I:rounds=1", "OO-LB-I:rounds=12", "auto"]
    store(tmp_path, {it: [run() for _ in range(2 * rows)] for it in names}, seeds=2, rows=rows)
    files = Report(tmp_path).write(booktabs=booktabs)
    floats = [
        rf"\begin{{table}}[p]\caption{{A}}\input{{{it.name}}}\end{{table}}"
        for it in files
        if it.suffix == ".tex" and it.stem != "report"
    ]
    packages = r"\usepackage{booktabs}" * booktabs
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}{packages}\begin{{document}}{''.join(floats)}\end{{document}}"
    )

    assert len(floats) == 7
    for name in ("paper.tex", "report.tex"):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
        log = subprocess.check_output(command, cwd=tmp_path).decode(errors="replace")
        assert not re.findall(r"Overfull.*|Float too large.*", log)


def test_a_mean_over_only_some_runs_says_so(tmp_path):
    store(tmp_path, {"A": [RUNS["A"][0], (100, 50, 10.0)], "B": RUNS["A"][:2]})

    Report(tmp_path).write()

    for name, cells in (("cuts", "| 2.0 (1) / 10 / 50.00 | 2.0 / "), ("nodes", "| 0 (1) / ")):
        text = (tmp_path / f"{name}.md").read_text()
        assert cells in text
        assert "only k runs" in text
    assert "only k runs" not in (tmp_path / "sizes.md").read_text()


@pytest.mark.parametrize(("rows", "is_long"), [(2, False), (60, True)])
def test_only_a_table_longer_than_a_page_needs_latex_to_run_twice(tmp_path, rows, is_long):
    store(tmp_path, {"A": [(100, 100, 1.0)] * rows}, rows=rows)

    Report(tmp_path).write()

    assert (r"\begin{longtable}" in (tmp_path / "report.tex").read_text()) == is_long


def test_the_report_names_the_prices_that_its_tables_do_not_show(tmp_path):
    def notes(**settings):
        early = rrpkit.Method(
            "early", lambda problem, search: search.offer(problem.earliest_starts)
        )
        spec = {"generate": {"activities": 2}, "models": {"m": {"method": "early"}}} | settings
        Study(spec, plugins=[early]).run(tmp_path)
        return " ".join(Report(tmp_path).notes)

    assert "The procurement cost is 100 for every resource. The study sets no CQ" in notes(alpha=1)
    text = notes(alpha=1, cq=1, procurement_cost=7)
    assert "procurement cost is 7 " in text
    assert "sets no" not in text
