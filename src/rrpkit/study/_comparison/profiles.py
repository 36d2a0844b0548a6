"""The curves that compare models, as numbers: for each model, one value a case, in rising order."""

from collections import defaultdict
from collections.abc import Callable

import attrs

from rrpkit._operations.solve import KERNEL
from rrpkit.study._comparison.findings import Findings, Run

KINDS = ("time", "cost", "proved")
_CLOCK_TICK = 0.001
"""Shorter times are noise, and would make ratios of any size."""


@attrs.frozen
class Profiles:
    """Over the cases that every model has tried. A case that a model missed has no value."""

    cases: int
    """Each seed counts as a case."""
    cases_with_a_cost: int
    """Those that are not proved to have no schedule."""
    time_limit: float
    seconds: dict[str, list[float]]
    """The time to a proof."""
    time_ratios: dict[str, list[float]]
    """That time over the fastest model's: Dolan and Moré's performance ratio."""
    excess_costs: dict[str, list[float]]
    """How far the cost is above the least that any model found, in %."""


def profiles_of(findings: Findings) -> Profiles:
    """Compare the models that have runs. One that has not begun would leave no case to compare."""
    started = {run.cell.name for run in findings.runs}
    names = [name for name in findings.design.models if name in started]
    by_case = defaultdict(list)
    for run in findings.runs:
        # A conflict of lags is found before any model runs.
        if not (run.is_infeasible and run.solved and run.stored.bound_by in (KERNEL, None)):
            by_case[run.contest].append(run)
    contests = [runs for runs in by_case.values() if len(runs) == len(names)]

    def curves(score: Callable[[Run, list[Run]], float | None]) -> dict[str, list[float]]:
        values: dict[str, list[float]] = {name: [] for name in names}
        for runs in contests:
            for run in runs:
                if (value := score(run, runs)) is not None:
                    values[run.cell.name].append(value)
        return {name: sorted(it) for name, it in values.items()}

    return Profiles(
        len(contests),
        cases_with_a_cost=sum(not runs[0].is_infeasible for runs in contests),
        time_limit=max(model.time_limit for model in findings.design.models.values()),
        seconds=curves(lambda run, _: _seconds(run) if run.solved else None),
        time_ratios=curves(_time_ratio),
        excess_costs=curves(lambda run, _: _excess_cost(run)),
    )


def _seconds(run: Run) -> float:
    return max(run.stored.seconds or 0.0, _CLOCK_TICK)


def _time_ratio(run: Run, rivals: list[Run]) -> float | None:
    return _seconds(run) / min(_seconds(it) for it in rivals if it.solved) if run.solved else None


def _excess_cost(run: Run) -> float | None:
    cost, best = run.stored.cost, run.best_cost
    if cost is None or not run.counts:
        return None
    if cost == best:
        return 0.0
    return float(100 * (cost - best) / best) if best else None
