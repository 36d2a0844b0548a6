import shutil
from decimal import Decimal

import numpy as np
import pytest

import rrpkit
from rrpkit.study import Plan, Study

MODELS = "[models]\na = { method = 'early' }\n"
CUT = "[models.b]\ncuts = 'interval'\nparameters."
PROJECTS = "[[generate]]\nactivities = 3\n"


def test_a_dry_run_counts_the_runs_and_their_longest_time_and_writes_nothing(lab):
    lab.write("early", count=5, head="alpha = [1, 2]\ncq = [0.1, 0.5]\nseeds = [1, 2, 3]")
    with lab.spec.open("a") as spec:
        spec.write("milp = { formulation = 'oo', time_limit = 600 }")

    result = lab.run("--dry-run")

    assert result.exit_code == 0
    assert "120 runs and 20 LP relaxations" in result.stdout
    assert "14 h 20 min with 1 job" in result.stdout  # 60 x 60 s + 80 x 600 s
    assert Study(lab.spec).plan(jobs=200).longest_seconds == 600
    assert not lab.out.exists()
    assert not lab.calls()


def test_all_faults_are_reported_at_once_before_anything_runs(lab):
    (lab.folder / "empty.sch").touch()
    lab.spec.write_text(
        "instances = ['empty.sch', 'none/*.sch']\ntimelimit = 5\ncq = ['high']\n"
        f"{PROJECTS}order_strength = 2\n{MODELS}"
        "b = { formulation = 'oox' }\nc = { method = 'early', cuts = ['lb'] }\n"
        "d = { solvr = 'cbc' }"
    )

    result = lab.run()

    assert result.exit_code == 2
    for fault in (
        'no key "timelimit". Did you mean "time_limit"?',
        '"cq" must be a number',
        'No file matches "none/*.sch"',
        "empty.sch",
        "order strength must be between 0 and 1",
        'model "b": There is no formulation "oox"',
        'model "c": The method "early" takes no formulation',
        'model "d": There is no key "solvr"',
    ):
        assert fault in result.stderr
    assert not lab.out.exists()


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "No instances"),
        (PROJECTS, "No models"),
        ("alpha = [1,", "not valid TOML"),
        (f"alpha = []\n{PROJECTS}{MODELS}", '"alpha" is empty'),
        (f"alpha = [1, 1.0]\n{PROJECTS}{MODELS}", "lists a value twice"),
        (f"alpha = 0.9\n{PROJECTS}{MODELS}", "must be at least 1"),
        (f"cq = nan\n{PROJECTS}{MODELS}", "must be a number"),
        (f"cq = -1\n{PROJECTS}{MODELS}", "must not be negative"),
        (f"time_limit = 0\n{PROJECTS}{MODELS}", "time limit must be a number above 0"),
        (f"time_limit = true\n{PROJECTS}{MODELS}", "must be a number"),
        (f"threads = 0\n{PROJECTS}{MODELS}", "at least 1"),
        (f"seeds = [-1]\n{PROJECTS}{MODELS}", "seed must be at least 0"),
        (f"{PROJECTS}count = 0\n{MODELS}", '"count" must be at least 1'),
        (f"{PROJECTS}{PROJECTS}{MODELS}", "twice"),
        (f"[[generate]]\ncount = 1\n{MODELS}", "Give the size"),
        (f"{PROJECTS}{MODELS}time_limit = 5", "go above [models]"),
        (f"{PROJECTS}{MODELS}b = {{ gap = 5 }}", "gap must be"),
        (f"{PROJECTS}{MODELS}b = {{ warm_start = 'earl' }}", 'Did you mean "early"'),
        (f"{PROJECTS}{MODELS}b = {{ warm_start = 1 }}", "true, false or a method's name"),
        (f"{PROJECTS}{MODELS}b = {{ method = 'early', with = 'noisy' }}", 'methods to "auto"'),
        (f"{PROJECTS}{MODELS}{CUT}rounds = 1", "Name the plugin and its parameter"),
        (f"{PROJECTS}{MODELS}{CUT}lb.rounds = 1", "which the model does not name"),
        (f"{PROJECTS}{MODELS}{CUT}interval.round = 1", 'Did you mean "rounds"'),
        (f"{PROJECTS}{MODELS}{CUT}interval.rounds = []", "a list of values"),
        (f"{PROJECTS}{MODELS}{CUT}interval.rounds = [1, 1]", "lists a value twice"),
        (f"{PROJECTS}{MODELS}{CUT}interval.rounds = [1, 'x']", "takes a whole number"),
        (f"capacities = true\n{PROJECTS}{MODELS}", "is for files"),
        (f"{PROJECTS}{MODELS}b = {{ solver = '' }}", "is empty"),
        (f"{PROJECTS}{MODELS}b = {{ solver = 'highs', solver_options = {{ x = 1 }} }}", '"x"'),
    ],
)
def test_a_fault_names_the_spec_and_the_cause(lab, text, fault):
    lab.spec.write_text(text)

    with pytest.raises(rrpkit.InputError) as raised:
        Study(lab.spec)

    assert str(raised.value).startswith(str(lab.spec))
    assert fault in str(raised.value)


