"""JSON text in which money keeps its exact digits, which the `json` module cannot write."""

import datetime
import json
import math
import re
from collections.abc import Mapping
from decimal import Decimal

from rrpkit._basics.text import UNPRINTABLE


def dumps(value: object) -> str:
    """Return JSON with one record on each line. Dates are ISO text; infinities are null."""
    return _escaped(UNPRINTABLE, _encode(value, margin=""))


def ascii_only(text: str) -> str:
    """Return the same JSON in a spelling that survives any encoding."""
    return _escaped(re.compile(r"[^\x00-\x7f]"), text)


def _escaped(characters: re.Pattern[str], text: str) -> str:
    def escape(match: re.Match[str]) -> str:
        return match[0] if match[0] == "\n" else json.dumps(match[0])[1:-1]

    return characters.sub(escape, text)


def _encode(value: object, margin: str) -> str:
    inner = margin + "  "
    if isinstance(value, Mapping):
        brackets, members = "{}", list(value.values())
        parts = [f"{_scalar(str(key))}: {_encode(item, inner)}" for key, item in value.items()]
    elif isinstance(value, list | tuple):
        brackets, members = "[]", list(value)
        parts = [_encode(item, inner) for item in value]
    else:
        return _scalar(value)
    if any(isinstance(member, Mapping | list | tuple) for member in members):
        return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{margin}{brackets[1]}"
    return brackets[0] + ", ".join(parts) + brackets[1]


def _scalar(value: object) -> str:
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, datetime.date):
        value = value.isoformat()
    if isinstance(value, float) and not math.isfinite(value):
        value = None
    return json.dumps(value, ensure_ascii=False)
