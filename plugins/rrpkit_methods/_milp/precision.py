"""How far a floating-point solver can be believed, given the numbers in its program."""

import numpy as np

from rrpkit import DeclinedError
from rrpkit.milp import Program

MAX_COEFFICIENT = 10**5
"""Times a solver's integrality tolerance, 1e-6, a coefficient must stay well below one unit."""
MAX_COST_COEFFICIENT = 10**12

_RESOLUTION = 1e-9


def require_sound_rows(program: Program) -> None:
    """Decline rows in which a solver's rounding could hide a whole unit."""
    _require(program.coefficients, MAX_COEFFICIENT, "A row has the coefficient")


def require_sound_costs(program: Program) -> None:
    """Decline costs on which a solver's rounding could pass for a proof."""
    _require(program.costs, MAX_COST_COEFFICIENT, "In the prices' common unit, one cost is")


def _require(numbers: np.typing.NDArray[np.float64], limit: int, what: str) -> None:
    largest = np.abs(numbers).max(initial=0)
    if not largest <= limit:
        raise DeclinedError(
            f"{what} {largest:,.0f}, and a floating-point solver cannot be trusted above "
            f'{limit:,}. Use rounder prices or larger units, or the method "auto".'
        )


def margin(program: Program) -> float:
    """Return what to take off a solver's own bound.

    Its errors grow with the largest term that it handles, even if the optimum avoids that one and
    is small. The kernel's allowance only grows with the bound.
    """
    largest_term = abs(program.costs).max() * abs(program.coefficients).max(initial=1)
    doubt = _RESOLUTION * float(largest_term)
    return doubt if doubt > 1e-3 else 0.0
