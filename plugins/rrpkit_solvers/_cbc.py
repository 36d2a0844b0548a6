"""CBC, through python-mip.

CBC tells its bound as it goes, but its solution only when it returns: the callback for incumbents
hands over the root LP instead. So it is stopped in good time, and by asking.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

import mip
import mip.cbc

from rrpkit import DeclinedError, InfeasibleError, InputError
from rrpkit.milp import Job, Program, run_isolated
from rrpkit_solvers._python_mip import load

Status = mip.OptimizationStatus
ffi = mip.cbc.ffi

# The parts of CBC's C interface that python-mip does not declare.
ffi.cdef("""
    typedef struct {
        int size, kind;
        double seconds, primal, dual, gap;
        int nodes, has_incumbent, has_bound;
        const char *source;
    } Progress;
    typedef int (*progress_callback)(void *, const Progress *, void *);
    void Cbc_setProgressCallback(void *, progress_callback, void *);
    int Cbc_getNodeCount(void *);
""")

_MAX_COEFFICIENT_FOR_CUTS = 1000
"""With demands in the ten thousands, CBC's Gomory cuts have cut off the optimum."""

_MAX_COST_TIMES_COEFFICIENT = 10**10
"""From about 10^12 on, CBC has proved bounds above the optimum."""

_COMPLAINT = re.compile("Unrecognized|Illegal|valid range|match(es)? for|Unable to open")


def solve(program: Program, job: Job) -> None:
    if not mip.cbc.has_cbc:
        raise DeclinedError('python-mip cannot load CBC on this machine. Use the solver "highs".')
    largest = abs(program.coefficients).max(initial=0)
    if (product := largest * abs(program.costs).max()) > _MAX_COST_TIMES_COEFFICIENT:
        raise DeclinedError(
            f"The largest cost times the largest coefficient is {product:,.0f}, and CBC cannot be "
            f"trusted above {_MAX_COST_TIMES_COEFFICIENT:,}. Use rounder prices or larger units, "
            'or the method "auto".'
        )
    _check_options(job.options)
    model = mip.Model(solver_name=mip.CBC)
    load(model, program, job)
    model.seed, model.max_mip_gap = job.seed, job.gap
    model.threads = job.threads if job.threads > 1 else 0  # 1 would mean a thread beside this one.
    settings = {"timeMode": "elapsed", "progressInterval": "0.1"}
    if largest > _MAX_COEFFICIENT_FOR_CUTS:
        settings["cuts"] = "off"
    _set_options(model, settings | dict(job.options))
    if program.integer.any():
        _branch_and_cut(model, program, job)
    elif _check(model.optimize(max_seconds=job.seconds_left, relax=True)) == Status.OPTIMAL:
        bound = model.objective_value + program.offset
        job.report(values=[x.x for x in model.vars], bound=bound, nodes=0)


def _branch_and_cut(model: mip.Model, program: Program, job: Job) -> None:
    margin = min(job.seconds_left / 10, 0.5)

    def is_cut_short() -> bool:
        # An LP that the clock ended can pass for infeasible, so no later claim is believed.
        return job.should_stop or job.seconds_left <= margin

    def on_progress(_model: Any, state: Any, _data: Any) -> bool:
        if is_cut_short():
            return True
        bound = min(state.dual, state.primal) if state.has_incumbent else state.dual
        is_bound = state.has_bound and ffi.string(state.source) != b"final"
        job.report(bound=bound + program.offset if is_bound else None, nodes=state.nodes)
        return False

    cbc, handle = mip.cbc.cbclib, model.solver._model
    callback = ffi.callback("progress_callback", on_progress)
    cbc.Cbc_setProgressCallback(handle, callback, ffi.NULL)
    status = model.optimize(max_seconds=max(job.seconds_left - margin, 0.001))
    job.report(nodes=cbc.Cbc_getNodeCount(handle))
    if status in (Status.OPTIMAL, Status.FEASIBLE):
        job.report(values=[x.x for x in model.vars])
    if not is_cut_short() and _check(status) == Status.OPTIMAL:
        job.report(bound=model.objective_bound + program.offset)


def _check(status: mip.OptimizationStatus) -> mip.OptimizationStatus:
    if status == Status.INFEASIBLE:
        raise InfeasibleError
    if status in (Status.ERROR, Status.UNBOUNDED):
        raise RuntimeError(f"CBC ended with the status {status.name}")
    return status


def _set_options(model: mip.Model, options: Mapping[str, str]) -> None:
    for name, value in options.items():
        mip.cbc.cbc_set_parameter(model.solver, name, value)


def _check_options(options: Mapping[str, str]) -> None:
    """CBC reads its options only while solving, and only prints what it thinks of them."""
    if not options:
        return
    log: list[str] = []
    run_isolated(_try_options, [options], log.append, lambda: False, on_log=log.append)
    option = ""
    for line in log:
        if line.startswith("Trying "):
            option = line.removeprefix("Trying ")
        elif _COMPLAINT.search(line):
            raise InputError(f'CBC does not take the option {option}. It says: "{line.strip()}"')


def _try_options(options: Mapping[str, str], _send: Callable[[object], None]) -> None:
    for name, value in options.items():
        print(f'\nTrying "{name}={value}"')
        model = mip.Model(solver_name=mip.CBC)
        model.verbose = 0
        model += 2 * model.add_var(obj=1, var_type=mip.INTEGER) >= 1
        _set_options(model, {name: value})
        model.optimize()
