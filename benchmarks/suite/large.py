"""Cases that are too large to prove."""

from suite.cases import Data, markdown, outcome


def mid_sized(data: Data) -> str:
    """50 activities for 60 s, and 100 for 20 s."""
    names = [f"ubo{size}/psp{number}.sch" for size in (50, 100) for number in range(31, 41)]
    rows = []
    for case in data.chosen({"instance": name, "alpha": "1.25"} for name in names):
        result = data.solve(case, time_limit=60 if "ubo50" in case["instance"] else 20).result
        rows.append([case["instance"].removesuffix(".sch"), *outcome(result), result.bound_by])
    return markdown(["Case", "Cost", "Bound", "Gap", "Bound by"], rows)


def rent_free(data: Data) -> str:
    """Published cases of the resource availability cost problem."""
    rows = []
    for case in data.cases("other"):
        if case["instance"].endswith(".json"):
            result = data.solve(case, time_limit=20).result
            rows.append([result.instance.name, case["cost"], *outcome(result)])
    return markdown(["Case", "Published optimum", "Cost", "Bound", "Gap"], rows)


def largest(data: Data) -> str:
    """Up to 1,000 activities."""
    rows = []
    names = [f"ubo{size}/psp31.sch" for size in (200, 500, 1000)]
    for case in data.chosen({"instance": name, "alpha": "1.25"} for name in names):
        run = data.solve(case, time_limit=10)
        result, size = run.result, len(run.result.instance.activities)
        effort = f"{result.seconds:.1f}", f"{run.gigabytes:.1f}"
        rows.append([size, f"{result.earliest_cost:,}", *outcome(result), *effort])
    return markdown(["n", "Earliest schedule", "Cost", "Bound", "Gap", "Seconds", "Most GB"], rows)
