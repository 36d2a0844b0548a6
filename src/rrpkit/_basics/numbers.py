"""Exact numbers: whole periods and units, and decimal money."""

import math
import numbers
from collections.abc import Iterable
from decimal import Context, Decimal, InvalidOperation
from fractions import Fraction

from rrpkit._basics.errors import InputError

Number = int | float | str | Decimal

MAX_DIGITS = 18
"""The most digits that a price or a factor may have on either side of the point."""

EXACT = Context(prec=200)
"""Wide enough that no sum or product of accepted numbers is ever rounded."""


def whole(value: object, what: str, lowest: int, highest: int) -> int:
    """Return `value` as an int within the range, or raise an error that names `what`."""
    if type(value) is int and lowest <= value <= highest:
        return value
    number = _decimal(value) if not isinstance(value, str) else None
    if number is None or number != number.to_integral_value():
        shown = repr(value) if number is None else value
        raise InputError(f"{what} must be a whole number, not {shown}.")
    if number < lowest:
        raise InputError(f"{what} must be at least {lowest:,}, not {value}.")
    if number > highest:
        raise InputError(f"{what} must be at most {highest:,}, not {value}.")
    return int(number)


def exact(value: object, what: str) -> Decimal:
    """Return `value` as a Decimal that is not negative. A float counts as the digits it prints."""
    number = _decimal(value)
    if number is None:
        raise InputError(f"{what} must be a number, not {value!r}.")
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {value}.")
    if number and not (
        -MAX_DIGITS <= number.adjusted() < MAX_DIGITS
        and number == round_to(number, places=MAX_DIGITS)
    ):
        raise InputError(
            f"{what} may have at most {MAX_DIGITS} digits on either side of the point: {value}."
        )
    return plain(number)


def round_to(number: Decimal, places: int) -> Decimal:
    """Round to so many decimal places, however many digits stand before the point."""
    return number.quantize(Decimal(1).scaleb(-places), context=EXACT)


def plain(number: Decimal) -> Decimal:
    """Return the same value without trailing zeros or a positive exponent."""
    return Decimal(format(number.normalize(EXACT), "f")) if number else Decimal(0)


def common_unit(prices: Iterable[Decimal]) -> Decimal:
    """Return the greatest amount of which every price is a multiple, or 1 if all are 0."""
    scale = 10**MAX_DIGITS
    divisor = math.gcd(*(int(Fraction(price) * scale) for price in prices))
    return plain(EXACT.divide(divisor, scale)) if divisor else Decimal(1)


def _decimal(value: object) -> Decimal | None:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal | str):
        return None
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        return None
    return number if number.is_finite() else None
