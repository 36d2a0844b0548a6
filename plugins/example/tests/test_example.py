import rrpkit
from rrpkit import Activity, Instance, Link, Resource
from rrpkit.testing import check_cut, check_formulation


def test_compact():
    check_formulation("compact")


def test_overlap():
    check_cut("overlap", formulations=["compact", "oo"])


def test_pairs():
    check_cut("pairs:rows=2", formulations=["compact"])


def test_overlap_raises_the_bound_where_the_cuts_of_the_paper_cannot():
    lift = Instance(
        activities=[Activity("lift", 2, {"crane": 1}), Activity("steady", 2, {"crane": 1})],
        resources=[Resource("crane", 100, 1)],
        links=[Link("lift", "steady", "SS", max_lag=1)],
        deadline=10,
    )
    paper, ours = (rrpkit.solve(lift, cuts=[cut], relax=True).bound for cut in ("lb", "overlap"))
    assert round(paper) == 104
    assert round(ours) == 204
