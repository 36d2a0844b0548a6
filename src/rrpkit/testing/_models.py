"""The checks for formulations and cuts.

The right optimum is weak evidence: most projects have several cheapest schedules, so a row that
cuts off one of them goes unnoticed. These checks also hold the model to one schedule after another.
"""

import functools
from collections.abc import Iterable

from rrpkit._instance import Instance
from rrpkit._plugins import Cut, Formulation, Solver
from rrpkit._registry import Registry
from rrpkit.testing._probe import TRUSTED_SOLVER, Probe
from rrpkit.testing._shrinking import Projects, hold_to, require


def check_formulation(
    formulation: str | Formulation, *, projects: Projects = 60, keeps_every_schedule: bool = True
) -> None:
    """Check that a model has the right optimum, allows only feasible schedules and has true terms.

    It must also allow each feasible schedule at its true cost. Turn `keeps_every_schedule` off for
    a model that leaves some out on purpose, to break symmetry for instance.
    """
    __tracebackhide__ = True
    registry = Registry()
    plugin, solver = registry.get(Formulation, formulation), registry.get(Solver, TRUSTED_SOLVER)

    def check(project: Instance) -> None:
        probe = Probe(project, plugin, (), solver)
        probe.has_the_optimum()
        probe.allows_nothing_else()
        if keeps_every_schedule:
            probe.prices_schedules()

    hold_to(check, projects, f'The formulation "{plugin.name}"')


def check_cut(
    cut: str | Cut,
    *,
    formulations: Iterable[str | Formulation] = ("step", "oo"),
    projects: Projects = 60,
    keeps_every_schedule: bool = True,
) -> None:
    """Check that a cut keeps the optimum, and neither excludes a schedule nor makes it dearer.

    Turn `keeps_every_schedule` off for a dominance rule, which only has to keep the optimum.
    """
    __tracebackhide__ = True
    registry = Registry()
    plugin, solver = registry.get(Cut, cut), registry.get(Solver, TRUSTED_SOLVER)

    def check(formulation: Formulation, project: Instance) -> None:
        probe = Probe(project, formulation, [plugin], solver)
        probe.has_the_optimum()
        if keeps_every_schedule:
            probe.prices_schedules()

    hosts = [registry.get(Formulation, formulation) for formulation in formulations]
    require(hosts, "A cut needs a formulation to be checked on.")
    projects = projects if isinstance(projects, int) else list(projects)
    for host in hosts:
        subject = f'The cut "{plugin.name}" on the formulation "{host.name}"'
        hold_to(functools.partial(check, host), projects, subject)
