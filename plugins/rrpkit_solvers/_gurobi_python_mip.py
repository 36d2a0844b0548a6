"""Gurobi through python-mip's binding of its C library.

`mip.Model.optimize` would overwrite the user's parameters and keep solutions back until the end, so
the library is asked directly.
"""

from typing import Any

import mip
from mip import gurobi as grb

from rrpkit import InputError
from rrpkit.milp import Job, Program
from rrpkit_solvers._gurobi_common import explain, parameters, report_end, report_progress
from rrpkit_solvers._python_mip import load

_AT_PROGRESS, _AT_SOLUTION = 3, 4
_BOUND, _NODES, _SOLUTION = 3001, 3002, 4001

ffi = grb.ffi
ffi.cdef("""
    int GRBsetparam(GRBenv *, const char *, const char *);
    const char *GRBgeterrormsg(GRBenv *);
""")


def solve(model: mip.Model, program: Program, job: Job) -> None:
    load(model, program, job)
    solver = model.solver
    solver.update()
    env = grb.GRBgetenv(solver._model)
    for name, value in parameters(program, job).items():
        if grb.grblib.GRBsetparam(env, name.encode(), value.encode()):
            raise InputError(f'Gurobi does not take the parameter "{name}={value}".')

    def on_event(_model: Any, event: Any, where: int, _data: Any) -> int:
        def ask(what: int, count: int = 1) -> list[float]:
            answer = ffi.new("double[]", count)
            if error := grb.GRBcbget(event, where, what, answer):
                raise RuntimeError(f"Gurobi error {error} in a callback")
            return list(answer)

        if where == _AT_SOLUTION:
            job.report(values=ask(_SOLUTION, len(program.costs)))
        elif where == _AT_PROGRESS:
            report_progress(program, job, ask(_BOUND)[0], ask(_NODES)[0])
        return 0

    def attribute(name: str) -> float:
        get = solver.get_int_attr if name in ("Status", "SolCount") else solver.get_dbl_attr
        return float(get(name))

    def values() -> list[float]:
        return [solver.get_dbl_attr_element("X", j) for j in range(len(program.costs))]

    def duals() -> list[float] | None:
        count = len(program.row_names)
        answer = ffi.new("double[]", count)
        return None if grb.GRBgetdblattrarray(solver._model, b"Pi", 0, count, answer) else [*answer]

    callback = ffi.callback("gurobi_callback", on_event)
    grb.GRBsetcallbackfunc(solver._model, callback, ffi.NULL)
    if code := grb.GRBoptimize(solver._model):
        raise explain(code, ffi.string(grb.grblib.GRBgeterrormsg(env)).decode(), program)
    report_end(program, job, attribute, values, duals)
