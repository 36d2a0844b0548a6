"""Guesses the code page of text that is not UTF-8.

A task list has few words beyond ASCII, too few for detection by letter frequencies. But under the
right code page they look like words of one language, and under a wrong one they seldom do.
"""

import re

from rrpkit._basics.words import spellings

_LATIN = ("cp1252", "cp1250", "cp850", "cp1254", "cp1257", "cp852", "iso8859-2", "mac_roman")
_OTHER_SCRIPTS = (
    *(f"cp{number}" for number in (1251, 1253, 1255, 1256, 866, 874, 932, 949, 950)),
    "gb18030",
)
# The first bytes of each East Asian code page's common characters, and the least second byte.
_EAST_ASIAN = {
    "gb18030": (range(0xB0, 0xD8), 0xA1),
    "cp950": (range(0xA4, 0xC7), 0x40),
    "cp932": ((0x82, 0x83, *range(0x88, 0x99)), 0x40),
}
_PUNCTUATION = (0x81, 0xA1, 0xA2, 0xA3)
_HANGUL = range(0xB0, 0xC9)
_LEAST_HANGUL = 8
_MOST_WORDS = 500
# Signs that are at home in a table, unless they stand between two letters.
_SIGNS = re.compile(
    r"(?<![^\W\d])[€£¥§°±µ¼½¾©®«»„“”·•Øøºª\u2018\xd7]|[€£°®™»“”…ºª](?![^\W\d])|(?<=m)[²³]"
    r"|[\xa0\xad\xb4\u2013\u2014\u2019](?![A-Z][a-z])|(?<![^\W\d])[\u2013\u2014]|\xa0"
)


def likeliest_code_page(sample: bytes) -> str:
    """Return the code page that fits best. Of equals it is the commonest."""
    words = [it for it in dict.fromkeys(re.split(rb"[\s,;\"]+", sample)) if not it.isascii()]
    joined = b" ".join(words[:_MOST_WORDS])
    oddities = {page: _oddities(joined.decode(page, "replace")) for page in _LATIN}
    latin = min(oddities, key=oddities.__getitem__)
    if not oddities[latin]:
        return latin
    if page := east_asian_code_page(sample):
        return page
    if len(re.findall(rb"[a-zA-Z]", joined)) > len(re.findall(rb"[\x80-\xff]", joined)):
        return latin
    from charset_normalizer import from_bytes

    best = from_bytes(joined, cp_isolation=[_LATIN[0], *_OTHER_SCRIPTS]).best()
    return best.encoding if best else latin


def east_asian_code_page(sample: bytes) -> str | None:
    """Return the code page under which nearly all characters are common ones, if there is one."""
    for page, (common, least_second) in _EAST_ASIAN.items():
        text = sample.decode(page, "replace")[:-1]  # The sample may end within a character.
        if "\ufffd" in text:
            continue
        codes = [it.encode(page, "replace") for it in text if not it.isascii()]
        codes = [code for code in codes if code[0] not in _PUNCTUATION]
        fitting = [code for code in codes if code[0] in common and code[-1] >= least_second]
        # In UTF-8, an accent between Latin letters is such a character too, but stands alone.
        if len(fitting) >= 0.9 * len(codes) > 0 and re.search(r"[^\x00-\x7f]{2}", text):
            is_korean = len(fitting) >= _LEAST_HANGUL and all(it[0] in _HANGUL for it in fitting)
            return "cp949" if page == "gb18030" and is_korean else page
    return None


def _oddities(text: str) -> int:
    """Count what no text in a single language would have."""
    text = _SIGNS.sub(" ", text)
    foreign = [it for it in text if not it.isascii()]
    strangers = min(
        sum(it not in letters and it.lower() not in letters for it in foreign)
        for letters in spellings("words")["letters"]
    )
    words = [word for word in re.findall(r"[^\W\d]+", text) if not word.isascii()]
    odd_case = sum(
        not (word[1:].islower() or word.replace("ß", "").isupper()) for word in words if word[1:]
    )
    no_ascii = sum(len(word) > 1 and not re.search("[a-zA-Z]", word) for word in words)
    return strangers + odd_case + no_ascii
