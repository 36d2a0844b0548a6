"""The table of prices: a resource, its procurement cost and its renting cost on each row."""

import attrs

from rrpkit._basics.text import some_of
from rrpkit._basics.words import spellings
from rrpkit._domain.instance import Instance, Resource
from rrpkit.reading._layout import Layout
from rrpkit.reading._names import Names, is_total
from rrpkit.reading._table import Table
from rrpkit.reading._values import Values

PRICES = Layout(
    "prices",
    {role: spellings("prices")[role] for role in ("resource", "procurement", "rent")},
    needs=[("resource",), ("procurement", "rent")],
)


class Prices:
    """The resources of a table of prices. An empty cell leaves that price to the options."""

    def __init__(self, table: Table) -> None:
        self.source = table.source
        self.resources: dict[str, Resource] = {}
        names, fees, rents = (table.columns.get(role) for role in PRICES.usual)
        self.values = values = Values(table.source, table.cells([fees, rents]))
        for row in table.rows:
            name, fee, rent = (
                table.text(row, names),
                table.value(row, fees),
                table.value(row, rents),
            )
            if not name and (fee is not None or rent is not None):
                table.fault(row, names, "the resource has no name.")
            elif name in self.resources:
                table.fault(row, names, f'"{name}" has prices in an earlier row too.')
            elif name:
                self.resources[name] = Resource(
                    name,
                    None if fee is None else values.price(fee, table.place(row, fees)),
                    None if rent is None else values.rent(rent, table.place(row, rents)),
                )
        self.names = Names(self.resources)
        table.note_unused(table.other_columns)

    def apply(self, instance: Instance, project: Values | None, *, keep_unpriced: bool) -> Instance:
        """Let the table override the instance's own terms, and leave out what still has none."""
        self.values.finish(project)
        unused = dict(self.resources)
        resources = []
        for own in instance.resources:
            given = unused.pop(self.names.find(own.name) or "", own)
            fee = own.procurement_cost if given.procurement_cost is None else given.procurement_cost
            rent = own.renting_cost if given.renting_cost is None else given.renting_cost
            resources.append(attrs.evolve(own, procurement_cost=fee, renting_cost=rent))
        if resources and len(unused) == len(self.resources):
            known = some_of([resource.name for resource in resources])
            self.source.fault("", f"it prices none of the project's resources: {known}.")
        elif spare := [name for name in unused if not is_total(name)]:
            self.source.note("Prices of resources that the project lacks", spare)
        instance = attrs.evolve(instance, resources=resources)
        return instance if keep_unpriced else self._without_unpriced(instance)

    def _without_unpriced(self, instance: Instance) -> Instance:
        """Schedules list trades beside the equipment, and nobody hires those by the day."""
        kept = {it.name: it for it in instance.resources if it != Resource(it.name, None, None)}
        if len(kept) in (0, len(instance.resources)):
            return instance
        left_out = some_of([it.name for it in instance.resources if it.name not in kept], most=30)
        self.source.warn(f"Resources without prices were left out of the plan: {left_out}.")
        activities = [
            attrs.evolve(it, demand={name: it.demand[name] for name in it.demand if name in kept})
            for it in instance.activities
        ]
        return attrs.evolve(instance, resources=kept.values(), activities=activities)
