"""A row of the table of prices, as the terms of a resource."""

import functools
import itertools
import math
import re
from decimal import Decimal
from typing import Any

import attrs

from rrpkit._basics.errors import InputError
from rrpkit._basics.numbers import EXACT
from rrpkit._basics.words import any_of, says
from rrpkit._domain.resource import Rate, Resource
from rrpkit.reading._layout import Column
from rrpkit.reading._rate_headers import Span, span_in
from rrpkit.reading._sheet import Row
from rrpkit.reading._table import Table
from rrpkit.reading._values import DAYS_IN_WEEK, HOURS_IN_DAY, USUAL_WEEK, WEEKS_IN_MONTH, Values

_FEES = ("procurement", "delivery", "collection")


@attrs.frozen
class Quote:
    """Turns a row into terms, once the project's calendar and unit of time are known."""

    table: Table
    rents: dict[Column, Span | None]
    values: Values
    period: str

    def resource(self, own: Resource, rows: list[Row]) -> Resource:
        """Several rows have a rate each, and share the other terms."""
        table, values = self.table, self.values
        row = Row(rows[0].number, {at: it for row in rows for at, it in row.cells.items()})
        terms: dict[str, Any] = {"billing": own.billing}
        if cell := self._cell(row, "billing"):
            terms["billing"] = values.billing(*cell)
        by_calendar = terms["billing"] == "calendar"
        if fees := [self._fee(row, role) for role in _FEES if self._cell(row, role)]:
            terms["procurement_cost"] = functools.reduce(EXACT.add, fees)
        terms |= self._rents(rows, by_calendar=by_calendar)
        if cell := self._cell(row, "minimum-hire"):
            terms["minimum_hire"] = self._minimum(*cell, by_calendar=by_calendar)
        if cell := self._cell(row, "owned"):
            terms["owned"] = values.count(*cell, "The owned units")
        if (cell := self._cell(row, "limit")) and self._is_limit(cell[0], own.name):
            terms["limit"] = values.count(*cell, "A limit")
        with table.source.at(table.place(row)):
            return attrs.evolve(own, **terms)
        return own

    def _cell(self, row: Row, role: str) -> tuple[object, object] | None:
        column = self.table.columns.get(role)
        value = self.table.value(row, column)
        return None if value is None else (value, self.table.place(row, column))

    def _fee(self, row: Row, role: str) -> Decimal:
        column = self.table.columns[role]
        if says(self.table.text(row, column), "included"):
            return Decimal(0)
        fee = self.values.price(self.table.value(row, column), self.table.place(row, column))
        alone = role == "procurement" or (
            role == "delivery" and "collection" not in self.table.columns
        )
        if alone and re.search(any_of("each-way"), column.header, re.IGNORECASE):
            self.table.source.note(f'"{column.header}" counts twice: there and back.')
            return EXACT.multiply(fee, 2)
        return fee

    def _rents(self, rows: list[Row], *, by_calendar: bool) -> dict[str, Any]:
        table = self.table
        rates = []
        for row, (column, header_span) in itertools.product(rows, self.rents.items()):
            if (cell := table.value(row, column)) is None:
                continue
            place = table.place(row, column)
            price, unit = self.values.rate(cell, place)
            span = header_span or self._span_beside(row) or Span(1, unit or "periods")
            with table.source.at(place):
                if unit and unit != span.unit:
                    raise InputError(f'"{cell}" is per {unit[:-1]}, unlike its header.')
                if span == Span(1, "hours") and self.period != "hours":
                    table.source.warn(f"A rent per hour was taken for {HOURS_IN_DAY} hours a day.")
                    price, span = EXACT.multiply(price, HOURS_IN_DAY), Span(1, "days")
                rates.append(Rate(self._rate_days(row, span, by_calendar=by_calendar), price))
        terms: dict[str, Any] = {}
        if daily := next((rate for rate in rates if rate.days == 1), None):
            terms["renting_cost"] = daily.price
            rates.remove(daily)
        if not all(rate.price for rate in rates) and any(it.price for it in (*rates, daily) if it):
            name = table.text(rows[0], table.columns["resource"])
            table.source.warn_of("A rate of 0 is free hire. Clear it if it is not on offer", name)
        return terms | ({"rates": rates} if rates else {})

    def _span_beside(self, row: Row) -> Span | None:
        """Some quotes have one column of rates, and say in another what each is for."""
        column = self.table.columns.get("per")
        text = self.table.text(row, column) if self.table.value(row, column) else ""
        span = span_in(f"per {text}") if text else None
        if text and not span:
            self.table.source.warn_of(
                "Rents were taken per period, though they are quoted per", text
            )
        return span

    def _rate_days(self, row: Row, span: Span, *, by_calendar: bool) -> int:
        unstated = not by_calendar and not self._cell(row, "billing")
        if (
            span.unit == "calendar days"
            and not by_calendar
            and self.values.calendar
            and self._week < DAYS_IN_WEEK
        ):
            raise InputError('this rent is per calendar day. Write "calendar" in a column Billing.')
        if (
            unstated
            and span.unit == "days"
            and span.number % DAYS_IN_WEEK == 0 != span.number
            and self._week < DAYS_IN_WEEK
        ):
            self.table.source.warn(
                f"The rate for {span.number} days buys so many working days. If weekends count, "
                'write "calendar" in a column Billing.'
            )
        return span.number * self._days_in(span.unit, "rent is per", by_calendar=by_calendar)

    def _minimum(self, cell: object, place: object, *, by_calendar: bool) -> int:
        number, unit = self.values.length(cell, place)
        unit = unit or self.table.columns["minimum-hire"].unit or "periods"
        with self.table.source.at(place):
            days = number * self._days_in(unit, "minimum is in", by_calendar=by_calendar)
            return self.values.billed_days(math.ceil(days) if days > 0 else days, place)
        return 0

    def _days_in(self, unit: str, what: str, *, by_calendar: bool) -> int:
        """Return the billed days, or periods, in a unit of time."""
        in_days = self.period in ("", "days", "calendar days")
        if unit in ("periods", self.period) or (in_days and unit in ("days", "calendar days")):
            return 1
        if unit == "months" and (in_days or self.period == "weeks"):
            self.table.source.note(f"A month of hire is {WEEKS_IN_MONTH} weeks.")
            return WEEKS_IN_MONTH * self._days_in("weeks", what, by_calendar=by_calendar)
        if unit != "weeks" or not in_days:
            wanted = "day, week or month" if in_days else self.period[:-1]
            raise InputError(f"this {what} {unit.removesuffix('s')}, but it must be per {wanted}.")
        if by_calendar:
            self.table.source.note("Under calendar billing, a week of hire is 7 days.")
            return DAYS_IN_WEEK
        self.table.source.note(f"A week of hire is {self._week} working days.")
        return self._week

    @property
    def _week(self) -> int:
        if calendar := self.values.calendar:
            return len(calendar.workdays)
        return DAYS_IN_WEEK if self.period == "calendar days" else USUAL_WEEK

    def _is_limit(self, cell: object, name: str) -> bool:
        if str(cell).endswith("%"):  # MS Project gives every resource 100% unless it is told.
            self.table.source.warn_of("Limits in per cent were left out. Write whole units", name)
            return False
        return not says(str(cell), "unlimited")
