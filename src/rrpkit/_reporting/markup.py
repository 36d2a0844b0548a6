"""A table as Markdown and as LaTeX. Names appear as typed in both."""

import re
import string
import unicodedata
from collections.abc import Iterable, Sequence

from rrpkit._basics.text import printable
from rrpkit._reporting.table import Table

_LATEX = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
}
_SYMBOLS = {"n": "$n$", "alpha": r"$\alpha$"}
"""Headers that a paper sets as mathematics."""
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_GREEK = {
    character: unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
    for character in "αβγδεζηθικλμνξπρστυφχψω"
}


def as_markdown(table: Table, alarms: Sequence[str], notes: Sequence[str]) -> str:
    """Return the table with a column for each group, as Markdown has no merged headings."""

    def line(texts: Iterable[str]) -> str:
        return f"| {' | '.join(map(_markdown, texts))} |"

    stub, spans = table.stub, table.spans
    lines = [f"**Alarm:** {_markdown(alarm)}\n" for alarm in alarms]
    lines.append(line([*table.columns[stub], *(name for name, _ in spans)]))
    sides = ("--:|" if right else ":--|" for right in table.numeric[stub] + [True] * len(spans))
    lines.append("|" + "".join(sides))
    for row in table.texts():
        lines.append(line([*row[stub], *(" / ".join(row[span]) for _, span in spans)]))
    if spans and spans[0][1].stop - stub.stop > 1:
        lines += ["", f"Each entry is {' / '.join(table.columns[spans[0][1]])}."]
    lines += ["", *(f"- {_markdown(text)}" for text in (*table.legend, *notes))]
    return "\n".join(lines) + "\n"


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", text)


def as_latex(table: Table, alarms: Sequence[str]) -> str:
    """Return a `tabular` to put into a paper. It needs no package."""

    def line(texts: Iterable[str]) -> str:
        return " & ".join(texts) + r" \\"

    def across(columns: int, text: str, alignment: str = "c") -> str:
        return rf"\multicolumn{{{columns}}}{{{alignment}}}{{{text}}}"

    sides = "".join("r" if right else "l" for right in table.numeric)
    layout = r"@{\qquad}".join([sides[table.stub], *(sides[span] for _, span in table.spans)])
    names = [across(span.stop - span.start, _latex(name)) for name, span in table.spans]
    lines = [
        *(f"% {_latex(text)}" for text in alarms),
        *(f"% {printable(text)}" for text in table.legend),
        rf"\begin{{tabular}}{{{layout}}}",
        r"\hline",
        *([line([across(table.stub.stop, ""), *names])] if names else []),
        line(_SYMBOLS.get(column) or _latex(column) for column in table.columns),
        r"\hline",
        *(line(map(_latex, row)) for row in table.texts()),
        r"\hline",
    ]
    if alarms:  # Nobody should publish this table and not notice.
        lines.append(line([across(len(sides), r"\textbf{Alarm: models disagree.}", "l")]))
    return "\n".join([*lines, r"\end{tabular}"]) + "\n"


def as_latex_document(title: str, table: Table, alarms: Sequence[str], notes: Sequence[str]) -> str:
    """Return a whole document with the table, shrunk to the page if need be, and its notes."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage{graphicx}",
        r"\addtolength{\textwidth}{4cm}\addtolength{\oddsidemargin}{-2cm}",
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{3pt}\pagestyle{empty}",
        r"\begin{document}",
        rf"\section*{{{_latex(title)}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        as_latex(table, alarms) + r"}\bigskip\raggedright",
        *(f"\n\\textbf{{Alarm:}} {_latex(alarm)}" for alarm in alarms),
        *(f"\n{_latex(text)}" for text in (*table.legend, *notes)),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def _latex(text: str) -> str:
    escaped = "".join(map(_latex_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"([-'])(?=\1)", r"\1{}", escaped)  # Or TeX would join them into one sign.


def _latex_character(character: str) -> str:
    if character.isascii() or character in _LATEX:
        return _LATEX.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    if parts[0] in string.ascii_letters and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    return f"{{[U+{ord(character):04X}]}}"  # pdflatex would stop at the character itself.
