"""Lower bounds from an LP's duals, which hold however badly those were computed.

For any numbers y, one for each row, let d = c - yA. Every solution then costs at least

    the sum over rows of y * (its lower side if y > 0, else its upper side)
    + the sum over columns of d * (its lower bound if d > 0, else its upper bound).

That is Neumaier and Shcherbina's safe bound. Here y is rounded to fractions with one denominator,
and all the rest is exact.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from rrpkit.milp._program import Program, Vector

_DENOMINATORS = (2**64, 720_720)
"""The first loses next to nothing. The second often restores the true duals: 1 to 16 divide it."""

_ENTRIES_AT_ONCE = 500_000
_WHOLE_IN_A_FLOAT = 2**53


class LpBound(NamedTuple):
    """A lower bound, in multiples of `Problem.unit`."""

    value: Fraction
    exact: bool
    """False if it had to guess how far a variable without a bound can range."""


class Relaxation:
    """A model's LP relaxation, with costs of a size that solvers cope with."""

    program: Program
    """What the solver gets."""
    scale: float
    """The model's costs are those of `program` times this power of two."""

    def __init__(self, model: Program) -> None:
        self._model = model.relaxed().trimmed()
        self.scale = _scale_of(self._model.costs)
        self.program = attrs.evolve(
            self._model, costs=self._model.costs / self.scale, offset=model.offset / self.scale
        )

    def bound(self, duals: Vector, optimum: Vector | None = None) -> LpBound | None:
        """Return what any duals of `program` prove, or None if variables lack the bounds for it.

        `optimum`, an optimal solution, allows a guess at such bounds.
        """
        model = self._model
        with np.errstate(over="ignore"):
            duals = duals * self.scale
        sides = np.where(duals > 0, model.row_lower, model.row_upper)
        duals = np.where((abs(duals) < 1e100) & np.isfinite(sides), duals, 0)
        bounds = (_bound(model, duals, it, optimum) for it in _DENOMINATORS)
        return max(filter(None, bounds), key=_worth, default=None)


def _scale_of(costs: Vector) -> float:
    """Bring the largest cost down to a thousand, but not the smallest below a thousandth."""
    sizes = np.log2(abs(costs[costs != 0]))
    if not sizes.size:
        return 1.0
    smallest, largest = sizes.min(), sizes.max()
    return 2.0 ** max(0, int(min(largest - 10, smallest + 10)), int(largest - 34))


def _worth(bound: LpBound) -> Fraction:
    return bound.value if bound.exact else bound.value - abs(bound.value) / 10**9


def _bound(
    model: Program, duals: Vector, denominator: int, optimum: Vector | None
) -> LpBound | None:
    """The formula above. y and d are kept as multiples of 1 / `denominator`."""
    rounded = np.round(duals * float(denominator))
    rows = np.flatnonzero(rounded)
    y = _exactly(rounded[rows])
    sides = np.where(duals > 0, model.row_lower, model.row_upper)[rows]
    d = _exactly(model.costs) * denominator - _combination(model, rows, y)

    ends = np.where(d > 0, model.lower, np.where(d < 0, model.highest(), 0))
    if (is_open := np.isinf(ends)).any():
        if optimum is None:
            return None
        # At an optimum, d is rounding noise on these variables.
        ends = np.where(is_open, optimum + np.sign(ends) * abs(optimum).max(), ends)
    total = Fraction(y @ _exactly(sides) + d @ _exactly(ends)) / denominator
    return LpBound(total + Fraction(model.offset) - _lost_digits(model), not is_open.any())


def _combination(model: Program, rows: NDArray[np.intp], y: NDArray[Any]) -> NDArray[Any]:
    """Return yA, where y has an entry for each of these rows."""
    lengths = np.diff(model.row_starts)
    place = np.full(len(lengths), -1, dtype=np.int32)
    place[rows] = np.arange(len(rows))
    place = np.repeat(place, lengths)
    entries = np.flatnonzero(place >= 0)
    sums = np.zeros(len(model.costs), dtype=object)
    for part in np.array_split(entries, 1 + len(entries) // _ENTRIES_AT_ONCE):
        np.add.at(sums, model.columns[part], y[place[part]] * _exactly(model.coefficients[part]))
    return sums


def _lost_digits(model: Program) -> Fraction:
    """Return the most that it can matter that a float holds a very large cost only roughly."""
    is_rough = abs(model.costs) >= _WHOLE_IN_A_FLOAT
    sizes = np.maximum(abs(model.lower), abs(model.highest()))[is_rough]
    most = float(abs(model.costs[is_rough]) @ np.minimum(sizes, _WHOLE_IN_A_FLOAT))
    return Fraction(math.ceil(most / 2**50))


def _exactly(numbers: Vector) -> NDArray[Any]:
    """Return floats as Python's integers and fractions."""
    if ((numbers == numbers.round()) & (abs(numbers) < _WHOLE_IN_A_FLOAT)).all():
        return numbers.astype(np.int64).astype(object)
    exact = [int(it) if it.is_integer() else Fraction(it) for it in numbers.tolist()]
    return np.array(exact, dtype=object)
