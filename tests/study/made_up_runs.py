"""Stores runs that were never run, so that each figure can be worked out by hand."""

import csv
from decimal import Decimal

import rrpkit
from rrpkit import Status, Stop
from rrpkit.study._design import Case, Design
from rrpkit.study._model import Model
from rrpkit.study._record import failure, record_of
from rrpkit.study._store import Store


def store(folder, columns, lp_bounds=None, seeds=1, rows=1):
    """Store (cost, bound, seconds) for each model and case. Text is a failure; None is not run.

    A case's seeds follow one another. A fourth item holds further fields of the `MilpRun`.
    """
    count = len(next(iter(columns.values()))) // seeds
    design = Design(
        name="<i>Trial</i> & error",
        cases=tuple(
            Case(
                instance=f"p{i}",
                activities=3 + i % rows,
                alpha="1.5",
                cq="0.25",
                deadline=9,
                hash=str(i),
            )
            for i in range(count)
        ),
        models={
            name: Model(formulation=f"f{at}", time_limit=10.0) for at, name in enumerate(columns)
        },
        seeds=tuple(range(seeds)),
        lp_bounds=lp_bounds is not None,
    )
    files = Store(folder)
    with files.claimed():
        files.save_design(design)
        for cell in (*design.cells(), *design.relaxations()):
            at = int(cell.case.hash) * seeds + cell.seed
            outcome = (lp_bounds if cell.model.relax else columns)[cell.name][at]
            if isinstance(outcome, str):
                files.save(failure(cell, outcome))
            elif outcome:
                where = {"versions": {"rrpkit": "1"}, "machine": {"processor": "Z80"}}
                files.save(record_of(cell, result_of(*outcome)) | where)


def result_of(cost, bound, seconds, milp=None):
    status = Status.OPTIMAL if cost == bound else Status.FEASIBLE
    status = Status.UNKNOWN if cost is None else status
    size = rrpkit.ModelSize(1200, 340, 56000, 0.25)
    return rrpkit.Result(
        instance=rrpkit.generate(1),
        status=Status.INFEASIBLE if bound is None else status,
        method="milp",
        deadline=9,
        cost=None if cost is None else Decimal(cost),
        bound=None if bound is None else Decimal(bound),
        bound_by="highs",
        exact=False,
        seconds=seconds,
        stopped_by=Stop.TIME_LIMIT if seconds >= 10 else Stop.FINISHED,
        milp=rrpkit.MilpRun(formulation="f", cuts=(), solver="highs", model=size, **milp or {}),
    )


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
