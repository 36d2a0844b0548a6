"""The words of all languages, from `words.toml`. Never the locale's: a file means one thing."""

import functools
import re
import tomllib
import unicodedata
from importlib import resources

Topic = dict[str, list[str]]
"""The spellings of each meaning, with the best one first."""

_IGNORED = re.compile(r"[\s_.:*?\u0300-\u036f\u2013\u2212-]")


@functools.lru_cache(maxsize=4096)
def word_key(text: str) -> str:
    """Return what is left when letter case, accents, spaces and punctuation do not count."""
    return _IGNORED.sub("", unicodedata.normalize("NFKD", text).casefold())


@functools.cache
def _languages() -> dict[str, dict[str, dict[str, str]]]:
    return tomllib.loads(resources.files(__package__).joinpath("words.toml").read_text("utf-8"))


def by_language(topic: str) -> dict[str, Topic]:
    """Return a topic in each language that has it."""
    return {
        language: {meaning: words.split(", ") for meaning, words in topics[topic].items()}
        for language, topics in _languages().items()
        if topic in topics
    }


def spellings(topic: str) -> Topic:
    """Return a topic in all languages together."""
    merged: Topic = {}
    for own in by_language(topic).values():
        for meaning, words in own.items():
            merged.setdefault(meaning, []).extend(words)
    return merged


@functools.cache
def _meanings(topic: str) -> dict[str, str]:
    return {word_key(word): it for it, words in spellings(topic).items() for word in words}


def meaning_of(text: str, topic: str) -> str | None:
    """Return what a word means within a topic: "weeks" for "Wochen" in the topic "time"."""
    return _meanings(topic).get(word_key(text)) if len(text) < 100 else None


def says(text: str, meaning: str) -> bool:
    """Say whether this is one of the small words, such as "yes" or "total", in any language."""
    return meaning_of(text, "words") == meaning


@functools.cache
def any_of(meaning: str) -> str:
    """Return a pattern that matches one of the small words."""
    return f"(?:{'|'.join(map(re.escape, spellings('words')[meaning]))})"
