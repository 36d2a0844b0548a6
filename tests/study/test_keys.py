"""A run is reused if, and only if, all that decides its answer is the same."""

import json
import os
import subprocess
import sys
from functools import partial

import attrs
import numpy as np
import pytest

import rrpkit
from rrpkit.study import Report, Study
from rrpkit.study._design import instance_hash

SIZE = 1
PROJECT = rrpkit.Instance(
    activities=[rrpkit.Activity("a", 3, {"R": 2}), rrpkit.Activity("b", 3, {"R": 1})],
    resources=[rrpkit.Resource("R", 10, 2)],
    deadline=7,
    calendar=rrpkit.Calendar("2027-03-01"),
)


def sized(problem, search, size=1, rule=None):
    search.note(f"size {size}")
    search.offer(problem.earliest_starts)


def first(size, problem, search):
    sized(problem, search, size)


def reads_a_global(problem, search):
    sized(problem, search, SIZE)


def closure(size):
    return lambda problem, search: sized(problem, search, size)


def with_default(value):
    def run(problem, search, size=value):
        search.offer(problem.earliest_starts)

    return run


def with_constant(size):
    return eval(f"lambda problem, search: sized(problem, search, {size})")


@attrs.define
class Sized:
    size: int

    def __call__(self, problem, search):
        sized(problem, search, self.size)

    def run(self, problem, search):
        self(problem, search)


def study(function=sized, **model):
    spec = {"instances": [PROJECT], "models": {"m": model or {"method": "f"}}}
    return Study(spec, plugins=[rrpkit.Method("f", function)])


def keys(study):
    return [cell.key for cell in study._design_after(None).cells()]


def notes_in(folder):
    runs = (json.loads(it.read_text()) for it in folder.glob("runs/*.json"))
    return sorted(run["result"]["notes"][-1] for run in runs)


def test_another_value_is_another_run_and_the_old_one_counts_again(tmp_path):
    done = [study(partial(sized, size=it)).run(tmp_path).done for it in (1, 3, 3, 1)]

    assert done == [1, 1, 0, 0]
    assert notes_in(tmp_path) == ["size 1", "size 3"]


@pytest.mark.parametrize(
    "make",
    [
        lambda it: partial(first, it),
        lambda it: partial(sized, size=[it]),
        lambda it: partial(sized, size=np.arange(2000) == 1000 + it),
        lambda it: partial(sized, size=Sized(it)),
        lambda it: partial(sized, size={1: 1, 3: "1"}[it]),
        lambda it: partial(sized, rule={1: min, 3: max}[it]),
        lambda it: partial(sized, rule=with_constant(it)),
        lambda it: with_default((it, 2)),
        lambda it: Sized(it).run,
        with_default,
        with_constant,
        closure,
        Sized,
    ],
)
def test_a_value_counts_however_the_function_got_it(make):
    assert keys(study(make(1))) == keys(study(make(1))) != keys(study(make(3)))


def test_a_global_counts_as_it_is_when_the_study_runs(monkeypatch):
    made = study(reads_a_global)
    before = keys(made)
    monkeypatch.setitem(globals(), "SIZE", 3)

    assert keys(made) != before


def test_each_of_a_cuts_two_functions_counts():
    def add(model, problem, terms, size=1): ...
    def separate(model, problem, terms, lp, size=1): ...

    def key(size):
        cut = rrpkit.Cut("c", partial(add, size=size), separate=separate)
        return keys(Study({"instances": PROJECT, "models": {"m": {"cuts": "c"}}}, plugins=[cut]))

    assert key(2) != key(3)


def test_all_spellings_of_the_same_values_are_one_run():
    def key(cut, **more):
        return keys(study(cuts=cut, **more))

    rounds = rrpkit.Registry().get(rrpkit.Cut, "interval").defaults()["rounds"]
    assert key("interval") == key(f"interval:rounds={rounds}") != key("interval:rounds=77")
    assert (
        key("interval:rounds=2:tolerance=0.01")
        == key("interval:tolerance=1e-2:rounds=02")
        == key("interval:rounds=2", parameters={"interval": {"tolerance": 0.01}})
        == key("interval", parameters={"interval.rounds": 2, "interval.tolerance": 0.01})
    )
    assert keys(study(method="f:size=3")) == keys(study(partial(sized, size=3)))


