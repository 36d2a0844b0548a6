"""What `solve` makes of methods that are honest, mistaken or interrupted."""

import contextlib
import math
import signal
import time

import attrs
import numpy as np
import pytest

import rrpkit
from rrpkit import (
    Activity,
    DeclinedError,
    InfeasibleError,
    InputError,
    Instance,
    Link,
    Method,
    PluginError,
    Resource,
)

PROJECT = Instance(
    activities=[Activity("a", 1, {"R": 1}), Activity("b", 1, {"R": 1})],
    resources=[Resource("R", 100, 25)],
    links=[Link("a", "b", "SS")],
    deadline=2,
)
TOGETHER, IN_TURN = (0, 0, 0, 1), (0, 0, 1, 2)  # They cost 10 and 6 units of 25.


def solve(*steps, instance=PROJECT, **options):
    """Run a method that offers each schedule, proves each number and calls each function."""

    def run(problem, search):
        for step in steps:
            if callable(step):
                step(search)
            elif isinstance(step, int | float):
                search.prove(step)
            else:
                search.offer(step)

    return rrpkit.solve(instance, method=Method("mine", run), **options)


def raising(error):
    def step(search):
        raise error

    return step


@pytest.mark.parametrize(
    ("steps", "status", "cost", "bound"),
    [
        ((), "unknown", None, 50),
        ((IN_TURN,), "feasible", 150, 50),
        ((IN_TURN, TOGETHER, 5, 3), "feasible", 150, 125),
        ((np.array(IN_TURN), 6), "optimal", 150, 150),
        ((IN_TURN, 6.000000000065), "optimal", 150, 150),
        ((IN_TURN, 5.01), "optimal", 150, 150),
        ((IN_TURN, 5.000000001), "feasible", 150, 125),
        ((IN_TURN, -math.inf), "feasible", 150, 50),
    ],
)
def test_optimal_means_that_the_bound_meets_the_price(steps, status, cost, bound):
    result = solve(*steps)
    assert (result.status, result.cost, result.bound) == (status, cost, bound)


def test_a_float_cannot_prove_a_cost_that_it_cannot_resolve():
    dear = attrs.evolve(PROJECT, resources=[Resource("R", 10**9, "0.01")])
    result = solve(IN_TURN, float(10**11 + 2), instance=dear)
    assert result.status == "feasible"
    assert 0 < result.gap < 1e-5


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([(0, 1, 0, 2)], 'breaks a lag: "b" must start at least 0 periods after "a"'),
        ([(0, 0, 2, 3)], "breaks a lag: the project's end"),
        ([(1, 1, 2, 3)], "breaks a lag"),
        ([(0, 1)], "not 4 whole start times"),
        ([(0, 0, 0.5, 2)], "not 4 whole start times"),
        ([(0, 0, math.nan, 2)], "not 4 whole start times"),
        ([None], "not 4 whole start times"),
        ([IN_TURN, 7], "lower bound 175, but a schedule costs 150"),
        ([7, IN_TURN], "lower bound 175, but a schedule costs 150"),
        ([11], "lower bound 275, but a schedule costs 250"),
        ([math.inf], "a schedule exists"),
        ([math.nan], "a schedule exists"),
        ([raising(InfeasibleError("None."))], ""),
    ],
)
def test_a_wrong_answer_is_an_error_that_names_the_method(steps, message):
    with pytest.raises(PluginError, match=f'The method "mine" .*{message}'):
        solve(*steps)


def test_a_refuted_bound_never_becomes_a_proof_when_its_error_is_lost():
    def offer_as_a_worker_thread_would(search):
        with contextlib.suppress(PluginError):
            search.offer(IN_TURN)

    with pytest.raises(PluginError, match="lower bound 250"):
        solve(TOGETHER, 10, offer_as_a_worker_thread_would)


def test_a_wrong_bound_is_blamed_on_the_helper_that_gave_it():
    helper = Method("helper", lambda problem, search: search.prove(7))
    with pytest.raises(PluginError, match='"helper" claimed'):
        solve(lambda search: search.branch().run(helper), IN_TURN)


def test_a_branch_can_keep_its_bounds_and_its_end_to_itself():
    def explore(search):
        branch = search.branch(share_bounds=False)
        branch.offer(IN_TURN)
        branch.branch().prove(9)
        branch.stop(rrpkit.Stop.MEMORY_LIMIT)

    result = solve(explore)
    assert (result.cost, result.bound, result.stopped_by) == (150, 50, "finished")


def test_ctrl_c_returns_the_best_so_far():
    result = solve(TOGETHER, 4, lambda search: signal.raise_signal(signal.SIGINT), IN_TURN)
    assert (result.status, result.cost, result.bound) == ("feasible", 250, 100)
    assert result.stopped_by == "interrupt"


def wait(search):
    while not search.stopped_by:
        time.sleep(0.001)


def test_a_method_is_told_when_to_stop():
    assert solve(IN_TURN, wait, time_limit=0.02).stopped_by == "time_limit"
    assert solve(IN_TURN, 5, wait, gap=0.2).stopped_by == "gap"
    assert solve(IN_TURN, 6, wait).stopped_by == "finished"


def test_set_up_can_stay_off_the_clock():
    def compile_(search):
        with search.off_the_clock():
            time.sleep(0.2)

    began = time.monotonic()
    seconds = solve(compile_).seconds
    assert 0 <= seconds <= time.monotonic() - began - 0.19


def test_progress_and_history_show_each_improvement():
    seen = []
    result = solve(TOGETHER, TOGETHER, 4, IN_TURN, progress=seen.append)
    for steps in (seen, result.history):
        assert [(it.cost, it.bound) for it in steps] == [(250, None), (250, 100), (150, 100)]


def test_a_known_schedule_is_the_first_incumbent():
    assert solve(TOGETHER, start={"a": 0, "b": 1}).cost == 150


def test_an_infeasible_project_never_reaches_the_method():
    result = solve(raising(AssertionError()), instance=attrs.evolve(PROJECT, deadline=0))
    assert (result.status, result.cost, result.schedule) == ("infeasible", None, ())
    assert "The shortest deadline that works is 1." in result.notes[-1]


def test_a_method_may_decline_with_a_reason():
    with pytest.raises(DeclinedError, match=r'"mine" declines.*No maximal lags'):
        solve(raising(DeclinedError("No maximal lags.")))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
        ({"memory_limit": "4"}, "memory limit"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
        ({"gap": 1}, "gap"),
        ({"relax": True}, '"mine" takes no formulation'),
        ({"instance": "bridge.csv"}, "Expected an Instance"),
        ({"start": [0, 1]}, "`start` must be a dict"),
        ({"solver_options": ["a=b"]}, "`solver_options` must be a dict"),
        ({"progress": True}, "`progress` must be a function"),
        ({"start": {"a": 0}}, "must name each activity"),
        ({"start": {"a": 1, "b": 0}}, "breaks a lag"),
    ],
)
def test_a_wrong_argument_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(**options)


@pytest.mark.parametrize(
    "call",
    [
        rrpkit.analyze,
        rrpkit.shortest_duration,
        rrpkit.tradeoff,
        lambda path: rrpkit.check(path, {}),
        lambda path: rrpkit.write(path, "out.json"),
        lambda path: rrpkit.read_schedule("plan.csv", path),
    ],
)
def test_a_path_in_place_of_a_project_is_named(call):
    with pytest.raises(InputError, match="Expected an Instance"):
        call("bridge.csv")
