"""FILE and the options that turn it into an instance, declared once for all commands."""

import functools
import inspect
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from rrpkit._basics.errors import InputError
from rrpkit._cli.options import option
from rrpkit._domain.instance import Instance
from rrpkit._operations.read import read


def _option(metavar: str, text: str) -> Any:
    return option("Deadline, prices and dates", text, metavar=metavar)


@attrs.frozen
class Source:
    """A project file and the options that override it. Each field is a command-line parameter."""

    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="The project: .xlsx .csv .json .sch .sm .rcp")
    ]
    deadline: Annotated[
        str | None, _option("D", "The deadline, in periods or, with --start-date, as a date.")
    ] = None
    alpha: Annotated[
        str | None, _option("A", "The deadline as a multiple of the shortest duration.")
    ] = None
    procurement_cost: Annotated[
        str | None,
        _option("CP", "The fee for getting one unit: one number, or one for each resource: 9,12.5"),
    ] = None
    renting_cost: Annotated[
        str | None, _option("CR", "The rent of one unit for one period, likewise.")
    ] = None
    cq: Annotated[
        str | None, _option("Q", "The renting cost as a multiple of the procurement cost.")
    ] = None
    resources: Annotated[
        Path | None, _option("FILE", "A table of resource, procurement cost and renting cost.")
    ] = None
    start_date: Annotated[
        str | None, _option("DATE", "The first day, as 2027-03-01. A period is then a working day.")
    ] = None
    workdays: Annotated[
        str | None, _option("DAYS", "The working week, as Mon-Sat. Mon-Fri unless given.")
    ] = None

    @property
    def files(self) -> list[Path]:
        """The inputs, which no output may overwrite."""
        return [self.file] if self.resources is None else [self.file, self.resources]

    def read(self) -> Instance:
        """Read the project. Showing its `notes` is left to the command."""
        return read(
            self.file,
            deadline=self.deadline,
            alpha=self.alpha,
            procurement_cost=_prices(self.procurement_cost),
            renting_cost=_prices(self.renting_cost),
            cq=self.cq,
            resources=self.resources,
            start_date=self.start_date,
            workdays=self.workdays,
        )


def _prices(text: str | None) -> list[str] | None:
    if text and re.search(r",0\d", text):  # As in 1,000 or 12,05.
        raise InputError(f'"{text}": commas separate the resources\' prices. Write 1000 or 12.05.')
    return None if text is None else text.split(",")


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `Source` parameter with FILE and the options above.

    Any other parameter that is an attrs class is likewise replaced with its fields.
    """
    declared = inspect.signature(command, eval_str=True).parameters
    groups = {name: it.annotation for name, it in declared.items() if attrs.has(it.annotation)}
    file, *shared = _fields(Source).values()
    own = [
        field
        for name, it in declared.items()
        if it.annotation is not Source
        for field in (_fields(groups[name]).values() if name in groups else [it])
    ]
    parameters = [it.replace(kind=it.KEYWORD_ONLY) for it in (file, *own, *shared)]

    @functools.wraps(command)
    def grouped(**arguments: Any) -> None:
        for name, kind in groups.items():
            arguments[name] = kind(**{field: arguments.pop(field) for field in _fields(kind)})
        command(**arguments)

    # Typer learns a command's parameters from these two.
    grouped.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    grouped.__annotations__ = {it.name: it.annotation for it in parameters}
    return grouped


def _fields(kind: type) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(kind).parameters
