"""The report's tables as text. Each has a row for each size, alpha and CQ, and a block a model."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import attrs

from rrpkit._basics.text import printable
from rrpkit.study._design import Row
from rrpkit.study._reporting.findings import Findings
from rrpkit.study._reporting.summary import Summary, grouped, mean, planned_runs

NOTHING = "-"
STUB = ("n", "alpha", "CQ", "runs")


@attrs.frozen(kw_only=True)
class Grid:
    """A table in the paper's layout. All text in it is one printable line."""

    title: str
    stubs: list[tuple[str, ...]]
    """For each row, the texts under `STUB`."""
    columns: tuple[str, ...]
    """The headings within each model's block."""
    blocks: list[tuple[str, list[Sequence[str]]]]
    """Each model's name, and its texts row by row."""
    legend: list[str]

    def rows(self) -> list[list[str]]:
        """Return the whole of each row."""
        return [
            [*stub, *(text for _, block in self.blocks for text in block[at])]
            for at, stub in enumerate(self.stubs)
        ]


def main_table(
    findings: Findings, summaries: Mapping[tuple[Row, str], Summary], *, best_bound: bool
) -> Grid:
    """Return mean gap, mean time and number proved."""

    def texts(row: Row, name: str) -> Sequence[str]:
        it = summaries[row, name]
        gap = _percent(it.mean_gap_to_best if best_bound else it.mean_gap)
        return (
            gap + (f" ({it.no_schedule})" if it.no_schedule else ""),
            _number(it.mean_seconds, 2 if (it.mean_seconds or 0) < 1 else 1),
            f"{it.proved}" if it.finished == it.planned else f"{it.proved}/{it.finished}",
        )

    whose = "any model proved for the case" if best_bound else "the run itself proved"
    legend = [
        f"gap: the mean of (cost - bound) / cost in %, with the best lower bound that {whose}.",
        "time: the mean in seconds, with model building, and with the runs that hit the limit.",
        "#opt: the number of runs that proved an optimum.",
    ]
    if any(it.no_schedule for it in summaries.values()):
        legend.append("(k): k runs found no schedule. Each counts with a gap of 100%.")
    if any(it.finished < it.planned for it in summaries.values()):
        legend.append("k/m: only m runs have a result, and the means are over those.")
    title = "Gaps to the best bound of any model" if best_bound else "Gap, time and proofs"
    return _grid(findings, title, ("gap", "time", "#opt"), findings.design.models, texts, legend)


def size_table(findings: Findings) -> Grid:
    """Return the mean size of each MILP."""
    groups = grouped(run for run in findings.runs if run.stored.milp and run.stored.milp.model)
    names = {name for _, name in groups}

    def texts(row: Row, name: str) -> Sequence[str]:
        milps = [run.stored.milp for run in groups[row, name]]
        sizes = [milp.model for milp in milps if milp and milp.model]
        return (
            _number(mean(size.variables for size in sizes), 0),
            _number(mean(size.rows for size in sizes), 0),
            _number(mean(size.nonzeros for size in sizes), 0),
            _number(mean(size.build_seconds for size in sizes), 2),
        )

    legend = ["Means over the models as the solver got them, before presolve. build: in seconds."]
    columns = ("vars", "rows", "non-zeros", "build")
    return _grid(findings, "Model sizes", columns, names, texts, legend)


def lp_table(findings: Findings) -> Grid:
    """Return the mean LP bound of each MILP, and how far it is from the best cost."""
    bounds = findings.lp_bounds()
    groups = grouped(it for it in findings.relaxations if (it.cell.case, it.cell.name) in bounds)
    names = {name for _, name in groups}

    def texts(row: Row, name: str) -> Sequence[str]:
        pairs = [(bounds[it.cell.case, name], it.best_cost) for it in groups[row, name]]
        # A solver's rounding may put the bound a hair above a cost that it equals.
        gaps = (round(float(1 - bound / cost), 6) + 0.0 for bound, cost in pairs if cost)
        bound = mean(float(bound) for bound, _ in pairs)
        return _number(bound, 1), _percent(mean(gaps)), str(len(pairs))

    legend = [
        "bound: the mean optimum of the LP relaxation, with the model's cuts and no solver's.",
        "gap: the mean of (cost - bound) / cost in %, with the least cost that any model found.",
        "LPs: the number of relaxations solved within the time limit. The means are over those.",
    ]
    return _grid(findings, "LP bounds", ("bound", "gap", "LPs"), names, texts, legend)


def _grid(
    findings: Findings,
    title: str,
    columns: tuple[str, ...],
    names: Iterable[str],
    texts: Callable[[Row, str], Sequence[str]],
    legend: list[str],
) -> Grid:
    rows, shown = planned_runs(findings.design), set(names)
    return Grid(
        title=title,
        stubs=[
            tuple(NOTHING if it is None else str(it) for it in (*row, planned))
            for row, planned in rows.items()
        ],
        columns=columns,
        blocks=[
            (printable(name), [texts(row, name) for row in rows])
            for name in findings.design.models
            if name in shown
        ],
        legend=legend,
    )


def _number(value: float | None, places: int) -> str:
    return NOTHING if value is None else f"{value:,.{places}f}"


def _percent(share: float | None) -> str:
    """Only a gap that is closed reads as 0."""
    if share is None:
        return NOTHING
    return "<0.01" if 0 < share < 0.00005 else f"{100 * share:.2f}"
