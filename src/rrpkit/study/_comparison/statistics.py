"""Means and spreads of the values that are known. Of none, they are None."""

import math
from collections.abc import Iterable
from statistics import fmean

TIME_SHIFT = 1.0
NODE_SHIFT = 100.0


def mean(values: Iterable[float | None]) -> float | None:
    """Return the arithmetic mean."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def shifted_geometric_mean(values: Iterable[float | None], shift: float) -> float | None:
    """Return exp(mean(log(value + shift))) - shift, which neither tiny nor huge values rule."""
    logarithm = mean(math.log1p(value / shift) for value in values if value is not None)
    return None if logarithm is None else shift * math.expm1(logarithm)


def deviation(values: Iterable[float | None]) -> float | None:
    """Return the standard deviation of a sample, which takes two values."""
    known = [value for value in values if value is not None]
    if len(known) < 2:
        return None
    middle = fmean(known)
    return math.sqrt(sum((value - middle) ** 2 for value in known) / (len(known) - 1))
