"""Most runs here are made up and stored directly, so that each figure can be worked out by hand."""

import html
import re
import shutil
import subprocess

import pytest

import rrpkit
from rrpkit.study import Report, Study
from rrpkit.study._comparison.findings import collect
from rrpkit.study._comparison.profiles import profiles_of
from rrpkit.study._store import Store
from study.made_up_runs import read_csv, store

AWKWARD = ["OO_LB & 50%", "=SUM(A1)", "<b>[red]$x$|", "_\\{#}~^ é β 中--\x1b"]


def cells_of(page):
    return " ".join(re.findall(r"<td[^>]*>(.*?)</td>", page))


COLUMNS = {
    "A": [(100, 100, 1.0), (200, 150, 10.0), (None, 50, 10.0), (40, 40, 3.0)],
    "B": [(100, 100, 4.0), (180, 180, 2.0), "no licence", None],
}


def test_the_means_of_an_unfinished_study_with_a_failure_and_a_run_without_a_schedule(tmp_path):
    store(tmp_path, COLUMNS)

    report = Report(tmp_path)

    a, b = report.summaries
    assert (a.planned, a.finished, a.proved, a.no_schedule, a.mean_seconds) == (4, 4, 2, 1, 6)
    assert a.mean_gap == pytest.approx((0.25 + 1) / 4)
    assert a.mean_gap_to_best == pytest.approx((0.1 + 1) / 4)
    assert a.mean_gap_with_schedule == pytest.approx(0.25 / 3)
    assert (b.finished, b.failed, b.proved, b.mean_gap, b.mean_seconds) == (2, 1, 2, 0, 3)
    assert report.alarms == ()
    assert "unfinished: 1 of 8 runs" in " ".join(report.notes)
    assert "B on p2, alpha 1.5, CQ 0.25. no licence" in " ".join(report.notes)


def test_every_output_has_the_figures_and_says_what_the_gap_is(lab):
    lp_bounds = {
        "A": [(None, "80", 1.0), (None, "90", 1.0), (None, "1", 10.0), None],
        "B": [None] * 4,
    }
    store(lab.out, COLUMNS, lp_bounds)

    result = lab.cli("study", "report", lab.out)

    markdown, latex, page = (
        (lab.out / name).read_text("utf-8") for name in ("table.md", "table.tex", "report.html")
    )
    assert result.exit_code == 0
    assert re.search(r"3 +1.5 +0.25 +4 . 31.25 \(1\) +6.0 +2 . 0.00 +3.0 +2/2", result.stdout)
    assert "| 3 | 1.5 | 0.25 | 4 | 31.25 (1) / 6.0 / 2 | 0.00 / 3.0 / 2/2 |" in markdown
    assert r"3 & 1.5 & 0.25 & 4 & 31.25 (1) & 6.0 & 2 & 0.00 & 3.0 & 2/2 \\" in latex
    for text in (result.stdout, markdown, latex, page):
        assert "(cost - bound) / cost" in text
        assert "gap of 100%" in text
    assert "31.25 (1) 6.0 2" in cells_of(page)
    assert "27.50 (1) 6.0 2" in cells_of(page)
    assert "1,200 340 56,000" in cells_of(page)
    assert "85.0 (2) 35.00 35.00" in cells_of(
        page
    )  # 80 of 100 and 90 of 180; the third was cut off.
    assert "Performance profile: time to proof" in page
    assert "Cases proved over time" in page
    assert not re.search(r"<script|<link|src=|href=\"[^#]|url\([^#]", page)
    assert [row["mean_gap"] for row in read_csv(lab.out / "table.csv")] == ["0.3125", "0.0"]
    runs = [[*row.values()][:8] for row in read_csv(lab.out / "runs.csv")]
    assert len(runs) == 7
    assert runs[2] == ["p1", "1.5", "0.25", "A", "feasible", "200", "150", "10.0"]
    assert runs[5] == ["p2", "1.5", "0.25", "B", "failed", "", "", ""]
    assert (
        (lab.out / "runs.csv").read_text().startswith("instance,alpha,cq,model,status,cost,bound,")
    )
    assert [row["lp_bound"] for row in read_csv(lab.out / "runs.csv")[:5:2]] == ["80", "90", ""]
    assert "27.50 (1)" in lab.cli("study", "report", lab.out, "--best-bound").stdout


def test_profiles_compare_the_cases_that_all_begun_models_have_tried(tmp_path):
    store(tmp_path, COLUMNS | {"not begun": [None] * 4})

    profiles = profiles_of(collect(Store(tmp_path)))

    assert profiles.cases == 3
    assert profiles.seconds == {"A": [1], "B": [2, 4]}
    assert profiles.time_ratios == {"A": [1], "B": [1, 4]}
    assert profiles.excess_costs == {"A": [0, pytest.approx(100 / 9)], "B": [0, 0]}


