"""An LP that grows by rows, and goes on from its last basis. It runs on HiGHS."""

from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from rrpkit.milp._program import Program, Vector


class Answer(NamedTuple):
    optimum: Vector | None
    duals: Vector | None
    """An LP that was stopped early has them too."""
    is_infeasible: bool


class WarmLp:
    def __init__(self, program: Program, should_stop: Callable[[], bool]) -> None:
        # HiGHS keeps one pool of threads for the process, and fails if a run wants another size.
        highspy.Highs.resetGlobalScheduler(True)
        self._highs = highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("presolve", "off")  # It would hide the duals of an unfinished LP.
        highs.setOptionValue("solver", "ipm")  # From cold, it is three times as fast.

        def on_iteration(event: Any) -> None:
            event.interrupt(should_stop())

        highs.cbSimplexInterrupt += on_iteration
        highs.cbIpmInterrupt += on_iteration
        count = len(program.costs)
        highs.addVars(count, program.lower, program.upper)
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), program.costs)
        self.add_rows(program)

    def add_rows(self, program: Program) -> None:
        """Add all rows of a program over the same variables."""
        status = self._highs.addRows(
            len(program.row_lower),
            program.row_lower,
            program.row_upper,
            len(program.columns),
            program.row_starts[:-1],
            program.columns,
            program.coefficients,
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS rejected a row")

    def solve(self, seconds: float) -> Answer:
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.run()
        highs.setOptionValue("solver", "simplex")
        solution, status = highs.getSolution(), highs.getModelStatus()
        is_optimal = status == highspy.HighsModelStatus.kOptimal
        is_infeasible = status == highspy.HighsModelStatus.kInfeasible
        return Answer(
            np.array(solution.col_value) if is_optimal else None,
            np.array(solution.row_dual) if solution.dual_valid and not is_infeasible else None,
            is_infeasible,
        )

    def close(self) -> None:
        highspy.Highs.resetGlobalScheduler(True)
