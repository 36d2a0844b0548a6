"""What the charts share: colours, fonts that keep names as typed, and saving."""

import contextlib
import io
import logging
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import matplotlib
from matplotlib import font_manager, ft2font
from matplotlib.figure import Figure
from matplotlib.textpath import text_to_path

from rrpkit._basics.text import printable

INK, MUTED, GRID, BAR, ALERT = "#1f2933", "#66727f", "#e4e8ec", "#2f4b6e", "#c0392b"
CAUTION = "#a85400"
COLOURS = ("#2a7fb8", "#d9822b", "#2f9e77", "#b5558f", "#7b68c4", "#a8891c", "#3aa3ad", "#8c6d56")

_FONT = "DejaVu Sans"  # It comes with matplotlib.
_DPI = 150
_MOST_PIXELS = 30_000
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "text.parse_math": False,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": GRID,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "hatch.linewidth": 0.7,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "rrpkit",
}
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": "rrpkit"},
    "pdf": {"Creator": "rrpkit", "CreationDate": None},
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
}


@contextlib.contextmanager
def styled(texts: Iterable[str], *, needs_glyphs: bool) -> Iterator[None]:
    """Draw in our style, whatever the user's settings, with fonts for all these texts.

    An SVG file needs no glyphs: it holds the text, and the viewer finds the fonts.
    """
    fonts, missing = _fonts_for(printable("".join(texts)))
    if missing and needs_glyphs:
        warnings.warn(
            f'No installed font has "{"".join(sorted(missing)[:10])}", so the chart shows boxes '
            "there. An .svg or .html file keeps every name.",
            stacklevel=2,
        )
    settings = {**matplotlib.rcParamsDefault, **_STYLE, "font.family": [*fonts, "sans-serif"]}
    del settings["backend"]
    with matplotlib.rc_context(settings), _quiet_about_fonts():
        yield


@contextlib.contextmanager
def _quiet_about_fonts() -> Iterator[None]:
    """Stop matplotlib from reporting each missing glyph, and each font that has no bold."""
    logger = logging.getLogger(font_manager.__name__)
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"Glyph \d+ .*missing|Matplotlib currently does not")
            yield
    finally:
        logger.setLevel(level)


def _fonts_for(text: str) -> tuple[list[str], set[str]]:
    """Return the font families that cover most of a text, and the characters left over."""
    fonts, missing = [], set(text)
    regular = (
        font
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name
    )
    for font in sorted(regular, key=lambda it: (it.name != _FONT, "Sans" not in it.name, it.name)):
        with contextlib.suppress(OSError, RuntimeError):  # The list outlives deleted fonts.
            face = ft2font.FT2Font(font.fname)
            if found := {it for it in missing if face.get_char_index(ord(it))}:
                fonts.append(font.name)
                missing -= found
        if not missing:
            break
    return list(dict.fromkeys([_FONT, *fonts])), missing


def shorten(name: str, longest: int) -> str:
    """Return a name for a label. A long one loses its middle, as names often differ at the end."""
    name = printable(name)
    tail = longest // 3
    return name if len(name) <= longest else f"{name[: longest - tail - 1]}…{name[-tail:]}"


def inches(texts: Iterable[str], size: float, weight: Any = "normal") -> float:
    """Return the width of the widest text."""
    font = font_manager.FontProperties(size=size, weight=weight)
    widths = (text_to_path.get_text_width_height_descent(it, font, False)[0] for it in texts)
    return float(max(widths, default=0)) / 72


def save(figure: Figure, kind: str) -> bytes:
    """Return a figure as "png", "svg" or "pdf"."""
    buffer = io.BytesIO()
    dpi = min(_DPI, _MOST_PIXELS / figure.get_figheight())
    figure.savefig(buffer, format=kind, dpi=dpi, metadata=_METADATA[kind])
    return buffer.getvalue()


def save_pages(figures: Iterable[Figure]) -> bytes:
    """Return a PDF file with a page for each figure."""
    from matplotlib.backends.backend_pdf import PdfPages

    buffer = io.BytesIO()
    with PdfPages(buffer, metadata=_METADATA["pdf"]) as pages:
        for figure in figures:
            pages.savefig(figure)
    return buffer.getvalue()
