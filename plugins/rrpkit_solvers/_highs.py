"""HiGHS, called directly because python-mip cannot load current versions of it."""

from typing import Any

import highspy
import numpy as np

from rrpkit import InfeasibleError, InputError
from rrpkit.milp import Job, Program
from rrpkit_solvers._unsafe_options import HIGHS_TOLERANCES, HIGHS_UNSAFE, vet

Status = highspy.HighsModelStatus

_LIMITS = (
    Status.kTimeLimit,
    Status.kIterationLimit,
    Status.kSolutionLimit,
    Status.kObjectiveTarget,
    Status.kObjectiveBound,
    Status.kInterrupt,
)


def solve(program: Program, job: Job) -> None:
    # HiGHS keeps one pool of threads for the process, and fails if a later run wants another size.
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", job.verbose)
    _load(highs, program)
    if program.integer.any():
        _branch_and_cut(highs, job)
    else:
        _solve_lp(highs, job)


def _branch_and_cut(highs: highspy.Highs, job: Job) -> None:
    _configure(highs, job)
    if job.start is not None:
        highs.setSolution(len(job.start), np.arange(len(job.start), dtype=np.int32), job.start)
    highs.cbMipImprovingSolution += lambda event: job.report(values=event.data_out.mip_solution)
    highs.cbMipInterrupt += lambda event: _on_progress(event, job)
    status = _run(highs)
    if status != Status.kOptimal and status not in _LIMITS:
        raise RuntimeError(f"HiGHS ended with the status {highs.modelStatusToString(status)}")
    info = highs.getInfo()
    is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = highs.getSolution().col_value if is_feasible else None
    job.report(values=values, bound=_bound(info), nodes=info.mip_node_count)


def _solve_lp(highs: highspy.Highs, job: Job) -> None:
    highs.setOptionValue("solver", "ipm")  # About three times as fast as the simplex method here.
    highs.setOptionValue("presolve", "off")  # It would hide the duals of an unfinished LP.
    _configure(highs, job)
    highs.cbSimplexInterrupt += lambda event: event.interrupt(job.should_stop)
    highs.cbIpmInterrupt += lambda event: event.interrupt(job.should_stop)
    status = _run(highs)
    solution = highs.getSolution()
    job.report(duals=solution.row_dual if solution.dual_valid else None, nodes=0)
    if status == Status.kOptimal:
        job.report(values=solution.col_value, bound=highs.getInfo().objective_function_value)
    elif status not in _LIMITS and not solution.dual_valid:
        raise RuntimeError(f"HiGHS ended with the status {highs.modelStatusToString(status)}")


def _run(highs: highspy.Highs) -> Any:
    highs.run()
    status = highs.getModelStatus()
    if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
        raise InfeasibleError
    return status


def _load(highs: highspy.Highs, program: Program) -> None:
    status = highs.passModel(
        len(program.costs),
        len(program.row_lower),
        len(program.columns),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        program.offset,
        program.costs,
        program.lower,
        program.upper,
        program.row_lower,
        program.row_upper,
        program.row_starts,
        program.columns,
        program.coefficients,
        program.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS rejected the model")


def _configure(highs: highspy.Highs, job: Job) -> None:
    highs.setOptionValue("time_limit", job.seconds_left)
    highs.setOptionValue("threads", job.threads)
    highs.setOptionValue("random_seed", job.seed)
    highs.setOptionValue("mip_rel_gap", float(job.gap))
    for name, value in job.options.items():
        if highs.getOptionType(name)[0] == highspy.HighsStatus.kError:
            raise InputError(f'HiGHS has no option "{name}".')
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise InputError(f'HiGHS does not take "{value}" for its option "{name}".')
    vet(job, HIGHS_UNSAFE, HIGHS_TOLERANCES)


def _on_progress(event: Any, job: Job) -> None:
    event.interrupt(job.should_stop)
    job.report(bound=_bound(event.data_out), nodes=event.data_out.mip_node_count)


def _bound(state: Any) -> float | None:
    # Infeasibility has a status of its own. An infinite bound only says that no node is open.
    return state.mip_dual_bound if np.isfinite(state.mip_dual_bound) else None
