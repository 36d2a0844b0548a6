"""Times `rrpkit study report` over 10,000 stored runs.

    python benchmarks/study_report.py

The runs are made up: nothing is solved. They are stored as a study stores them, each with a
schedule of 10 or 20 activities and 50 steps of history.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

import rrpkit
from rrpkit.study._design import Case, Cell, Design
from rrpkit.study._model import Model
from rrpkit.study._record import record_of
from rrpkit.study._store import Store

TIME_LIMIT = 600.0
OPTIMUM = 40_000
PROJECT = rrpkit.generate(1)
DESIGN = Design(
    name="Made-up runs",
    cases=tuple(
        Case(
            instance=f"{n}/{i}",
            activities=n,
            alpha=alpha,
            cq=cq,
            deadline=99,
            hash=f"{n} {i} {alpha} {cq}",
        )
        for n in (10, 20)
        for i in range(125)
        for alpha in ("1", "1.1", "1.25", "1.5")
        for cq in ("0.1", "0.25")
    ),
    models={f"model {k}": Model(formulation=f"f{k}", time_limit=TIME_LIMIT) for k in range(5)},
    seeds=(0,),
    lp_bounds=False,
)


def made_up_result(cell: Cell, dice: random.Random) -> rrpkit.Result:
    seconds = min(dice.lognormvariate(4, 2), TIME_LIMIT)
    spread = 0 if seconds < TIME_LIMIT else dice.randint(1, 2000)
    cost, bound = Decimal(OPTIMUM + spread), Decimal(OPTIMUM - spread)
    size = rrpkit.ModelSize(2000, 3000, 40_000, 0.1)
    return rrpkit.Result(
        instance=PROJECT,
        status=rrpkit.Status.FEASIBLE if spread else rrpkit.Status.OPTIMAL,
        method="milp",
        deadline=cell.case.deadline,
        cost=cost,
        bound=bound,
        seconds=seconds,
        schedule=tuple(rrpkit.ScheduledActivity(str(i), i, i) for i in range(cell.case.activities)),
        history=(rrpkit.Progress(seconds, cost, bound),) * 50,
        milp=rrpkit.MilpRun(formulation="f", cuts=(), solver="highs", model=size),
    )


def main() -> None:
    dice, cells = random.Random(0), list(DESIGN.cells())
    origin = {"versions": {"rrpkit": "0"}, "machine": {"processor": "none"}}
    with tempfile.TemporaryDirectory() as folder:
        store = Store(Path(folder))
        with store.claimed():
            store.save_design(DESIGN)
            for cell in cells:
                store.save(record_of(cell, made_up_result(cell, dice)) | origin)
        command = [sys.executable, "-m", "rrpkit", "study", "report", folder]
        began = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - began
        reported = len(Path(folder, "runs.csv").read_text().splitlines()) - 1
    cpu = os.times().children_user + os.times().children_system
    print(f"{reported:,} of {len(cells):,} runs reported in {seconds:.1f} s ({cpu:.1f} s of CPU)")


if __name__ == "__main__":
    main()
