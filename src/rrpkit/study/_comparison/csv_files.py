"""The runs and the table for other programs: one record a line, unrounded, gaps as shares."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import attrs

from rrpkit._reporting.spreadsheets import as_csv
from rrpkit._reporting.table import Table
from rrpkit.study._comparison.findings import Findings, Run
from rrpkit.study._comparison.summary import Summary

_RUN_COLUMNS = (
    *("instance", "alpha", "cq", "model", "status", "cost", "bound", "seconds"),
    *("seed", "activities", "deadline", "gap", "gap_to_best", "lp_bound", "stopped_by"),
    *("solver", "objective", "nodes", "variables", "rows", "nonzeros", "build_seconds"),
    *("refuted", "error", "key"),
)


def runs_csv(findings: Findings) -> bytes:
    """Return a line for each run of the table that has been tried."""
    lp_bounds = findings.lp_bounds()
    records = (
        _record(run) | {"lp_bound": lp_bounds.get((run.cell.case, run.cell.name))}
        for run in findings.runs
    )
    return _csv(_RUN_COLUMNS, records)


def table_csv(summaries: Iterable[Summary]) -> bytes:
    """Return a line for each row and model."""
    return _csv(tuple(attrs.fields_dict(Summary)), map(attrs.asdict, summaries))


def _record(run: Run) -> dict[str, Any]:
    cell, stored = run.cell, run.stored
    milp = attrs.asdict(stored.milp) if stored.milp else {}
    return {
        **milp,
        **(milp.get("model") or {}),
        **attrs.asdict(stored, recurse=False),
        **cell.case.row._asdict(),
        "instance": cell.case.instance,
        "deadline": cell.case.deadline,
        "model": cell.name,
        "seed": cell.seed,
        "status": stored.status or "failed",
        "gap": run.gap(),
        "gap_to_best": run.gap(best_bound=True),
        "refuted": int(run.refuted),
        "key": cell.key,
    }


def _csv(columns: tuple[str, ...], records: Iterable[dict[str, Any]]) -> bytes:
    rows = [
        tuple(Decimal(repr(it)) if isinstance(it, float) else it for it in map(record.get, columns))
        for record in records
    ]
    return as_csv(Table("", columns, rows))
