"""Reading cases, running them, and checking what comes back."""

import contextlib
import csv
import sys
import threading
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import attrs
import psutil

import rrpkit

Case = dict[str, str]
"""A row of a reference table."""


@attrs.frozen
class Run:
    result: rrpkit.Result
    gigabytes: float
    """The most memory that this process and its solvers held together."""

    @property
    def is_proved(self) -> bool:
        return self.result.status is rrpkit.Status.OPTIMAL


class Data:
    """The benchmark files, and the runs that contradicted their known optima."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.contradictions: list[str] = []

    def cases(self, table: str) -> list[Case]:
        with (self._folder / "reference" / f"{table}.csv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def solve(self, case: Case, *, is_optimum: bool = True, **options: Any) -> Run:
        """Solve a case on two threads, unless the options say otherwise."""
        terms = ("alpha" if "alpha" in case else "deadline", "procurement_cost", "renting_cost")
        given: dict[str, Any] = {
            term: Decimal(case[term]) for term in terms if case.get(term, "")[:1].isdigit()
        }
        instance = rrpkit.read(self._folder / "instances" / case["instance"], **given)
        with _MemoryWatch() as watch:
            result = rrpkit.solve(instance, **{"threads": 2, **options})
        line = (
            f"{case['instance']} {' '.join(map(str, given.values()))} {options}: {result.status}, "
            f"cost {result.cost}, bound {result.bound}, {result.seconds:.3f} s"
        )
        print(line, file=sys.stderr, flush=True)
        if "cost" in case:
            known = Decimal(case["cost"])
            is_too_cheap = is_optimum and result.cost is not None and result.cost < known
            if is_too_cheap or (result.bound or 0) > known:
                self.contradictions.append(f"{line}, against {known}")
        return Run(result, watch.most / 1e9)


class _MemoryWatch(threading.Thread):
    def __enter__(self) -> "_MemoryWatch":
        self.most, self._is_over = psutil.Process().memory_info().rss, threading.Event()
        self.start()
        return self

    def run(self) -> None:
        while not self._is_over.wait(0.1):
            with contextlib.suppress(psutil.Error):
                family = [psutil.Process(), *psutil.Process().children(recursive=True)]
                self.most = max(self.most, sum(it.memory_info().rss for it in family))

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        self.join()


def warm_up() -> None:
    """Compile or load the kernels, so that no case pays for it."""
    for size in (20, 100, 400):
        rrpkit.solve(rrpkit.generate(size, alpha=2), time_limit=2)


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
