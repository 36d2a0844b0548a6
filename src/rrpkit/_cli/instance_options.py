"""FILE and the options that turn it into an instance, declared once for all commands."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from rrpkit._instance import Instance
from rrpkit._read import read


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Deadline, prices and dates")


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
        given = {
            "deadline": periods_or_date(self.deadline),
            "alpha": self.alpha,
            "procurement_cost": _prices(self.procurement_cost),
            "renting_cost": _prices(self.renting_cost),
            "cq": self.cq,
            "resources": self.resources,
            "start_date": self.start_date,
            "workdays": self.workdays,
        }
        options: dict[str, Any] = {name: it for name, it in given.items() if it is not None}
        return read(self.file, **options)


def periods_or_date(text: str | None) -> int | str | None:
    """Return a whole number as such, and anything else as it was typed."""
    try:
        return None if text is None else int(text)
    except ValueError:
        return text


def _prices(text: str | None) -> list[str] | None:
    return None if text is None else text.split(",")


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter, a `Source`, with FILE and the options above."""
    shared = inspect.signature(Source).parameters
    file, *options = shared.values()
    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [it.replace(kind=it.KEYWORD_ONLY) for it in (file, *own, *options)]

    @functools.wraps(command)
    def with_source(**arguments: Any) -> None:
        command(Source(**{name: arguments.pop(name) for name in shared}), **arguments)

    # Typer learns a command's parameters from these two.
    with_source.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_source.__annotations__ = {it.name: it.annotation for it in parameters}
    return with_source
