"""Patterson files. Each node starts a line, and a long list of successors may run over several."""

from pathlib import Path

from rrpkit import Instance, ReadOptions
from rrpkit.reading import Source
from rrpkit_formats._benchmark import Lines, Network, lines_of


def read(path: Path, options: ReadOptions) -> Instance:
    source = Source(path, options.encoding)
    lines = Lines(source, lines_of(source))
    header = lines.take("the header")
    lines.expect(header, 2, "the numbers of nodes and resources")
    nodes, resources = header
    network = Network(source, lines.line, first=1, activities=nodes - 2, resources=resources)
    capacities = lines.take("the capacities") if resources else []
    lines.expect(capacities, resources, "the capacities")
    for node in network.nodes:
        numbers = lines.take(f"node {node}")
        if len(numbers) < resources + 2:
            lines.expect(numbers, resources + 2, "a duration, demands and a count of successors")
        duration, *demands, count = numbers[: resources + 2]
        network.add_node(lines.line, node, duration, demands)
        successors = numbers[resources + 2 :]
        while len(successors) < count:
            successors += lines.take(f"the last successor of node {node}")
        lines.expect(successors, count, f"the successors of node {node}")
        for successor in successors:
            network.add_link(lines.line, node, successor)
    lines.expect_end(f"node {nodes}, the last one that the header counts")
    return network.instance(options, capacities)
