"""The checks of `rrpkit.testing` against plugins with one known fault each."""

import contextlib
import functools
import itertools
import json
import os

import attrs
import pytest

import rrpkit
from rrpkit import (
    Cut,
    DeclinedError,
    Format,
    Formulation,
    InfeasibleError,
    InputError,
    Method,
    Milestone,
    Registry,
    Solver,
)
from rrpkit.milp import Terms
from rrpkit.testing import (
    check_cut,
    check_format,
    check_formulation,
    check_method,
    check_solver,
    least_cost,
    schedules,
    tiny_projects,
)

get = Registry().get


def smallest_failure(check, plugin, message, **options):
    """Return the project that the failure shows, built from the message as a reader would."""
    with pytest.raises(AssertionError, match=message) as failure:
        check(plugin, **options)
    return eval(str(failure.value).rpartition("\n\n")[2], vars(rrpkit).copy())


def oo_with_limit(sign):
    """OO with the rows (2.5) as in the paper. It prints the limit K with the sign +1."""

    def build(model, problem):
        terms = get(Formulation, "oo").build(model, problem)
        mu, p, deadline = terms.in_progress, problem.durations, problem.deadline
        for (i, j, d), t in itertools.product(problem.arcs, range(deadline + 1)):
            if d < 0 and p[i] and p[j]:
                limit, rest = (deadline - t + sign * p[i] + d) // p[i], (deadline - t + d) % p[i]
                model += sum(mu(i, deadline - n * p[i] - rest) for n in range(limit + 1)) <= (
                    1 - mu(j, t)
                )
        return terms

    return Formulation("oo-2.5", build)


def test_the_printed_limit_of_2_5_is_caught():
    project = smallest_failure(check_formulation, oo_with_limit(+1), "excludes|optimum|no solution")
    assert (len(project.activities), len(project.links)) == (2, 1)
    check_formulation(oo_with_limit(-1), projects=[project, *tiny_projects(10)])


def test_an_lb1_that_counts_durations_of_0_is_caught():
    def add(model, problem, terms):
        for k, resource in enumerate(problem.instance.resources):
            demands = [it.demand.get(resource.name, 0) for it in problem.instance.activities]
            model += terms.procured(k) >= max(demands)

    project = smallest_failure(check_cut, Cut("lb1", add), "optimum|charges|no solution")
    assert [it.duration for it in project.activities] == [0]


def test_a_cut_is_caught_although_it_keeps_every_optimum():
    def pin_what_takes_no_time_and_has_no_link(model, problem, terms):
        linked = {end for it in problem.instance.links for end in (it.predecessor, it.successor)}
        for i, activity in enumerate(problem.instance.activities, start=1):
            if not activity.duration and activity.name not in linked:
                model += terms.start(i) == problem.earliest_starts[i]

    cut = Cut("dominance", pin_what_takes_no_time_and_has_no_link)
    smallest_failure(check_cut, cut, "excludes the feasible schedule")
    check_cut(cut, formulations=["step"], projects=30, keeps_every_schedule=False)


def test_a_formulation_that_forgets_maximal_lags_is_caught():
    def build(model, problem):
        forgetful = rrpkit.Problem(problem.instance)
        forgetful.arcs = tuple(arc for arc in problem.arcs if arc.lag >= 0)
        return get(Formulation, "step").build(model, forgetful)

    smallest_failure(check_formulation, Formulation("lax", build), "allows .* infeasible")


def test_a_term_that_would_mislead_cuts_is_caught():
    def build(model, problem):
        terms = get(Formulation, "step").build(model, problem)
        return Terms(
            problem,
            started_by=terms.started_by,
            needed=lambda k, t: terms.needed(k, t + 1),
            procured=terms.procured,
        )

    smallest_failure(check_formulation, Formulation("late", build), r"terms\.needed\(0, \d\) is 0")


def test_a_plugin_that_declines_everything_does_not_pass():
    def decline(*arguments):
        raise DeclinedError("Not today.")

    with pytest.raises(AssertionError, match=r"checked on no project.*Not today"):
        check_cut(Cut("shy", decline), projects=3)


def test_a_cut_that_returns_its_rows_does_not_pass():
    cut = Cut("idle", lambda model, problem, terms: [terms.procured(0) >= 1000])
    with pytest.raises(AssertionError, match="changed no model"):
        check_cut(cut, formulations="step", projects=3)


def test_a_plugin_is_not_blamed_for_a_project_without_a_schedule():
    rushed = rrpkit.Instance(activities=[rrpkit.Activity("A", 3)], resources=[], deadline=1)
    with pytest.raises(InputError, match="has no schedule"):
        check_cut("lb1", projects=[rushed])


