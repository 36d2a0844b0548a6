"""Turns an answer into the kind of file that an extension names."""

import os
from pathlib import Path

import attrs

from rrpkit._basics.errors import InputError, did_you_mean
from rrpkit._basics.files import check_output, write_atomically
from rrpkit._domain.result import Result
from rrpkit._operations.check import Check
from rrpkit._operations.tradeoff import Tradeoff
from rrpkit._reporting.document import Document
from rrpkit._reporting.page import Listing, Picture, as_html
from rrpkit._reporting.spreadsheets import as_csv, as_xlsx
from rrpkit.report._describe import describe_check, describe_result, describe_tradeoff

Answer = Result | Check | Tradeoff

EXTENSIONS = (".json", ".csv", ".xlsx", ".html", ".png", ".svg", ".pdf")


def write(answer: Answer, path: str | os.PathLike[str]) -> None:
    """Write what `solve`, `check` or `tradeoff` returned, whole or not at all.

    The extension picks the kind of file. An answer without a schedule fits only .json.
    """
    path = Path(path)
    kind = kind_of(path)
    check_output(path)
    write_atomically(path, render(answer, kind))


def render(answer: Answer, extension: str) -> bytes:
    """Return the content of a file with this extension, such as ".svg" or "svg"."""
    kind = kind_of(Path(f"report.{extension.lstrip('.')}"))
    if not isinstance(answer, Answer):
        raise InputError(f"A report is made of a Result, a Check or a Tradeoff, not of {answer!r}.")
    if kind == "json":
        return f"{answer.to_json()}\n".encode()
    if not has_schedule(answer):
        raise InputError(f"There is no schedule to put in a .{kind} file. Only .json needs none.")
    document = _describe(answer)
    if kind == "csv":
        return as_csv(document.tables[0])
    if kind == "xlsx":
        return as_xlsx(document)

    from rrpkit.report._charts import as_chart

    if kind == "html":
        return _page(document, as_chart(answer, "svg", None))
    return as_chart(answer, kind, document)


def kind_of(path: Path) -> str:
    """Return the extension without its dot, or raise an error that lists the known ones."""
    extension = path.suffix.lower()
    if extension not in EXTENSIONS:
        raise InputError(
            f'{path}: no output has the extension "{path.suffix}".'
            f"{did_you_mean(extension, EXTENSIONS)} Known: {', '.join(EXTENSIONS)}."
        )
    return extension[1:]


def has_schedule(answer: Answer) -> bool:
    """Say whether there is anything to draw or tabulate."""
    plans = answer.results if isinstance(answer, Tradeoff) else [answer]
    return any(plan.schedule for plan in plans)


def _page(document: Document, chart: bytes) -> bytes:
    faults = Listing("What the schedule breaks", document.faults, alarming=True)
    first, *others = document.tables  # The chart shows the first one, so it comes last.
    titled = attrs.evolve(document, title=document.title or "Rental plan")
    return as_html(titled, [faults, Picture(chart), *others, first])


def _describe(answer: Answer) -> Document:
    if isinstance(answer, Tradeoff):
        return describe_tradeoff(answer)
    return describe_check(answer) if isinstance(answer, Check) else describe_result(answer)
