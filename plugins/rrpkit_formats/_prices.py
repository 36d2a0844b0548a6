"""The table of prices: a resource, its procurement cost and its renting cost on each row."""

import attrs

from rrpkit import Instance, ReadOptions, Resource
from rrpkit.reading import Layout, Names, Source, Table, Tables, Values

PRICES = Layout(
    "prices",
    {
        "name": "Resource, Resource name, Resources, Equipment, Machine, Ressource, Gerät, Name",
        "fee": "Procurement cost, Procurement costs, Procurement, Procurement fee, Cost per use",
        "rent": "Renting cost, Renting costs, Rent, Renting, Rental cost, Rental, Rental rate",
    },
    needs=[("name",), ("fee", "rent")],
)


class Prices:
    """The resources of a table of prices. An empty cell leaves that price to the options."""

    def __init__(self, table: Table) -> None:
        self.source = table.source
        self.resources: dict[str, Resource] = {}
        names, fees, rents = (table.columns.get(role) for role in ("name", "fee", "rent"))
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

    @classmethod
    def from_option(cls, options: ReadOptions) -> "Prices | None":
        if options.resources is None:
            return None
        return cls(Tables(Source(options.resources)).require(PRICES))


def with_price_table(
    instance: Instance, options: ReadOptions, project: Values | None = None
) -> Instance:
    """Let a table of prices override those of a project that is not a table itself."""
    prices = Prices.from_option(options)
    if prices is None:
        return instance
    prices.values.finish(project)
    unused = dict(prices.resources)
    resources = []
    for own in instance.resources:
        given = unused.pop(prices.names.find(own.name) or "", own)
        fee = own.procurement_cost if given.procurement_cost is None else given.procurement_cost
        rent = own.renting_cost if given.renting_cost is None else given.renting_cost
        resources.append(Resource(own.name, fee, rent))
    if len(unused) == len(prices.resources):
        known = ", ".join(resource.name for resource in resources)
        prices.source.fault("", f"it names none of the project's resources: {known}.")
    elif unused:
        prices.source.note(f"Prices of resources that the project lacks: {', '.join(unused)}.")
    prices.source.check()
    return attrs.evolve(
        instance, resources=resources, notes=(*instance.notes, *prices.source.notes)
    )
