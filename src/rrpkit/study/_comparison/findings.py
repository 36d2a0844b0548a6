"""The stored runs of a study, each held against what the others found."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

import attrs

from rrpkit._basics.text import money
from rrpkit._domain.result import Status, Stop
from rrpkit._host.ledger import TOLERANCE
from rrpkit.study._design import Case, Cell, Design
from rrpkit.study._store import Store, StoredRun


@attrs.frozen
class Run:
    """A cell that has been run, with the best that any run knows of its case."""

    cell: Cell
    stored: StoredRun
    best_cost: Decimal | None
    best_bound: Decimal | None
    refuted: bool
    """Whether its bound is above the cost of another run's schedule."""

    @property
    def counts(self) -> bool:
        """Whether it has a result that a table can use."""
        return self.stored.error is None and not self.refuted

    @property
    def proved(self) -> bool:
        """Whether it proved an optimum that stands."""
        return self.counts and self.stored.status is Status.OPTIMAL

    def gap(self, *, best_bound: bool = False) -> float | None:
        """Return (cost - bound) / cost, or None if it has no schedule."""
        cost, bound = self.stored.cost, self.best_bound if best_bound else self.stored.bound
        if cost is None or bound is None or not self.counts:
            return None
        return float((cost - bound) / cost) if cost else 0.0


@attrs.frozen
class Findings:
    """What a folder holds for its design. Runs of other instances or settings play no part."""

    design: Design
    runs: list[Run]
    relaxations: list[Run]
    alarms: list[str]
    unused: int
    """How many stored runs the design does not call for."""

    def lp_bounds(self) -> dict[tuple[Case, str], Decimal]:
        """Return the LP bound by case and model, where the solver got to the end of it."""
        return {
            (run.cell.case, run.cell.name): run.stored.bound
            for run in self.relaxations
            if run.stored.stopped_by == Stop.FINISHED and run.stored.bound is not None
        }


_Stored = tuple[Cell, StoredRun]


def collect(store: Store) -> Findings:
    """Read a folder. It may be unfinished, or still in use."""
    design, keys = store.design(), store.stored_keys()
    unused = set(keys)
    found: list[_Stored] = []
    by_problem: dict[str, list[_Stored]] = defaultdict(list)
    for cell in (*design.cells(), *design.relaxations()):
        if (key := cell.key) in keys and (stored := store.load(key)):
            found.append((cell, stored))
            by_problem[cell.case.hash].append((cell, stored))
        unused.discard(key)
    best = {problem: _best_of(rivals) for problem, rivals in by_problem.items()}
    runs = [
        Run(cell, stored, *best[cell.case.hash], _is_refuted(cell, stored, best[cell.case.hash][0]))
        for cell, stored in found
    ]
    return Findings(
        design,
        runs=[run for run in runs if not run.cell.model.relax],
        relaxations=[run for run in runs if run.cell.model.relax],
        alarms=list(_alarms(runs, by_problem)),
        unused=len(unused),
    )


def _best_of(rivals: list[_Stored]) -> tuple[Decimal | None, Decimal | None]:
    cost = min((it.cost for _, it in rivals if it.cost is not None), default=None)
    bounds = (
        it.bound
        for cell, it in rivals
        if it.bound is not None and not cell.model.relax and not _is_refuted(cell, it, cost)
    )
    return cost, max(bounds, default=None)


def _is_refuted(cell: Cell, stored: StoredRun, best_cost: Decimal | None) -> bool:
    """The kernel has checked and priced every schedule, so in a conflict the bound is wrong."""
    if stored.bound is None or best_cost is None:
        return False
    # An LP bound is stored as the solver gave it, with its rounding error.
    slack = Decimal(TOLERANCE) * max(stored.bound, Decimal(1)) if cell.model.relax else 0
    return stored.bound > best_cost and stored.bound - best_cost > slack


def _alarms(runs: Iterable[Run], by_problem: dict[str, list[_Stored]]) -> Iterator[str]:
    for run in runs:
        if not run.refuted or run.stored.bound is None or run.best_cost is None:
            continue
        cheapest = [it for it in by_problem[run.cell.case.hash] if it[1].cost == run.best_cost]
        rival, witness = max(cheapest, key=lambda it: it[1].status is Status.OPTIMAL)
        claim = "the LP bound" if run.cell.model.relax else "the lower bound"
        claim = "the optimum" if run.stored.status is Status.OPTIMAL else claim
        proof = "proved the optimum" if witness.status is Status.OPTIMAL else "found the cost"
        yield (
            f'The models disagree on {run.cell.case}: "{run.cell.name}" proved {claim} '
            f'{money(run.stored.bound)}, but "{rival.name}" {proof} {money(run.best_cost)}. '
            f'That schedule is checked, so "{run.cell.name}" is wrong (run {run.cell.key}).'
        )