@pytest.mark.parametrize(
    "outcome", [None, "failed", (None, None, 0.0), (0, 0, 0.0), (None, 5, 10.0)], ids=str
)
def test_a_study_with_next_to_nothing_in_it_has_a_report(tmp_path, outcome):
    store(tmp_path, {"A": [outcome]})

    report = Report(tmp_path)

    assert all(path.stat().st_size for path in report.write())
    assert report.summaries[0].mean_gap == {(0, 0, 0.0): 0, (None, 5, 10.0): 1}.get(outcome)


@pytest.mark.parametrize(
    ("wrong", "right", "words"),
    [
        ((110, 110, 1.0), (100, 100, 1.0), 'the optimum 110, but "right" proved the optimum 100'),
        ((120, 101, 10.0), (100, 90, 10.0), 'the lower bound 101, but "right" found the cost 100'),
        ((None, 101, 10.0), (100, 90, 10.0), "the lower bound 101"),
        ((None, None, 1.0), (100, 90, 10.0), 'that no schedule exists, but "right" found the cost'),
    ],
)
def test_a_bound_above_another_models_cost_raises_the_alarm(lab, wrong, right, words):
    store(lab.out, {"wrong": [wrong], "right": [right]})

    result = lab.cli("study", "report", lab.out)

    assert result.exit_code == 1
    assert f'ALARM: The models disagree on p0, alpha 1.5, CQ 0.25: "wrong" proved {words}' in (
        result.stderr
    )
    for name in ("table.md", "table.tex", "report.tex", "report.html"):
        assert "Alarm" in (lab.out / name).read_text("utf-8")
    blamed, other = Report(lab.out).summaries
    assert (blamed.refuted, blamed.proved, blamed.mean_gap) == (1, 0, None)
    assert other.mean_gap_to_best == other.mean_gap


def test_an_lp_bound_raises_the_alarm_only_beyond_rounding(tmp_path):
    runs = {"A": [(46850, 46850, 1.0)] * 2}
    store(tmp_path, runs, {"A": [(None, "46850.000000000065", 1.0), (None, "46851", 1.0)]})

    (alarm,) = Report(tmp_path).alarms

    assert 'p1, alpha 1.5, CQ 0.25: "A" proved the LP bound 46,851' in alarm


def test_a_study_catches_an_invalid_cut(lab):
    def start_at_once(model, problem, terms):
        for i in problem.activities:
            model.add_constr(terms.start(i) <= problem.earliest_starts[i])

    lab.spec.write_text(
        "alpha = 3\nlp_bounds = false\n"
        "[[generate]]\nactivities = 2\nresources = 1\norder_strength = 0\n"
        "[models]\nsound = { formulation = 'step' }\nhasty = { formulation = 'step', cuts = 'now' }"
    )
    Study(lab.spec, plugins=[rrpkit.Cut("now", start_at_once)]).run(lab.out)

    (alarm,) = Report(lab.out).alarms

    assert '"hasty" is wrong' in alarm


def test_names_stay_text_and_a_narrow_terminal_cuts_off_no_figure(lab, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    store(lab.out, {name: [(100, 90 + at, 10.0)] for at, name in enumerate(AWKWARD)})

    shown = lab.cli("study", "report", lab.out).stdout

    page = (lab.out / "report.html").read_text("utf-8")
    for name in (it.replace("\x1b", r"\x1b") for it in AWKWARD):
        assert name in shown
        assert html.unescape(page).count(name) >= 2
        assert f"> {html.escape(name)}</text>" in page
    assert not re.search("<b>|<i>|\x1b", page + shown.replace("<b>", "").replace("<i>", ""))
    assert re.findall(r"(\d+)\.00 +10\.0 +0", shown) == ["10", "9", "8", "7"]
    assert read_csv(lab.out / "runs.csv")[1]["model"] == "'=SUM(A1)"
    assert r"| \<b\>\[red\]\$x\$\| |" in (lab.out / "table.md").read_text("utf-8")
    assert r"{OO\_LB \& 50\%}" in (lab.out / "table.tex").read_text("utf-8")


@pytest.mark.filterwarnings("ignore:No installed font")
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles_alone_and_within_a_paper(tmp_path):
    store(tmp_path, {name: [(100 + at, 100 + at, 1.0), "a_b"] for at, name in enumerate(AWKWARD)})
    Report(tmp_path).write()
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{table}\end{document}"
    )

    for name in ("report.tex", "paper.tex"):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stdout.decode(errors="replace")
