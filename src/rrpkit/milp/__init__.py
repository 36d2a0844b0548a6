"""MILPs: what formulations fill, cuts extend and solvers take.

    formulation:  build(model: mip.Model, problem: Problem) -> Terms
    cut:          add(model: mip.Model, problem: Problem, terms: Terms) -> None
                  separate(model, problem, terms, lp: LpSolution) -> None
    solver:       solve(program: Program, job: Job) -> None

`build` runs the first two and gives a `Milp`, whose `program` any solver takes.
"""

from rrpkit.milp._build import DEFAULT_FORMULATION, Milp, build
from rrpkit.milp._export import lp_text, mps_text
from rrpkit.milp._hire_rows import Renting, add_renting
from rrpkit.milp._isolation import CrashError, reusing_processes, run_isolated
from rrpkit.milp._job import Job
from rrpkit.milp._program import Program
from rrpkit.milp._recorder import MAX_NONZEROS, check_size, implied_integer, implied_upper
from rrpkit.milp._relaxation import LpBound, Relaxation
from rrpkit.milp._separation import LpSolution, Root
from rrpkit.milp._terms import Terms

__all__ = [
    "DEFAULT_FORMULATION",
    "MAX_NONZEROS",
    "CrashError",
    "Job",
    "LpBound",
    "LpSolution",
    "Milp",
    "Program",
    "Relaxation",
    "Renting",
    "Root",
    "Terms",
    "add_renting",
    "build",
    "check_size",
    "implied_integer",
    "implied_upper",
    "lp_text",
    "mps_text",
    "reusing_processes",
    "run_isolated",
]
