"""CBC, through python-mip."""

from typing import Any

import mip
import mip.cbc
import numpy as np

from rrpkit import DeclinedError, InfeasibleError
from rrpkit.milp import Job, Program
from rrpkit_solvers._python_mip import load, report_end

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


def solve(program: Program, job: Job) -> None:
    if not mip.cbc.has_cbc:
        raise DeclinedError('python-mip cannot load CBC on this machine. Use the solver "highs".')
    model = mip.Model(solver_name=mip.CBC)
    load(model, program, job)
    cbc, handle = mip.cbc.cbclib, model.solver._model
    for name, value in job.options.items():
        mip.cbc.cbc_set_parameter(model.solver, name, value)
    cbc.Cbc_setIntParam(handle, mip.cbc.INT_PARAM_ELAPSED_TIME, 1)

    @ffi.callback("cbc_incumbent_callback")  # type: ignore[untyped-decorator]
    def on_incumbent(_: Any, cost: float, count: int, names: Any, entries: Any, __: Any) -> int:
        values = np.zeros(len(program.costs))
        for entry in range(count):
            values[int(ffi.string(names[entry])[1:])] = entries[entry]
        if program.admits(values):
            job.report(values=values)
        return 0

    @ffi.callback("progress_callback")  # type: ignore[untyped-decorator]
    def on_progress(_: Any, progress: Any, __: Any) -> int:
        bound = progress.dual + program.offset if progress.has_bound else None
        job.report(bound=bound, nodes=progress.nodes)
        return 0

    cbc.Cbc_addIncCallback(handle, on_incumbent, ffi.NULL)
    cbc.Cbc_setProgressCallback(handle, on_progress, ffi.NULL)
    model.optimize(max_seconds=job.seconds_left, relax=not program.integer.any())
    try:
        report_end(
            model, program, job, cbc.Cbc_getNodeCount(handle) if program.integer.any() else 0
        )
    except InfeasibleError:
        # CBC also says "infeasible" when the time limit cuts its preprocessing short.
        if job.seconds_left:
            raise
