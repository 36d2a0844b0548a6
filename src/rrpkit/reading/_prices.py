"""The table of prices: a resource on each row, with its terms as a hire firm quotes them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Final

import attrs

from rrpkit._basics.text import some_of
from rrpkit._basics.words import meaning_of
from rrpkit._domain.calendar import Calendar
from rrpkit._domain.instance import Instance
from rrpkit._domain.resource import Resource
from rrpkit.reading._advice import column_option
from rrpkit.reading._layout import Column, remark_of
from rrpkit.reading._names import Names, is_total
from rrpkit.reading._numerals import parse_numeral
from rrpkit.reading._quote import Quote
from rrpkit.reading._rate_headers import PRICES, SPANS, Span, span_in
from rrpkit.reading._sheet import Row
from rrpkit.reading._table import Table
from rrpkit.reading._tables import Tables
from rrpkit.reading._units import currency, currency_in, time_unit_in
from rrpkit.reading._values import Values

LEFT_OUT: Final = "Resources without prices were left out of the plan"

_OVER_A_MONTH = re.compile(r"(?:3[2-9]|[4-9]\d|\d{3,})(?:[.,]\d+)?")


class Prices:
    """A table of prices. An empty cell leaves that term to the project or to the options."""

    def __init__(self, table: Table) -> None:
        self.source = table.source
        self._table = table
        _settle_minimum(table)
        self._rents = _rent_columns(table)
        self._rows: dict[str, list[Row]] = {}
        names = table.columns["resource"]
        figures = [
            *self._rents,
            *(it for role, it in table.columns.items() if role in PRICES.numbers),
        ]
        for row in table.rows:
            name = table.text(row, names)
            if table.is_consumed(row):
                table.source.note_of("Materials and costs are not rented", f'"{name}"')
            elif not all(self._adds_a_rate(row, it) for it in self._rows.get(name, ())):
                table.fault(row, names, f'"{name}" has prices in an earlier row too.')
            elif name:
                self._rows.setdefault(name, []).append(row)
            elif any(table.value(row, it) is not None for it in figures) and not _is_sum(row):
                table.fault(row, names, "the resource has no name.")
        self.names = Names(self._rows)
        self.with_terms = Names(
            name
            for name, rows in self._rows.items()
            if any(it.position in row.cells for it in figures for row in rows)
        )
        """The resources whose rows are not blank."""
        self.units = {span.unit for span in self._rents.values() if span}
        """The units of time that its rents are for, where the headers say so."""
        self._values = Values(table.source, table.cells(figures))
        self._note_unused()

    def terms_of(
        self, resources: Iterable[Resource], calendar: Calendar | None, project: Values | None
    ) -> list[Resource]:
        """Return these resources under the table's terms. Faults go to its `source`."""
        self._values.calendar = calendar
        quote = Quote(
            self._table, self._rents, self._values, project.period_unit() if project else ""
        )
        rows = ((own, self._rows.get(self.names.find(own.name) or "")) for own in resources)
        quoted = [quote.resource(own, its) if its else own for own, its in rows]
        self._values.finish(project)
        return quoted

    def apply(self, instance: Instance, project: Values | None, *, keep_unpriced: bool) -> Instance:
        """Let the table override the instance's own terms, and leave out what still has none."""
        resources = self.terms_of(instance.resources, instance.calendar, project)
        names = [self.names.find(it.name) for it in resources]
        if resources and not any(names):
            known = some_of([resource.name for resource in resources])
            self.source.fault("", f"it names none of the project's resources: {known}.")
        elif spare := [name for name in self._rows if name not in names and not is_total(name)]:
            self.source.note("Prices of resources that the project lacks", spare)
        self.source.check()
        instance = attrs.evolve(instance, resources=resources)
        return instance if keep_unpriced else self._without_unpriced(instance)

    def _adds_a_rate(self, row: Row, earlier: Row) -> bool:
        """Some quotes give a machine one row for each length of hire. Its other terms agree."""
        table = self._table
        spans = {
            span_in(f"per {table.text(it, table.columns.get('per'))}") for it in (row, earlier)
        }
        terms = [it for role, it in table.columns.items() if role not in ("rent", "per")]
        return (
            len(spans - {None}) == 2
            and list(self._rents.values()) == [None]
            and all(
                len({table.value(row, it), table.value(earlier, it)} - {None}) < 2 for it in terms
            )
        )

    def _without_unpriced(self, instance: Instance) -> Instance:
        """Schedules list trades beside the equipment, and nobody hires those by the day."""
        kept = {it.name: it for it in instance.resources if it != Resource(it.name)}
        if len(kept) in (0, len(instance.resources)):
            return instance
        left_out = some_of([it.name for it in instance.resources if it.name not in kept], most=30)
        self.source.warn(f"{LEFT_OUT}: {left_out}.")
        activities = [
            attrs.evolve(it, demand={name: it.demand[name] for name in it.demand if name in kept})
            for it in instance.activities
        ]
        return attrs.evolve(instance, resources=kept.values(), activities=activities)

    def _note_unused(self) -> None:
        table = self._table
        unused = [it for it in table.other_columns if it not in self._rents]
        table.note_unused(unused)
        for column in unused:
            is_label = meaning_of(column.title, "activities") == "id" or is_total(column.title)
            is_label = is_label or PRICES.role_of(column) == "resource"
            if column.header and table.holds_numbers(column, labelled=True) and not is_label:
                self.source.warn(
                    f'The column "{column.header}" of {table.title} holds numbers, but the cost '
                    "leaves it out. If it is a term of hire, name its role, as in "
                    f"{column_option('ROLE', column.header)}"
                )


def has_fees(header: Row, columns: Mapping[str, Column], rows: Sequence[Row]) -> bool:
    """Set the prices of hire apart from a list of materials, or of activities."""
    return "procurement" in columns or "delivery" in columns


def prices_in(tables: Tables) -> Prices:
    """Return a file's table of prices."""
    table = tables.find(PRICES, has_fees) or tables.require(PRICES)
    table.require_rows()
    tables.warn_of_rests()
    return Prices(table)


def _settle_minimum(table: Table) -> None:
    """Under a bare "Min", many firms quote the least charge, not the fewest days."""
    column = table.columns.get("minimum-hire")
    if not column or column.unit or table.is_chosen("minimum-hire"):
        return
    numerals = list(filter(None, (parse_numeral(str(it)) for it in table.filled(column))))
    if currency_in(remark_of(column)) or any(currency(it.label) for it in numerals):
        table.assign("minimum-hire", None)
    elif any(_OVER_A_MONTH.fullmatch(str(it)) for it in table.filled(column)):
        table.source.warn(
            f'"{column.header}" was taken for the fewest days of a hire. If it is a charge, add '
            "its currency to the header."
        )


def _is_sum(row: Row) -> bool:
    return any(is_total(str(cell)) for cell in row.cells.values())


def _rent_columns(table: Table) -> dict[Column, Span | None]:
    """Return each column of rents with the time that it is for, or None for a period."""
    rents: dict[Column, Span | None] = {
        table.columns[role]: span for role, span in SPANS.items() if role in table.columns
    }
    if rent := table.columns.get("rent"):
        unit = rent.unit or time_unit_in(rent.header)
        rents[rent] = span_in(rent.header) or (Span(1, unit) if unit else None)
    for column in table.other_columns:
        if (span := span_in(column.header)) and span not in rents.values():
            rents[column] = span
    return dict(sorted(rents.items(), key=lambda item: item[0].position))
