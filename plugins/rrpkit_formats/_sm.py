"""PSPLIB files with a single mode."""

import re
from pathlib import Path

from rrpkit import Instance, ReadOptions
from rrpkit.reading import Source
from rrpkit_formats._benchmark import MULTI_MODE, Line, Lines, Network, lines_of, whole_number

_COUNTS = ("projects", "jobs", "renewable", "nonrenewable", "doubly")
_PRECEDENCE = "PRECEDENCE RELATIONS"


def read(path: Path, options: ReadOptions) -> Instance:
    source = Source(path, options.encoding)
    if path.suffix.lower() == ".mm":
        source.refuse("", MULTI_MODE)
    lines = Lines(source, (line for line in lines_of(source) if not _is_decor(line)))
    counts = _preamble(lines)
    (jobs, header), (resources, _) = counts["jobs"], counts["renewable"]
    network = Network(source, header, first=1, activities=jobs - 2, resources=resources)
    for node in network.nodes:
        count, *successors = lines.take_node(node, "successors")
        lines.expect(successors, count, f"the successors of node {node}")
        for successor in successors:
            network.add_link(lines.line, node, successor)
    # Checked only now, so that a multi-mode file, which has these too, is refused as such.
    for kind in ("nonrenewable", "doubly"):
        if kind in counts and counts[kind][0]:
            source.refuse(str(counts[kind][1]), "only renewable resources can be rented.")
    _expect_title(lines, "REQUESTS/DURATIONS")
    for node in network.nodes:
        duration, *demands = lines.take_node(node, "duration and demands")
        lines.expect(demands, resources, "a demand for each resource")
        network.add_node(lines.line, node, duration, demands)
    _expect_title(lines, "RESOURCEAVAILABILITIES")
    capacities = lines.take("the capacities") if resources else []
    lines.expect(capacities, resources, "the capacities")
    lines.expect_end("the capacities")
    return network.instance(options, capacities)


def _is_decor(line: Line) -> bool:
    """Rules of stars or dashes, and the lines that name columns."""
    return bool(re.fullmatch(r"[-*\s]+|jobnr.*|(?:[RND]\s*\d+\s*)+", line.text, re.IGNORECASE))


def _is_title(line: Line, title: str) -> bool:
    return "".join(line.text.upper().split()).startswith(title.replace(" ", ""))


def _expect_title(lines: Lines, title: str) -> None:
    if not _is_title(lines.take_line(title), title):
        lines.refuse(f'expected {title}, but found "{lines.line.text}".')


def _preamble(lines: Lines) -> dict[str, tuple[int, Line]]:
    """Return each count that stands before the precedence relations, with its line."""
    counts = {}
    while not _is_title(line := lines.take_line(_PRECEDENCE), _PRECEDENCE):
        label, _, value = line.text.lower().lstrip("- \t").partition(":")
        if value.split() and (key := next(filter(label.startswith, _COUNTS), None)):
            counts[key] = whole_number(lines.source, line, value.split()[0]), line
        elif label.startswith("pronr"):
            _check_release(lines)
    for key in ("jobs", "renewable"):
        if key not in counts:
            lines.refuse(f'the count of "{key}" must come before this line.')
    if "projects" in counts and counts["projects"][0] != 1:
        lines.source.refuse(str(counts["projects"][1]), "the file must hold exactly one project.")
    return counts


def _check_release(lines: Lines) -> None:
    """The due date on this line only prices lateness in other problems, so it is no deadline."""
    if any(lines.take("the project information")[2:3]):
        lines.refuse("a release date for the whole project is not supported. Set it to 0.")