def test_a_solver_that_raises_or_dies_is_named():
    def misspelt(program, job):
        return program.matrix

    with pytest.raises(AssertionError, match=r'"raw" fails. It raised AttributeError') as failure:
        check_solver(Solver("raw", misspelt), projects=1)
    assert "in misspelt" in failure.value.__notes__[0]
    with pytest.raises(AssertionError, match=r'"frail" crashed.*status 3'):
        check_solver(Solver("frail", lambda program, job: os._exit(3)), projects=1)


def forgetting(**fields):
    return lambda program, job: get(Solver, "highs").solve(attrs.evolve(program, **fields), job)


def deaf_to_options(program, job):
    job.options = {}
    get(Solver, "highs").solve(program, job)


def silent_when_infeasible(program, job):
    with contextlib.suppress(InfeasibleError):
        get(Solver, "highs").solve(program, job)


@pytest.mark.parametrize(
    ("solve", "message"),
    [
        (forgetting(offset=0.0), "best bound"),
        (deaf_to_options, "no_such_option"),
        (silent_when_infeasible, "InfeasibleError"),
    ],
)
def test_a_faulty_solver_is_caught(solve, message):
    smallest_failure(check_solver, Solver("faulty", solve), message, formulations=["step"])


def enumerate_all(problem, search, margin=0):
    """Exact, unless it passes over what beats a schedule that it was given by only `margin`."""
    known = search.cost
    for starts in schedules(problem.instance):
        if known is None or problem.cost(starts) < known - margin:
            search.offer(starts)
    search.prove(search.cost)


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (lambda problem, search: None, "no schedule"),
        (lambda problem, search: search.offer(problem.earliest_starts), "It ended at cost"),
        (lambda problem, search: search.prove(search.offer(problem.earliest_starts)), "the bound"),
        (functools.partial(enumerate_all, margin=1), "the bound .* began with the schedule"),
    ],
)
def test_a_faulty_method_is_caught(run, message):
    smallest_failure(check_method, Method("faulty", run), message, exact=True)


def test_a_sound_method_passes():
    check_method(Method("all", enumerate_all), exact=True, projects=10)


def test_a_format_that_loses_links_is_caught():
    native = get(Format, "json")
    lossy = attrs.evolve(native, write=lambda it: native.write(attrs.evolve(it, links=())))
    assert len(smallest_failure(check_format, lossy, "other schedules").links) == 1


def test_a_format_that_claims_the_extension_of_another_is_caught():
    rival = attrs.evolve(get(Format, "json"), name="rival", extensions=[".rival", ".txt"])
    with pytest.raises(AssertionError, match=r'claims \.txt, as "csv" does'):
        check_format(rival, projects=1)


def test_a_writer_that_returns_no_notes_is_told_so():
    native = get(Format, "json")
    bare = attrs.evolve(native, write=lambda it: native.write(it)[0])
    smallest_failure(check_format, bare, "must return bytes and a list of notes", projects=1)


def test_a_format_that_reads_a_damaged_file_as_nothing_is_caught(root):
    def read(path, options):
        with contextlib.suppress(InputError):
            return get(Format, "json").read(path, options)

    sample = str(root / "examples" / "pumping-station.json")
    with pytest.raises(AssertionError, match="gave None and raised no InputError"):
        check_format(Format("mute", ".json", read), samples=sample)


def test_a_format_that_crashes_on_damage_is_caught(root):
    def read(path, options):
        json.loads(path.read_bytes())
        return get(Format, "json").read(path, options)

    with pytest.raises(AssertionError, match=r"JSONDecodeError.* not an InputError"):
        check_format(
            Format("raw", (".json",), read), samples=[root / "examples" / "pumping-station.json"]
        )


def test_the_default_projects_have_every_awkward_trait():
    projects = tiny_projects(60)
    activities = [it for project in projects for it in project.activities]
    links = [it for project in projects for it in project.links]
    prices = [(it.procurement_cost, it.renting_cost) for p in projects for it in p.resources]
    assert all(least_cost(project) is not None for project in projects)
    assert any(it.demand and not it.duration for it in activities)
    assert any(it.release for it in activities)
    assert any(it.due for it in activities)
    assert {it.type for it in links if it.max_lag is not None} == {"FS", "SS", "FF", "SF"}
    assert {it.predecessor for it in links} & {it.successor for it in links} > set(Milestone)
    assert any(fee and not rent for fee, rent in prices)
    assert any(rent and not fee for fee, rent in prices)
    assert any(rent > fee > 0 for fee, rent in prices)
    assert any(fee > rent > 0 and fee % rent for fee, rent in prices)
    assert any(rent % 1 for _, rent in prices)
