"""Links as scheduling programs write them: 3, 3FS+2 days, Piles SS-1, and 3FS+0..2."""

import functools
import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from rrpkit import Link, LinkType
from rrpkit.reading import Column, Names, Row, Table, Values
from rrpkit_formats._outline import MILESTONE_IDS, Entry, Kind

MAX_LINKS = 500_000

_TYPES: dict[str, LinkType] = {
    "FS": "FS",
    "SS": "SS",
    "FF": "FF",
    "SF": "SF",
    "EA": "FS",
    "AA": "SS",
    "EE": "FF",
    "AE": "SF",  # As German programs write them.
}
# A type after a letter must be in capitals, or "Glass" would be "Gla" with a link of type SS.
_TYPE = re.compile(
    rf"(?:{'|'.join(_TYPES)}|(?<![^\W\d])(?i:{'|'.join(_TYPES)}))(?=\s*(?:[-+.\d][^,;\n]*)?$)"
)
# Without a type, only a unit shows that 3+2d is a lag and not two predecessors.
_BARE_LAG = re.compile(r"[-+]\s*\d[\d.]*\s*[a-zA-Z]+\??$")
_MINUS = re.compile(r"[\u2212\u2013](?=\s*\d)")
_SEPARATOR = re.compile(r"([,;\n])")
_MOST_SEPARATORS_IN_NAME = 5
_LONGEST_REFERENCE = 1_000


class _Reference(NamedTuple):
    entry: Entry
    type: LinkType = "FS"
    lags: str = ""


