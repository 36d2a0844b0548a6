import pytest

import rrpkit
from rrpkit import Activity, Instance, Link, Resource
from rrpkit.milp import build, reusing_processes


@pytest.fixture(scope="session")
def project():
    """Small enough to enumerate, with a maximal lag, a milestone and prices that do not divide."""
    return Instance(
        activities=[
            Activity("dig", 2, {"crane": 2, "pump": 1}),
            Activity("pour", 3, {"crane": 1, "pump": 3}),
            Activity("survey", 0, {"crane": 9}),
            Activity("lift", 2, {"crane": 3}),
            Activity("drain", 1, {"pump": 2}, release=1),
        ],
        resources=[Resource("crane", 10, "3.5"), Resource("pump", 7, 2)],
        links=[
            Link("dig", "survey", max_lag=1),
            Link("survey", "pour", min_lag=1, max_lag=2),
            Link("dig", "lift", "SS", min_lag=-1, max_lag=4),
        ],
        deadline=8,
    )


@pytest.fixture(scope="session")
def hard_project():
    """No solver proves it within seconds."""
    return Instance(
        activities=[
            Activity(f"task {i}", 2 + i * 5 % 7, {"crane": 1 + i * 3 % 8, "pump": 1 + i * 7 % 9})
            for i in range(14)
        ],
        resources=[Resource("crane", 100, 25), Resource("pump", 100, 25)],
        deadline=30,
    )


@pytest.fixture(scope="module")
def shared_processes():
    with reusing_processes():
        yield


@pytest.fixture(scope="session")
def model_of():
    registry = rrpkit.Registry()

    def model_of(instance, formulation, cuts=()):
        cuts = [registry.get(rrpkit.Cut, cut) for cut in cuts]
        return build(rrpkit.Problem(instance), registry.get(rrpkit.Formulation, formulation), cuts)

    return model_of
