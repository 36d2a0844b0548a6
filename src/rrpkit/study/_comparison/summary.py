"""The figures of the paper's table: for each size, alpha and CQ, how each model did."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal

import attrs

from rrpkit._domain.result import Status
from rrpkit.study._comparison.findings import Findings, Run
from rrpkit.study._comparison.statistics import TIME_SHIFT, mean, shifted_geometric_mean
from rrpkit.study._design import Design, Row


@attrs.frozen(kw_only=True)
class Summary:
    """One model in one row of the table. Gaps are shares: 0.01 is 1%. No runs, no mean."""

    activities: int
    alpha: Decimal | None
    cq: Decimal | None
    model: str
    planned: int
    """Cases x seeds."""
    finished: int
    """The runs behind the means: all but those that are not run yet, failed or were refuted."""
    failed: int
    refuted: int
    proved: int
    no_schedule: int
    """The finished runs that found no schedule, though none is ruled out."""
    mean_gap: float | None
    """Against each run's own bound. A run with no schedule counts as 1."""
    mean_gap_to_best: float | None
    """Likewise, against the highest bound of any model."""
    mean_gap_with_schedule: float | None
    """As `mean_gap`, over the runs that found a schedule."""
    mean_seconds: float | None
    sgm_seconds: float | None = None
    """The geometric mean of the times, shifted by one second."""
    infeasible: int = 0
    """The runs that proved that no schedule exists."""


def planned_runs(design: Design) -> dict[Row, int]:
    """Return the table's rows in order, with the number of runs of one model in each."""
    cases = Counter(case.row for case in design.cases)
    order = sorted(cases, key=lambda row: [factor or 0 for factor in row])
    return {row: cases[row] * len(design.seeds) for row in order}


def grouped(runs: Iterable[Run]) -> dict[tuple[Row, str], list[Run]]:
    """Return the runs by row and model. Where there are none, the list is empty."""
    groups = defaultdict(list)
    for run in runs:
        groups[run.cell.case.row, run.cell.name].append(run)
    return groups


def summarise(findings: Findings) -> dict[tuple[Row, str], Summary]:
    """Return the summary of each row and model."""
    groups = grouped(findings.runs)
    return {
        (row, name): _summary(row, name, planned, groups[row, name])
        for row, planned in planned_runs(findings.design).items()
        for name in findings.design.models
    }


def _summary(row: Row, name: str, planned: int, runs: list[Run]) -> Summary:
    finished = [run for run in runs if run.counts]
    return Summary(
        activities=row.activities,
        alpha=row.alpha,
        cq=row.cq,
        model=name,
        planned=planned,
        finished=len(finished),
        failed=sum(run.stored.error is not None for run in runs),
        refuted=sum(run.refuted for run in runs),
        proved=sum(run.proved for run in runs),
        no_schedule=sum(run.missed for run in finished),
        mean_gap=mean(run.charged_gap() for run in finished),
        mean_gap_to_best=mean(run.charged_gap(best_bound=True) for run in finished),
        mean_gap_with_schedule=mean(run.gap() for run in finished),
        mean_seconds=mean(run.stored.seconds for run in finished),
        sgm_seconds=shifted_geometric_mean((run.stored.seconds for run in finished), TIME_SHIFT),
        infeasible=sum(run.stored.status is Status.INFEASIBLE for run in finished),
    )
