"""Cases that are too large to prove."""

from collections import defaultdict
from statistics import mean

import rrpkit
from suite.cases import Case, Data, markdown


def mid_sized(data: Data) -> str:
    """50 and 100 activities, against the costs of plain annealing."""
    groups: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for case in data.cases("large"):
        result = data.solve(case, is_optimum=False, time_limit=20).result
        groups[case["instance"].partition("/")[0]].append((_above(result, case), result.gap or 0))
    groups["all"] = [pair for pairs in groups.values() for pair in pairs]
    rows = []
    for name, pairs in groups.items():
        changes, gaps = zip(*pairs, strict=True)
        figures = (f"{change:+.2%}" for change in (mean(changes), min(changes), max(changes)))
        rows.append([name, len(pairs), *figures, f"{mean(gaps):.1%}"])
    return markdown(["Set", "Cases", "Mean change", "Best", "Worst", "Mean gap"], rows)


def rent_free(data: Data) -> str:
    """Published cases of the resource availability cost problem."""
    rows = []
    for case in data.cases("other"):
        if case["instance"].endswith(".json"):
            result = data.solve(case, time_limit=20).result
            above = f"{_above(result, case):.2%}"
            rows.append([result.instance.name, case["cost"], result.cost, above, result.bound])
    return markdown(["Case", "Published optimum", "Cost", "Above it", "Bound"], rows)


def largest(data: Data) -> str:
    """Up to 1,000 activities."""
    rows = []
    for size in (200, 500, 1000):
        case = {"instance": f"ubo{size}/psp31.sch", "alpha": "1.25"}
        runs = [data.solve(case, time_limit=limit) for limit in (10, 60)]
        short, long = (run.result for run in runs)
        costs = (short.earliest_cost, short.cost, long.cost, short.bound, long.bound)
        seconds = f"{short.seconds:.1f}, {long.seconds:.1f}"
        memory = f"{max(run.gigabytes for run in runs):.1f}"
        rows.append([size, *(f"{cost:,}" for cost in costs), seconds, memory])
    header = ["n", "Earliest schedule", "Cost, 10 s", "Cost, 60 s", "Bound, 10 s", "Bound, 60 s"]
    return markdown([*header, "Seconds taken", "Most GB"], rows)


def _above(result: rrpkit.Result, case: Case) -> float:
    assert result.cost is not None
    return float(result.cost) / float(case["cost"]) - 1
