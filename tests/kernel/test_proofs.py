"""Who proved a bound, how surely, and what becomes of a false claim."""

from fractions import Fraction

import attrs
import pytest

import rrpkit
from rrpkit import HIRE_TERMS, Activity, Instance, Method, PluginError, Resource

TOGETHER, APART = (0, 0, 0, 4), (0, 0, 2, 4)  # They cost 24 and 14.
PROJECT = Instance(
    activities=[Activity("a", 2, {"R": 1}), Activity("b", 2, {"R": 1})],
    resources=[Resource("R", 10, 1)],
    deadline=4,
)
LIMITED = PROJECT.with_resource("R", limit=1)


def method(*steps, name="mine"):
    return Method(name, lambda _, search: [step(search) for step in steps], handles=HIRE_TERMS)


def solve(*steps, project=PROJECT, **options):
    return rrpkit.solve(project, method=method(*steps), **options)


def offer(starts):
    return lambda search: search.offer(starts)


def prove(bound, **how):
    return lambda search: search.prove(bound, **how)


def rule_out(search):
    search.prove_infeasible('The limit of "R" is too low.')


def untrusted(*steps):
    return lambda search: search.branch(trusted=False).run(method(*steps, name="helper"))


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([], (4, "rrpkit", True)),
        ([prove(9)], (9, "mine", True)),
        ([prove(Fraction(9 * 10**9 + 1, 10**9))], (10, "mine", True)),
        ([prove(9.0, by="solver", exact=True)], (9, "solver", False)),
        ([prove(9, exact=False)], (9, "mine", False)),
        ([prove(9.0, by="solver"), prove(9), prove(9.0, by="solver")], (9, "mine", True)),
        ([prove(9), untrusted(prove(10.0))], (10, "helper", False)),
    ],
)
def test_a_result_says_who_proved_its_bound_and_how(steps, expected):
    record = solve(*steps).to_dict()
    assert (record["bound"], record["bound_by"], record["exact"]) == expected


@pytest.mark.parametrize(
    "steps",
    [
        [untrusted(prove(20)), offer(APART)],
        [offer(APART), untrusted(prove(13), prove(20), prove(14))],
        [offer(APART), untrusted(prove(14), offer((0, 0, 3, 4)))],
        [untrusted(rule_out), offer(APART)],
    ],
)
@pytest.mark.parametrize("project", [PROJECT, LIMITED])
def test_a_helper_that_is_caught_costs_only_its_own_bounds(steps, project):
    result = solve(prove(9), *steps, project=project)
    assert (result.status, result.cost, result.bound) == ("feasible", 14, 9)
    assert max(it.bound or 0 for it in result.history) == 9
    (warning,) = result.warnings
    assert 'The method "helper"' in warning


def test_infeasible_needs_a_proof_and_no_schedule_against_it():
    tight = Instance(activities=LIMITED.activities, resources=LIMITED.resources, deadline=3)
    proved = solve(rule_out, project=tight)
    assert (proved.status, proved.bound, proved.bound_by) == ("infeasible", None, "mine")
    assert proved.notes == ('The limit of "R" is too low.',)
    open_ = solve(lambda search: search.offer_near_miss((0, 0, 1, 3)), project=tight)
    assert (open_.status, open_.excess, open_.earliest_excess) == ("unknown", 1, 2)
    with pytest.raises(PluginError, match="no schedule exists, but one was found"):
        solve(rule_out, offer(APART), project=LIMITED)


def test_a_schedule_over_a_limit_is_refused():
    with pytest.raises(PluginError, match='breaks the limit of "R"'):
        solve(offer(TOGETHER), project=LIMITED)
    with pytest.raises(rrpkit.InputError, match='breaks the limit of "R"'):
        solve(project=LIMITED, start={"a": 0, "b": 0})


def test_a_method_never_sees_terms_that_it_does_not_declare():
    partly = Method("old", lambda *_: pytest.fail("It ran."), handles="owned")
    with pytest.raises(rrpkit.DeclinedError, match=r'"old" declines.*handles limit'):
        rrpkit.solve(LIMITED, method=partly)


def test_a_cut_for_linear_rent_declines_however_short_the_time():
    with pytest.raises(rrpkit.DeclinedError, match=r'cut "old".*handles limit'):
        rrpkit.solve(LIMITED, cuts=rrpkit.Cut("old", print), time_limit=0.001)


def test_a_search_aside_keeps_its_findings_to_itself():
    def look_aside(search):
        aside = search.aside(rrpkit.Problem(PROJECT).only([]))
        assert aside.offer(TOGETHER) == 0

    assert solve(look_aside).cost is None


def test_an_earlier_result_is_a_start_and_becomes_frames():
    result = solve(start=solve(offer(APART)))
    assert list(result.schedule_frame()["start"]) == [0, 2]
    assert result.rentals_frame()["cost"].dtype == float
    assert result.rentals_frame()["cost"].sum() == 14


def test_a_notebook_shows_warnings_first_and_keeps_names_as_text():
    project = Instance(
        activities=[Activity("<b>a", 2, {"R": 1})],
        resources=[Resource("R", 1000, 1, rates=[(5, 4)])],
        notes=["Read well.", "Warning: <i>Row 3."],
    )
    shown = solve(offer((0, 0, 2)), project=project)._repr_html_()
    assert shown.index("&lt;i&gt;Row 3.") < shown.index("cost 1,002") < shown.index("&lt;b&gt;a")
    assert "<td>&lt;b&gt;a</td><td>2</td><td>1 x R</td>" in project._repr_html_()


def test_an_error_about_another_problem_is_no_proof():
    def try_a_tighter_deadline(_):
        rrpkit.Problem(attrs.evolve(LIMITED, deadline=1))

    with pytest.raises(PluginError, match=r'"mine" raised InfeasibleError.*deadline 1'):
        solve(try_a_tighter_deadline, project=LIMITED)
    result = solve(untrusted(try_a_tighter_deadline), project=LIMITED)
    assert (result.status, len(result.warnings)) == ("unknown", 1)


def test_an_endless_bound_is_no_proof_either():
    with pytest.raises(PluginError, match="only `prove_infeasible`"):
        solve(prove(float("inf")), project=LIMITED)


def test_infeasible_always_ends_with_a_reason():
    steps = (lambda search: search.note("A remark."), lambda search: search.prove_infeasible(""))
    result = solve(*steps, project=attrs.evolve(LIMITED, deadline=3))
    assert result.notes == ("A remark.", "No schedule keeps the limits.")


def test_under_limits_the_shortest_deadline_is_not_said_to_work():
    (reason,) = solve(project=attrs.evolve(LIMITED, deadline=1)).notes
    assert reason.endswith("The links need a deadline of 2, and the limits may need more.")
