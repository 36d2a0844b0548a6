"""The best mix of the groups' bounds. The proof of the method `groups` rests on this file alone."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

Group = frozenset[int]
"""Resources, by their index in the problem."""


class Weights:
    """Maximises the sum of weight x bound, where the weights of each resource's groups add up to 1.

    A schedule's cost is then the sum of weight x its cost for the group, so the maximum is a bound.

    This is the revised simplex method in integers, so no weight is ever rounded. The basis has one
    group for each resource. Its inverse is `_inverse / _scale`, and the rows of that add up to the
    weights. A higher bound leaves the basis feasible, so each costs only a few pivots.
    """

    def __init__(self, resources: Iterable[int]) -> None:
        self._column = {k: at for at, k in enumerate(resources)}
        self._basis = [Group([k]) for k in self._column]
        self._inverse = np.identity(len(self._basis), dtype=object)
        self._scale = 1
        self.bounds = dict.fromkeys(self._basis, 0)
        """The best bound on each group's cost."""

    def raise_bound(self, group: Group, bound: int) -> None:
        """Take note that no schedule costs less than this for the group."""
        if bound > self.bounds.get(group, 0):
            self.bounds[group] = bound
            while entering := self._most_underrated():
                self._pivot(entering)

    def weights(self) -> dict[Group, Fraction]:
        """Return the groups that count, with their weights."""
        pairs = zip(self._basis, self._inverse.sum(axis=1), strict=True)
        return {group: Fraction(weight, self._scale) for group, weight in pairs if weight}

    def total(self) -> Fraction:
        """Return the bound on the cost of all resources together."""
        return sum((w * self.bounds[group] for group, w in self.weights().items()), Fraction())

    def shares(self) -> dict[int, float]:
        """Return the LP's duals. A group lifts the total only with a bound above their sum."""
        return {k: dual / self._scale for k, dual in self._duals().items()}

    def _duals(self) -> dict[int, int]:
        bounds = np.array([self.bounds[group] for group in self._basis], dtype=object)
        return dict(zip(self._column, bounds @ self._inverse, strict=True))

    def _most_underrated(self) -> Group | None:
        dual = self._duals().__getitem__
        surplus = {g: self._scale * bound - sum(map(dual, g)) for g, bound in self.bounds.items()}
        group = max(surplus, key=surplus.__getitem__)
        return group if surplus[group] > 0 else None

    def _pivot(self, entering: Group) -> None:
        rates = self._inverse[:, [self._column[k] for k in entering]].sum(axis=1)
        # Ties are the rule here. Breaking them by the rest of the row rules out cycling.
        leaving = min(
            np.flatnonzero(rates > 0),
            key=lambda at: [
                Fraction(value, rates[at]) for value in (sum(self._inverse[at]), *self._inverse[at])
            ],
        )
        row = self._inverse[leaving]
        # The division leaves no remainder, as `_scale` is the basis's determinant.
        self._inverse = (self._inverse * rates[leaving] - np.outer(rates, row)) // self._scale
        self._inverse[leaving], self._scale = row, rates[leaving]
        self._basis[leaving] = entering