class Predecessors:
    """Reads the column of predecessors."""

    def __init__(self, table: Table, column: Column, entries: list[Entry], values: Values) -> None:
        self._table, self._column, self._entries, self._values = table, column, entries, values
        # Summary rows go in first, so that an activity of the same name takes their place.
        ordered = sorted(entries, key=lambda entry: entry.kind is not Kind.SUMMARY)
        self._by_id = {it: Entry(table.header, it, it, Kind.MILESTONE) for it in MILESTONE_IDS}
        self._by_id |= {entry.id: entry for entry in ordered if entry.id}
        self._by_name = {it.name: it for it in ordered if it.name not in ("", *MILESTONE_IDS)}
        self._ids, self._names = Names(self._by_id), Names(self._by_name)
        separators = (len(_SEPARATOR.findall(name)) for name in self._by_name)
        self._reach = min(max(separators, default=0), _MOST_SEPARATORS_IN_NAME)
        self._has_semicolons = any(";" in str(cell) for cell in table.cells([column]))

    def links(self) -> list[Link]:
        links: list[Link] = []
        for entry in self._entries:
            for reference in self._references(entry.row):
                links += self._links(reference, entry, room=MAX_LINKS - len(links))
        return links

    def _fault(self, row: Row, cause: str) -> None:
        self._table.fault(row, self._column, cause)

    def _references(self, row: Row) -> Iterator[_Reference]:
        text = self._table.text(row, self._column)
        if self._table.value(row, self._column) in (None, 0, "0") and not self._find(text):
            return
        text = _MINUS.sub("-", unicodedata.normalize("NFKC", text))
        if self._has_semicolons and (lag := re.search(r"[-+]\d+,\d+(?=\s*(?:;|$))", text)):
            self._fault(row, f'"{lag[0]}" may be a lag with a fraction. Separate links with ";".')
            return
        if re.fullmatch(r"\d+,0+", text) and "0" not in self._by_id:
            text = text.replace(",", ".")
        parts = _SEPARATOR.split(text)  # Pieces at the even places, separators between them.
        at = 0
        while at < len(parts):
            piece, at = self._next_piece(row, parts, at)
            if piece:
                yield from self._one_meaning(row, piece)

    def _next_piece(self, row: Row, parts: list[str], at: int) -> tuple[str, int]:
        """Join pieces again where the separator between them is part of a name."""
        for last in range(min(at + 2 * self._reach, len(parts) - 1), at, -2):
            joined = "".join(parts[at : last + 1]).strip()
            if self._meanings(joined):
                if all(self._meanings(piece.strip()) for piece in parts[at : last + 1 : 2]):
                    self._fault(row, f'"{joined}" may be one activity or several. Use IDs.')
                return joined, last + 2
        return parts[at].strip(), at + 2

    def _one_meaning(self, row: Row, piece: str) -> list[_Reference]:
        meanings = self._meanings(piece)
        if len(meanings) > 1:
            rows = " or ".join(f"row {meaning.entry.row.number}" for meaning in meanings)
            self._fault(row, f'"{piece}" may mean {rows}. Change an ID or a name.')
        elif not meanings:
            self._fault(row, self._unknown(row, piece))
        return meanings[:1]

    def _meanings(self, piece: str) -> list[_Reference]:
        if len(piece) > _LONGEST_REFERENCE:
            return []
        meanings = [_Reference(entry) for entry in self._find(piece)]
        for match in _TYPE.finditer(piece):
            kind, lags = _TYPES[match[0].upper()], piece[match.end() :].strip()
            meanings += [_Reference(it, kind, lags) for it in self._find(piece[: match.start()])]
        if not meanings and (lag := _BARE_LAG.search(piece)):
            meanings = [_Reference(it, "FS", lag[0]) for it in self._find(piece[: lag.start()])]
        return meanings

    def _find(self, typed: str) -> list[Entry]:
        typed = typed.strip()
        id_, name = self._ids.find(typed), self._names.find(typed)
        if not id_ and not name and (number := re.fullmatch(r"0*(\d+)(?:[.,]0+)?", typed)):
            id_ = self._by_number.get(number[1])
        found = [self._by_id.get(id_ or ""), self._by_name.get(name or "")]
        return [entry for entry in dict.fromkeys(found) if entry]

    @functools.cached_property
    def _by_number(self) -> dict[str, str]:
        """The IDs that are whole numbers, as spreadsheets turn 3 into 3.0 and 003 into 3."""
        numbers = ((re.fullmatch(r"0*(\d+)(?:[.,]0+)?", id_), id_) for id_ in self._by_id)
        return {number[1]: id_ for number, id_ in numbers if number}

    def _unknown(self, row: Row, piece: str) -> str:
        typed = _TYPE.split(piece[:_LONGEST_REFERENCE])[0].strip() or piece
        advice = self._table.source.hint(typed, self._names.all)
        if typed.isdigit():
            has_ids = len(self._by_id) > len(MILESTONE_IDS)
            advice = "" if has_ids else ' To use numbers, add a column "ID".'
        elif isinstance(self._table.value(row, self._column), Decimal):
            advice = ' A spreadsheet may take "1,2" for a number. Separate links with ";".'
        elif typed[0].isdigit():
            advice = advice or " Write links as 3, 3FS+2 or 3SS+0..4, with commas between them."
        me = self._table.text(row, self._table.columns.get("name")) or "this row"
        return f'"{me}" follows "{typed}", which is not an activity.{advice}'

    def _links(self, reference: _Reference, entry: Entry, room: int) -> list[Link]:
        place = self._table.place(entry.row, self._column)
        least, most = self._lags(reference.lags, place)
        # A summary starts with its first activity and ends with its last. Only a minimal lag from
        # its end, or to its start, says the same of each one of them.
        for end, letter, fits in ((reference.entry, 0, "F"), (entry, 1, "S")):
            exact = reference.type[letter] == fits and most is None and end.members
            if end.kind is Kind.SUMMARY and not exact:
                cause = f"row {end.row.number} is a summary, or lacks a duration."
                self._fault(entry.row, f"{cause} Tie this link to an activity.")
                return []
        tails, heads = reference.entry.nodes, entry.nodes
        if len(tails) * len(heads) > room:
            self._table.source.refuse(str(place), f"more than {MAX_LINKS:,} links, the limit.")
        with self._table.source.at(place):
            return [
                Link(i, j, reference.type, least, most) for i in tails for j in heads if i and j
            ]
        return []

    def _lags(self, text: str, place: object) -> tuple[int | None, int | None]:
        least, dots, most = (part.strip() for part in text.replace("...", "..").partition(".."))
        if least and (unit := re.search(r"[^\d]*$", most[-40:])) and least[-1].isdigit():
            least += unit[0]  # In 1..3 weeks, the unit is meant for both.
        unit_of_column = self._table.columns["duration"].unit
        return (
            self._values.lag(least, place, unit_of_column) if least else None if dots else 0,
            self._values.lag(most, place, unit_of_column) if most else None,
        )
