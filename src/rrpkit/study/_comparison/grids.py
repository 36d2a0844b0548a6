"""Tables in the paper's layout: a row for each size, alpha and CQ, and a group for each model."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from rrpkit._reporting.table import Group, Numeral, Table
from rrpkit.study._comparison.findings import Findings
from rrpkit.study._comparison.summary import Summary, grouped, mean, planned_runs
from rrpkit.study._design import Row

NOTHING = "-"
_STUB = ("n", "alpha", "CQ", "runs")


def main_table(
    findings: Findings, summaries: Mapping[tuple[Row, str], Summary], *, best_bound: bool
) -> Table:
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


def size_table(findings: Findings) -> Table:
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
    if not names:
        legend = ["No run has built a MILP."]
    columns = ("vars", "rows", "non-zeros", "build")
    return _grid(findings, "Model sizes", columns, names, texts, legend)


def lp_table(findings: Findings) -> Table:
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
    if not names:
        legend = [
            "None is stored. A study solves the LP relaxation of each MILP, unless its spec says "
            "lp_bounds = false."
        ]
    return _grid(findings, "LP bounds", ("bound", "gap", "LPs"), names, texts, legend)


def _grid(
    findings: Findings,
    title: str,
    columns: tuple[str, ...],
    names: Iterable[str],
    texts: Callable[[Row, str], Sequence[str]],
    legend: list[str],
) -> Table:
    shown = set(names)
    models = [name for name in findings.design.models if name in shown]

    def cells(row: Row, planned: int) -> tuple[Numeral, ...]:
        stub = (NOTHING if it is None else str(it) for it in (*row, planned))
        return tuple(map(Numeral, [*stub, *(it for name in models for it in texts(row, name))]))

    return Table(
        title,
        _STUB + columns * len(models),
        [cells(*it) for it in planned_runs(findings.design).items()] if models else [],
        groups=tuple(Group(name, len(columns)) for name in models),
        legend=legend,
    )


def _number(value: float | None, places: int) -> str:
    return NOTHING if value is None else f"{value:,.{places}f}"


def _percent(share: float | None) -> str:
    """Only a gap that is closed reads as 0."""
    if share is None:
        return NOTHING
    return "<0.01" if 0 < share < 0.00005 else f"{100 * share:.2f}"
