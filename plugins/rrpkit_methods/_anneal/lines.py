"""Linear prices that stand in for a resource's tariff."""

import numpy as np

from rrpkit import Problem

_SAMPLES = 40


def cost_can_change(problem: Problem, k: int) -> bool:
    """Without a fee, linear rent is paid for just the work, unless owned units do some of it."""
    tariff = problem.tariffs[k]
    if not tariff.is_linear or problem.owned[k]:
        return tariff.price(0, 1) > 0
    return tariff.procurement_cost > 0


def line_of(problem: Problem, k: int) -> tuple[float, float]:
    """Return the fee and the rent of a line through the prices of hires of likely lengths."""
    tariff, horizon = problem.tariffs[k], problem.deadline
    if tariff.is_linear:
        fee, rent = tariff.procurement_cost, problem.renting_costs[k]
        # All rent above the fee is for busy units, and the same in every schedule.
        return fee, rent if problem.owned[k] else min(fee, rent)
    shortest = min(problem.durations[i] for i in problem.activities if problem.demands[i][k])
    lengths = np.unique(np.geomspace(shortest, horizon, _SAMPLES).round().astype(int))
    prices = np.array([float(tariff.price(0, int(length))) for length in lengths])
    if len(lengths) == 1:
        return prices[0], 0.0
    slope, intercept = np.polyfit(lengths, prices, 1, w=lengths**-0.5)
    # The fit's rounding must not make a flat price look like a rent with an endless memory.
    return max(intercept, 0.0), slope if slope * horizon > 1e-6 * prices[-1] else 0.0
