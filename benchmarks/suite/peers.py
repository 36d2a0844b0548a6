"""`auto` against MILP solvers, on one thread each."""

from statistics import geometric_mean
from typing import Any

import rrpkit
from suite.cases import Case, Data, markdown

LIMIT = 60.0
FILES = ("psp31.sch", "psp41.sch", "psp51.sch")
PEERS: dict[str, dict[str, Any]] = {
    "step, Gurobi": {"formulation": "step", "solver": "gurobi"},
    "OO-LB, Gurobi": {"formulation": "oo", "solver": "gurobi"},
    "OO-LB, HiGHS": {"formulation": "oo", "solver": "highs"},
    "step, CP-SAT": {"formulation": "step", "solver": "cpsat"},
    "OO-LB, CBC": {"formulation": "oo", "solver": "cbc"},
}


def peers(data: Data) -> str:
    """Race the peers on each case. Only the fastest counts, so each gets the best time so far."""
    rows, ratios = [], []
    cases = [
        case
        for case in data.cases("optima")
        if case["renting_cost"] == "25" and case["instance"].endswith(FILES)
    ]
    for case in cases:
        ours = data.solve(case, threads=1, time_limit=LIMIT)
        seconds = ours.result.seconds if ours.is_proved else LIMIT
        fastest, cells = LIMIT, []
        for model in PEERS.values():
            cell, fastest = _race(data, case, model, fastest)
            cells.append(cell)
        ratios.append(fastest / seconds)
        name = case["instance"].removesuffix(".sch")
        rows.append([name, case["alpha"], f"{seconds:.3f}", *cells, f"{ratios[-1]:,.0f}"])
    table = markdown(["Case", "alpha", "`auto`", *PEERS, "Ratio"], rows)
    declined = sum("declined" in row for row in rows)
    return (
        f"{table}\n\nThe geometric mean of the ratios is **{geometric_mean(ratios or [1]):,.0f}**. "
        f"Gurobi's licence declined {declined} of the {len(rows)} cases."
    )


def _race(data: Data, case: Case, model: dict[str, Any], limit: float) -> tuple[str, float]:
    """Return a peer's cell in the table, and the time to beat after it."""
    try:
        run = data.solve(case, **model, cuts=["lb"], threads=1, time_limit=limit)
    except rrpkit.DeclinedError:
        return "declined", limit
    seconds = run.result.seconds
    return (f"{seconds:.2f}", min(seconds, limit)) if run.is_proved else (f"> {limit:.3g}", limit)
