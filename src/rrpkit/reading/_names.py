"""Names as people type them twice: not always with the same capitals and spaces."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Final

from rrpkit._basics.words import says, spellings

NAME_HEADERS: Final = ", ".join(spellings("activities")["name"])
"""What the column with the activities' names goes by, for a `Layout`."""

_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})


def is_total(name: str) -> bool:
    """Say whether this is what people call the row that adds up the others."""
    return says(name, "total")


def tidy(text: str) -> str:
    """Undo what nobody sees: spaces at the ends, no-break spaces, accents stored on their own."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
        text = text.strip().strip("\u200b\ufeff\u200e\u200f")
    return text.strip()


def plain_signs(text: str) -> str:
    """Replace typographic minus signs, apostrophes, spaces and digits by a keyboard's."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)


def loose(name: str) -> str:
    """Return what is left of a name when letter case, spacing and typography do not count."""
    return " ".join(plain_signs(tidy(name)).casefold().split())


def distinct_names(names: Sequence[str], ids: Sequence[str]) -> list[str]:
    """Tell activities of one name apart by their IDs, as in "Inspect [4]"."""
    counts = Counter(names)
    taken = {name for name, count in counts.items() if count == 1}
    distinct: list[str] = []
    for name, id_ in zip(names, ids, strict=True):
        own = name
        while counts[name] > 1 and (own := f"{own} [{id_}]") in taken:
            id_ = str(len(distinct) + 1)
        taken.add(own)
        distinct.append(own)
    return distinct


class Names:
    """Finds the name that is meant: the same one, or else the only one that is nearly so."""

    def __init__(self, names: Iterable[str]) -> None:
        self.all = dict.fromkeys(names).keys()
        self._by_loose: dict[str, str | None] = {}
        for name in self.all:
            key = loose(name)
            self._by_loose[key] = None if key in self._by_loose else name

    def find(self, typed: str) -> str | None:
        """Return the known name, or None."""
        return typed if typed in self.all else self._by_loose.get(loose(typed))

    def __contains__(self, typed: str) -> bool:
        """Say whether any name is nearly this one."""
        return loose(typed) in self._by_loose
