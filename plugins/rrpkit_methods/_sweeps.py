"""The method `sweep`: whichever of the two sweeps the project's terms call for."""

from rrpkit import Problem, Search
from rrpkit_methods._hire import method as under_terms
from rrpkit_methods._sweep import method as linear


def run(problem: Problem, search: Search) -> None:
    """Sweep with the leaner labels of linear rent, unless the project has hire terms."""
    (under_terms if problem.hire_terms else linear).run(problem, search)
