"""How a record shows itself in a notebook: a few lines of text above the heads of its tables."""

import html
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from rrpkit._basics.text import money, printable

_MOST_ROWS = 15


def as_cell(lines: Iterable[str], *tables: Sequence[Mapping[str, object]]) -> str:
    """Return HTML in which all that is given stays text. Empty columns are left out."""
    parts = [*(f"<p>{_text(line)}</p>" for line in lines), *(_table(it) for it in tables if it)]
    # These classes keep Jupyter from reading the text between two $ signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(rows: Sequence[Mapping[str, object]]) -> str:
    columns = [name for name in rows[0] if any(row[name] not in (None, "") for row in rows)]
    lines = ["".join(f"<th>{_text(name)}</th>" for name in columns)]
    lines += ["".join(f"<td>{_text(row[it])}</td>" for it in columns) for row in rows[:_MOST_ROWS]]
    if len(rows) > _MOST_ROWS:
        lines.append(f'<td colspan="{len(columns)}">and {len(rows) - _MOST_ROWS:,} more</td>')
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _text(value: object) -> str:
    text = money(value) if isinstance(value, Decimal) else "" if value is None else str(value)
    return html.escape(printable(text))
