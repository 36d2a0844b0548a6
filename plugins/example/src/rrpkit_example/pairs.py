"""A separated cut with a parameter: two activities at work together need their units together.

The project procures at least `most`, the largest single demand. If i and j are both at work in
period t, it procures r_i + r_j. The LP escapes that by running each of them only in part, so:

    procured(k) >= most + (r_i + r_j - most) * (in_progress(i, t) + in_progress(j, t) - 1)

There is a row for each resource, pair and period, and few of them are ever violated.
"""

import heapq
from itertools import combinations

from mip import Model

from rrpkit import Problem
from rrpkit.milp import LpSolution, Terms


def separate(
    model: Model, problem: Problem, terms: Terms, lp: LpSolution, *, rows: int = 10
) -> None:
    """Add the most violated rows, at most `rows` for each resource in a round."""
    busy = [
        {i: share for i in problem.activities if (share := lp.value(terms.in_progress(i, t))) > 0}
        for t in range(problem.deadline)
    ]
    for k in problem.resources:
        r = [demand[k] for demand in problem.demands]
        most, procured = max(r), lp.value(terms.procured(k))
        shortfalls = (
            (most + (r[i] + r[j] - most) * (shares[i] + shares[j] - 1) - procured, i, j, t)
            for t, shares in enumerate(busy)
            for i, j in combinations(shares, 2)
            if r[i] + r[j] > most
        )
        for shortfall, i, j, t in heapq.nlargest(rows, shortfalls):
            if shortfall > 1e-4:
                both = terms.in_progress(i, t) + terms.in_progress(j, t) - 1
                row = terms.procured(k) >= most + (r[i] + r[j] - most) * both
                model += row, f"pairs_{k}_{i}_{j}_{t}"
