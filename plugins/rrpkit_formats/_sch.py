"""ProGen/max files. A fifth header field is the deadline, and makes the last line prices."""

from pathlib import Path

from rrpkit import Instance, ReadOptions
from rrpkit.reading import MAX_PERIODS, Source
from rrpkit_formats._benchmark import Lines, Network, lines_of


def read(path: Path, options: ReadOptions) -> Instance:
    source = Source(path, options.encoding)
    lines = Lines(source, lines_of(source))
    activities, resources, deadline = _header(lines)
    network = Network(source, lines.line, first=0, activities=activities, resources=resources)
    for node in network.nodes:
        count, *rest = lines.take_node(node, "successors")
        lines.expect(rest, 2 * count, f"{count} successors and their lags")
        for successor, lag in zip(rest[:count], rest[count:], strict=True):
            network.add_link(lines.line, node, successor, lag)
    for node in network.nodes:
        duration, *demands = lines.take_node(node, "duration and demands")
        lines.expect(demands, resources, "a demand for each resource")
        network.add_node(lines.line, node, duration, demands)
    what = "the capacities" if deadline is None else "the procurement costs"
    last = lines.take(what) if resources else []
    lines.expect(last, resources, what)
    if deadline is not None and min(last, default=0) < 0:
        lines.refuse("a procurement cost must not be negative.")
    lines.expect_end(what)
    return network.instance(options, last, deadline)


def _header(lines: Lines) -> tuple[int, int, int | None]:
    header = lines.take("the header")
    if len(header) not in (2, 4, 5):
        lines.refuse(
            "the header must hold the numbers of activities and resources, 0, 0 and perhaps a "
            f'deadline, not "{lines.line.text}".'
        )
    if any(header[2:4]):
        lines.refuse("nonrenewable resources, as in multi-mode files, are not supported.")
    deadline = header[4] if len(header) == 5 else None
    if deadline is not None and not 0 <= deadline <= MAX_PERIODS:
        lines.refuse(f"the deadline must be 0 to {MAX_PERIODS:,}, not {deadline:,}.")
    return header[0], header[1], deadline
