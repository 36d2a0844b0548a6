"""The words that may stand beside a number: units of time, and currencies."""

import functools
import itertools
import re
import unicodedata

from rrpkit._basics.words import meaning_of

_CURRENCY_WORDS = (
    "aud brl cad chf cny czk dkk hkd huf inr jpy krw mxn nok nzd pln rub sek sgd try zar "
    "fr ft kč kr rs zł"
)
_CURRENCIES = {word: word.upper() for word in _CURRENCY_WORDS.split()} | {
    "eur": "€",
    "euro": "€",
    "euros": "€",
    "gbp": "£",
    "usd": "$",
}


@functools.lru_cache(maxsize=256)
def time_unit(label: str) -> str | None:
    """Return "days", "weeks" and so on. The question mark of an estimate is let pass."""
    return meaning_of(label.lower().replace("(s)", ""), "time")


def time_unit_in(remark: str) -> str | None:
    """Return the unit of time in a few words, such as "(€ per calendar day)"."""
    words = re.findall(r"\w+(?![\w€$£])", remark.lower().replace("(s)", ""))
    pairs = map(" ".join, itertools.pairwise(words))
    return next(filter(None, map(time_unit, [*pairs, *words])), None)


def currency_in(remark: str) -> str | None:
    """Return the currency in a few words. Thousands, as in "(k€)", are a currency of their own."""
    pattern = r"(\b(?:[kt]|tsd\.? ?|1[.,' ]?000 ?|thousand ))?([a-z]{0,2}[€$£]|[a-z]{3,5}\b)"
    for thousands, word in re.findall(pattern, remark.lower()):
        if name := currency(word):
            return f"1,000 {name}" if thousands else name
    return None


def currency(label: str) -> str | None:
    """Return one name for all spellings of a currency, or None if this is not one."""
    label = label.strip(" .").lower()
    if label and unicodedata.category(label[-1]) == "Sc" and label[:-1] in ("", "us"):
        return label[-1]
    return (
        label.upper()
        if re.fullmatch(r"(?:a|c|r|s|au|ca|hk|nz)\$", label)
        else _CURRENCIES.get(label)
    )