def test_a_key_is_the_same_in_every_process_and_wherever_the_code_stands(tmp_path):
    program = (
        "import functools, rrpkit.study\n"
        "def f(problem, search, names): return problem in {'x', 'y', 'z'}\n"
        "f = rrpkit.Method('f', functools.partial(f, names={'a', 'b', 'c', 'd'}))\n"
        "spec = {'generate': {'activities': 2}, 'models': {'m': {'method': 'f'}}}\n"
        "print(next(rrpkit.study.Study(spec, plugins=[f])._design_after(None).cells()).key)"
    )

    def key(seed):
        script = tmp_path / f"script{seed}.py"
        script.write_text("# A comment\n" * seed + program)
        environment = os.environ | {"PYTHONHASHSEED": str(seed)}
        return subprocess.check_output([sys.executable, script], env=environment)

    assert key(1) == key(2)


def test_runs_without_parameters_count_for_the_bare_plugin_and_only_as_it_first_was(tmp_path):
    bare = study(with_default(1))
    released = bare._design.to_dict()
    del released["spellings"], released["assumed"]
    (tmp_path / "study.json").write_text(json.dumps({"format": 1} | released))

    bare.run(tmp_path)

    assert [it.stem for it in tmp_path.glob("runs/*")] == [next(bare._design.cells()).key]
    assert bare.plan(tmp_path).to_do == 0
    for other in (with_default(3), partial(with_default(1), size=1), closure(1)):
        assert study(other).plan(tmp_path).to_do == 1


def test_a_list_of_values_makes_a_model_of_each_and_they_outlast_their_plugin(lab):
    models = {"m": {"method": "f", "parameters": {"f": {"size": (2, 4), "rule": "x"}}}}
    spec = {"instances": [PROJECT], "models": models | {"other": {"method": "early"}}}

    Study(spec, models="m", plugins=[rrpkit.Method("f", sized)]).run(lab.out)
    assert notes_in(lab.out) == ["size 2", "size 4"]
    Study(spec, models="other").run(lab.out)

    finished = [(it.model, it.finished) for it in Report(lab.out).summaries]
    assert finished == [("m:size=2", 1), ("m:size=4", 1), ("other", 1)]


def test_further_methods_and_the_warm_starts_count_with_their_parameters():
    models = [{"with": "f"}, {"with": "f:size=2"}, {"warm_start": "f"}, {"warm_start": "f:size=2"}]
    models += [{"warm_start": True}, {"method": "auto"}]

    assert len({keys(study(**model))[0] for model in models}) == 6
    assert keys(study(closure(1), warm_start="f")) != keys(study(closure(2), warm_start="f"))


def test_each_hire_term_counts():
    changes = [{}, {"owned": 1}, {"limit": 2}, {"limit": 3}, {"minimum_hire": 2}]
    changes += [{"rates": [it]} for it in ((5, 7), (5, 8), (4, 7))] + [{"billing": "calendar"}]
    changes += [{"rates": [(5, 7)], "renting_cost": None}]
    changes += [{"limit": 2, "renting_cost": None, "procurement_cost": None}]

    hashes = {instance_hash(PROJECT.with_resource("R", **it)) for it in changes}

    assert len(hashes) == len(changes)


def test_the_calendar_counts_only_where_it_changes_the_bill():
    def hashed(project, *calendar, **more):
        return instance_hash(attrs.evolve(project, calendar=rrpkit.Calendar(*calendar, **more)))

    billed = PROJECT.with_resource("R", billing="calendar")
    assert hashed(PROJECT, "2027-03-03") == instance_hash(attrs.evolve(PROJECT, calendar=None))
    assert hashed(billed, "2027-03-08", holidays=["2027-12-24"]) == instance_hash(billed)
    assert hashed(billed, "2027-03-03") != instance_hash(billed)
    assert hashed(billed, "2027-03-01", holidays=["2027-03-09"]) != instance_hash(billed)
