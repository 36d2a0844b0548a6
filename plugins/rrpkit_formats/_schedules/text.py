"""A file's text in a form that can be changed and saved again with all other bytes as they were."""

import codecs
from typing import Final, NamedTuple

_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # It begins with UTF-16's mark, so it must come first.
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "latin-1"),
)


class Verbatim(NamedTuple):
    """Markup, keys and dates are ASCII, so any code page may pass for Latin-1, byte for byte.

    Names are then garbled. This text is for finding one's way, and is never shown.
    """

    mark: bytes
    codec: str

    @classmethod
    def of(cls, content: bytes) -> "Verbatim":
        for mark, codec in _MARKS:
            if content.startswith(mark):
                return cls(mark, codec)
        zeros = tuple(byte == 0 for byte in content[:2])
        wide = {(False, True): "utf-16-le", (True, False): "utf-16-be"}
        return cls(b"", next((codec for at, codec in wide.items() if at == zeros), "latin-1"))

    @property
    def is_wide(self) -> bool:
        return self.codec != "latin-1"

    def decode(self, content: bytes) -> str:
        return content[len(self.mark) :].decode(self.codec, "replace")

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.codec)
