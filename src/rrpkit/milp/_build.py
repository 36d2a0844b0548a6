"""Runs a formulation and its cuts, and translates between schedules and the model's variables."""

import contextlib
import time
from collections.abc import Iterable, Iterator, Sequence

import attrs
import mip
import numpy as np

from rrpkit._basics.errors import DeclinedError, InputError, PluginError
from rrpkit._domain.problem import Problem
from rrpkit._domain.result import ModelSize
from rrpkit._host.records import Cut, Formulation, Plugin
from rrpkit.milp._program import Program, Vector
from rrpkit.milp._recorder import Recorder
from rrpkit.milp._terms import Terms

DEFAULT_FORMULATION = "step"


@attrs.frozen(eq=False, repr=False)
class Milp:
    """The model of one problem, as `build` returns it."""

    problem: Problem
    program: Program
    size: ModelSize
    terms: Terms
    _starts: list[mip.LinExpr]

    def schedule(self, values: Vector) -> tuple[int, ...]:
        """Return the start times of all nodes that these values of the variables stand for."""
        # Rounding first keeps a solver's tolerance from being multiplied by a late period.
        values = np.where(self.program.integer, values.round(), values)
        starts = [
            start.const + sum(values[x.idx] * factor for x, factor in start.expr.items())
            for start in self._starts
        ]
        return self.problem.with_milestones([round(start) for start in starts])

    def fixed(self, starts: Sequence[int]) -> Program:
        """Return the program with every activity held to its time in a schedule of all nodes.

        Its optimum is what the model charges for that schedule.
        """
        recorder = Recorder()
        for i in self.problem.activities:
            started = self.terms.started_by
            recorder.add_constr(started(i, starts[i]) == 1, f"fix_started_{i}")
            recorder.add_constr(started(i, starts[i] - 1) == 0, f"fix_waiting_{i}")
        program, more = self.program, recorder.program()
        return attrs.evolve(
            program,
            row_starts=np.append(program.row_starts, more.row_starts[1:] + program.row_starts[-1]),
            columns=np.append(program.columns, more.columns),
            coefficients=np.append(program.coefficients, more.coefficients),
            row_lower=np.append(program.row_lower, more.row_lower),
            row_upper=np.append(program.row_upper, more.row_upper),
            row_names=program.row_names + more.row_names,
        )


def build(problem: Problem, formulation: Formulation, cuts: Iterable[Cut] = ()) -> Milp:
    """Build a model in this process. No solver is loaded.

    Raises:
        DeclinedError: the model is too large, or a plugin declines.
        PluginError: a plugin failed. Its own exception is the cause.
    """
    cuts = tuple(cuts)
    if not isinstance(formulation, Formulation) or not all(isinstance(it, Cut) for it in cuts):
        raise InputError('build() takes records, such as Registry().get(Formulation, "oo").')
    began = time.perf_counter()
    recorder = Recorder()
    with _blaming(formulation):
        terms = formulation.build(recorder.model, problem)
        if not isinstance(terms, Terms):
            raise TypeError(f"it must return rrpkit.milp.Terms, not {terms!r}")
        starts = [terms.start(i) for i in problem.activities]
    priced = recorder.priced_variables()
    for cut in cuts:
        with _blaming(cut):
            cut.add(recorder.model, problem, terms)
            if not priced <= recorder.priced_variables():
                raise ValueError("it replaced the objective, as `model +=` does with no <= or >=")
    if not recorder.model.vars:
        # Solvers and file formats balk at an empty model.
        recorder.model.add_var("nothing", ub=0, var_type=mip.INTEGER)
    program = recorder.program()
    size = ModelSize(
        variables=len(program.names),
        rows=len(program.row_names),
        nonzeros=len(program.columns),
        build_seconds=time.perf_counter() - began,
    )
    return Milp(problem, program, size, terms, starts)


@contextlib.contextmanager
def _blaming(plugin: Plugin) -> Iterator[None]:
    culprit = f'The {plugin.kind} "{plugin.name}"'
    try:
        yield
    except DeclinedError as refusal:
        raise DeclinedError(f"{culprit} cannot take this project. {refusal}") from refusal
    except MemoryError:
        raise
    except Exception as error:
        raise PluginError(f"{culprit} failed: {type(error).__name__}: {error}") from error
