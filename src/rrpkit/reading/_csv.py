"""CSV files as sheets."""

import csv
import functools
import itertools
import re
from collections.abc import Iterator

from rrpkit.reading._names import tidy
from rrpkit.reading._sheet import (
    LAST_ROW,
    MAX_COLUMNS,
    BrokenRowError,
    Cell,
    CsvRow,
    Sheet,
    indent_of,
)
from rrpkit.reading._source import Source

_DELIMITERS = ",;\t|"
# The two ways to keep a spreadsheet from taking text for a formula or a number.
_GUARDED = re.compile(r"""'('*[-=+@].*)|="(.*)\"""", re.DOTALL)


def csv_sheets(source: Source) -> list[Sheet]:
    """Return the file under each delimiter. The one that shows the wanted header is right."""
    text = source.read_text()
    if text.count("\n") > LAST_ROW:
        source.refuse("", f"the file has more than {LAST_ROW:,} lines.")
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    delimiters = declared[1].replace('"', ",") if declared else _DELIMITERS
    lines = text.split("\n")
    return [Sheet("", functools.partial(_rows, lines, it)) for it in delimiters]


def _rows(lines: list[str], delimiter: str) -> Iterator[CsvRow]:
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=delimiter != " ")
    number = first_line = 0
    try:
        for number, fields in enumerate(reader, start=1):
            own_lines, first_line = lines[first_line : reader.line_num], reader.line_num
            if any(itertools.islice(fields, MAX_COLUMNS, None)):
                raise BrokenRowError(number, f"more than {MAX_COLUMNS:,} columns.")
            cells: dict[int, Cell] = {
                column: _unguarded(text)
                for column, field in enumerate(fields[:MAX_COLUMNS])
                if field and (text := tidy(field))
            }
            if cells and (len(own_lines) > 1 or "\n" in fields[-1]):
                _check_quotes(own_lines, delimiter)
            if cells:
                indents = _indents(own_lines, delimiter, fields)
                unfinished = first_line == len(lines)
                yield CsvRow(number, cells, len(fields), unfinished, indents=indents)
    except csv.Error as error:
        if "field larger" in str(error):
            cause = "a cell is far too long. Is a quote opened here and not closed?"
            raise BrokenRowError(number + 1, cause) from None
        cause = "a quote is opened here and not closed. Is the file cut off?"
        raise BrokenRowError(number, cause) from None


def _indents(lines: list[str], delimiter: str, fields: list[str]) -> dict[int, int]:
    """Spaces before a cell are skipped for the sake of quotes after them, so look again."""
    if len(lines) == 1 and (f"{delimiter} " in lines[0] or lines[0].startswith(" ")):
        spaced = next(csv.reader(lines, delimiter=delimiter))
        if len(spaced) == len(fields):
            fields = [max(pair, key=indent_of) for pair in zip(fields, spaced, strict=True)]
    return {at: indent_of(field) for at, field in enumerate(fields) if field[:1].isspace()}


def _check_quotes(lines: list[str], delimiter: str) -> None:
    """A quote that is never closed would swallow the rows below it without a word."""
    tidy = (re.sub('" +', '"', line) + "\n" for line in lines)
    list(csv.reader(tidy, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True))


def _unguarded(text: str) -> str:
    match = _GUARDED.fullmatch(text) if text[0] in "'=" else None
    return match[1] or match[2] or text if match else text