def test_a_model_that_is_not_chosen_need_not_be_installed(lab):
    lab.write("early", later="not-yet-written")

    assert lab.run("--dry-run").exit_code == 2
    assert "2 runs" in lab.run("--dry-run", "--model", "early").stdout
    assert 'Did you mean "early"?' in lab.run("--dry-run", "--model", "Early").stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_are_found_from_the_spec_and_taken_once(lab, encoding):
    for seed, name in enumerate(["a.json", "b [old].json"]):
        rrpkit.write(rrpkit.generate(3, seed=seed), lab.folder / name)
    text = f"instances = ['b [old].json', '*.json', './a.json']\r\n{MODELS}"
    lab.spec.write_bytes(text.encode(encoding))

    assert Study(lab.spec).plan() == Plan(runs=2, relaxations=0, to_do=2, longest_seconds=120)


def test_a_dict_means_what_the_file_means(lab):
    project = rrpkit.generate(3)
    rrpkit.write(project, file := lab.folder / "a.json")
    lab.spec.write_text(
        f"instances = 'a.json'\nalpha = [1, 1.5]\ncq = 0.1\nseeds = [0, 1]\n{MODELS}"
    )
    lab.run()
    spec = {"alpha": np.array([1, 1.5]), "cq": Decimal("0.1"), "seeds": range(2)}
    spec["models"] = {"a": {"method": "early"}}

    for instances in (file, (project,)):
        assert Study(spec | {"instances": instances}).plan(lab.out) == Plan(
            runs=4, relaxations=0, to_do=0, longest_seconds=0
        )
    spec["models"]["b"] = {"cuts": [rrpkit.Cut("mine", print)]}
    with pytest.raises(rrpkit.InputError, match=r'The spec, model "b".*Write "mine".*plugins='):
        Study(spec | {"instances": file})


def test_hire_terms_come_from_files_beside_the_spec(lab):
    rrpkit.write(rrpkit.generate(3, resources=1, alpha=2), lab.folder / "a.json")
    name = rrpkit.read(lab.folder / "a.json").resources[0].name
    (lab.folder / "quote.csv").write_text(
        f"Resource,Procurement cost,Day rate,Week rate,Billing\n{name},50,10,40,calendar\n"
    )
    (lab.folder / "off.txt").write_text("2027-03-02\n")
    head = "resources = 'quote.csv'\nstart_date = 2027-03-01\nholidays = 'off.txt'\ncq = 0.5"
    lab.spec.write_text(f"instances = 'a.json'\n{head}\n{MODELS}")

    ((case, project),) = Study(lab.spec)._instances.items()

    assert case.terms == ("calendar_billing", "rates")
    assert str(project.calendar.first_day(1)) == "2027-03-03"
    assert "CQ sets only the day rate" in case.warnings[-1]


def test_wrong_arguments_are_refused(lab):
    lab.write("early")
    for result, fault in (
        (lab.cli("study", "run", lab.spec), "--out"),
        (lab.cli("study", "run", lab.folder / "none.toml", "--dry-run"), "none.toml"),
        (lab.cli("study", "run", lab.spec, "--out", lab.spec), "is a file"),
        (lab.cli("study", "report", lab.folder), "holds no study"),
        (lab.run("--jobs", 0), "at least 1"),
        (lab.run("--jobs", 2, "--scheduler", "unused"), "not both"),
    ):
        assert result.exit_code == 2
        assert fault in result.stderr


def test_the_quick_example_needs_no_files_and_cannot_take_over_two_minutes(root):
    plan = Study(root / "examples" / "quick-study.toml").plan()

    assert plan.relaxations
    assert 0 < plan.longest_seconds <= 120


def test_the_papers_example_is_its_whole_design(root, shared, tmp_path):
    for name in ("ubo10", "ubo20"):
        shutil.copytree(shared / "instances" / name, tmp_path / name)
    spec = shutil.copy(root / "examples" / "paper.toml", tmp_path)

    assert Study(spec).plan().runs == 2 * 30 * 3 * 3 * 4
