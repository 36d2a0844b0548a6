"""The types of links in every language. Two letters may mean one thing here and another there."""

from typing import cast

from rrpkit import LinkType
from rrpkit.reading import Table, by_language
from rrpkit_formats._table.columns import header_key

_TYPES = {
    language: {
        header_key(word): cast(LinkType, kind) for kind, words in kinds.items() for word in words
    }
    for language, kinds in by_language("link-types").items()
}
CODES = "|".join(sorted({it.upper() for own in _TYPES.values() for it in own if len(it) == 2}))
"""A pattern for the short forms."""

_ALWAYS = ("en", "de")


class LinkTypes:
    """Prefers the languages that a table's headers are in."""

    def __init__(self, table: Table) -> None:
        keys = {column.key for column in table.columns.values()}
        self._languages = {*_ALWAYS} | {
            language
            for language, roles in by_language("activities").items()
            if any(header_key(it) in keys for it in (*roles["duration"], *roles["predecessors"]))
        }

    def of(self, word: str, *, any_language: bool = True) -> LinkType | None:
        """Return the type that a word means, unless it has no meaning or several."""
        key = header_key(word)
        kinds = {language: own[key] for language, own in _TYPES.items() if key in own}
        found = {kind for language, kind in kinds.items() if language in self._languages}
        if not found and any_language:
            found = set(kinds.values())
        return found.pop() if len(found) == 1 else None
