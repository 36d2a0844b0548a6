"""Turns bytes into text, whichever program saved them."""

import codecs

from rrpkit.reading._code_pages import east_asian_code_page, likeliest_code_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # It begins with UTF-16's mark, so it must come first.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 100_000


class NotTextError(Exception):
    """The file is not text from this line on."""

    def __init__(self, text_before: str, cause: str) -> None:
        self.line, self.cause = text_before.count("\n") + 1, cause


def decode(content: bytes, given: str | None = None) -> tuple[str, str | None]:
    """Return the text with plain line ends, and the code page if one had to be assumed."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise NotTextError(
            "", "this is a workbook or an archive, not text. Is its extension right?"
        )
    marked = _marked_encoding(content) or given
    assumed = None
    try:
        text = content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if encoding := marked or ("utf-8" if _mostly_utf8(content) else None):
            before = content[: error.start].decode(encoding, "replace")
            cause = f"the text is cut off here, or is not {encoding.upper()} like the rest."
            cause += "" if _marked_encoding(content) else " --encoding names another encoding."
            raise NotTextError(before, cause) from None
        assumed = likeliest_code_page(content[:_SAMPLE])
        text = content.decode(assumed, "replace")
    except UnicodeError:
        raise NotTextError("", f"this is not text in the encoding {marked}.") from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")  # Padding, and the end-of-file mark of DOS.
    if "\x00" in text:
        raise NotTextError(text.partition("\x00")[0], "this is not text: it holds a zero byte.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), assumed


def is_utf8(content: bytes) -> bool:
    """Say whether these bytes are valid UTF-8."""
    return content.decode("utf-8", "ignore").encode() == content


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit and separator.
    even, odd = content[0:2000:2], content[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 4 + others.count(0):
            return encoding
    return None


def _mostly_utf8(content: bytes) -> bool:
    """A code page would garble all that is right in a file with a few stray bytes."""
    text = content[:_SAMPLE].decode("utf-8", "replace")
    broken = text.count("\ufffd")
    valid = sum(not character.isascii() for character in text) - broken
    # In East Asian code pages, many pairs of bytes happen to be valid UTF-8.
    return valid >= max(broken, 1) and not east_asian_code_page(content[:_SAMPLE])
