"""Time lags as a network: node 0 is the start, 1..n the activities, n + 1 the end."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rrpkit._errors import InfeasibleError
from rrpkit._instance import Instance, Milestone, label


class Arc(NamedTuple):
    """The start of `head` is at least `lag` periods after the start of `tail`."""

    tail: int
    head: int
    lag: int


class PositiveCycleError(Exception):
    """These arcs lead back to their first node with a positive sum of lags."""

    def __init__(self, arcs: list[Arc]) -> None:
        self.arcs = arcs


def arcs_of(instance: Instance) -> list[Arc]:
    """Return the tightest arc for each pair of nodes that is tied, without the deadline's."""
    lags: dict[tuple[int, int], int] = {}
    for tail, head, lag in _every_arc(instance):
        lags[tail, head] = max(lag, lags.get((tail, head), lag))
    return [Arc(tail, head, lag) for (tail, head), lag in lags.items()]


def _every_arc(instance: Instance) -> Iterator[tuple[int, int, int]]:
    nodes = _nodes(instance)
    number = {node: i for i, node in enumerate(nodes)}
    durations = [0, *(activity.duration for activity in instance.activities), 0]
    for link in instance.links:
        i, j = number[link.predecessor], number[link.successor]
        shift = durations[i] * (link.type[0] == "F") - durations[j] * (link.type[1] == "F")
        if link.min_lag is not None:
            yield i, j, link.min_lag + shift
        if link.max_lag is not None:
            yield j, i, -(link.max_lag + shift)
    for i, activity in enumerate(instance.activities, start=1):
        yield 0, i, activity.release or 0
        yield i, len(nodes) - 1, activity.duration
        if activity.due is not None:
            yield i, 0, activity.duration - activity.due


def _nodes(instance: Instance) -> list[str | Milestone]:
    return [Milestone.START, *(activity.name for activity in instance.activities), Milestone.END]


def longest_paths(size: int, arcs: Iterable[Arc]) -> list[int]:
    """Return the longest path from node 0 to each node. Every node must be within its reach.

    Bellman and Ford's method. The passes run along the minimal lags and against them in turn, so
    a chain of either kind of lag settles in one pass.
    """
    leaving: list[list[Arc]] = [[] for _ in range(size)]
    for arc in arcs:
        leaving[arc.tail].append(arc)
    order = _forward_order(leaving)
    length = [0] + [-(2**62)] * (size - 1)
    last_arc: list[Arc | None] = [None] * size
    changed = [True] + [False] * (size - 1)
    while any(changed):
        for node in order:
            if changed[node]:
                changed[node] = False
                for arc in leaving[node]:
                    if length[node] + arc.lag > length[arc.head]:
                        length[arc.head] = length[node] + arc.lag
                        last_arc[arc.head] = arc
                        changed[arc.head] = True
        _refuse_cycle(last_arc)
        order.reverse()
    return length


def _forward_order(leaving: Sequence[Sequence[Arc]]) -> list[int]:
    """Order the nodes so that arcs of lag >= 0 point forwards, as far as their cycles allow."""
    finished: list[int] = []
    seen = [False] * len(leaving)
    for root in range(len(leaving)):
        stack = [] if seen[root] else [(root, iter(leaving[root]))]
        seen[root] = True
        while stack:
            node, arcs = stack[-1]
            head = next((arc.head for arc in arcs if arc.lag >= 0 and not seen[arc.head]), None)
            if head is None:
                finished.append(node)
                stack.pop()
            else:
                seen[head] = True
                stack.append((head, iter(leaving[head])))
    return finished[::-1]


def _refuse_cycle(last_arc: Sequence[Arc | None]) -> None:
    """A cycle among the arcs that last lengthened a path always has positive length."""
    walk_of = [-1] * len(last_arc)
    for walk in range(len(last_arc)):
        node, trail = walk, []
        while walk_of[node] < 0 and (arc := last_arc[node]) is not None:
            walk_of[node] = walk
            trail.append(arc)
            node = arc.tail
        if walk_of[node] == walk:
            first = next(at for at, arc in enumerate(trail) if arc.head == node)
            raise PositiveCycleError(trail[first:][::-1])


def earliest_starts(instance: Instance, arcs: Sequence[Arc]) -> list[int]:
    """Return the earliest start of each node, or say which lags conflict."""
    try:
        return longest_paths(len(instance.activities) + 2, arcs)
    except PositiveCycleError as cycle:
        raise InfeasibleError(_explain(cycle.arcs, _nodes(instance))) from None


def shortest_duration(instance: Instance) -> int:
    """Return the shortest deadline that the lags allow. Raise `InfeasibleError` if none does."""
    return earliest_starts(instance, arcs_of(instance))[-1]


def _explain(cycle: list[Arc], nodes: Sequence[str | Milestone]) -> str:
    # The most negative arc reads as the maximal lag that the rest of the cycle breaks.
    at = min(range(len(cycle)), key=lambda at: cycle[at].lag)
    limit, path = cycle[at], cycle[at + 1 :] + cycle[:at]
    stops = [nodes[limit.head], *(nodes[arc.head] for arc in path)]
    names = [stop if isinstance(stop, str) else stop.value for stop in stops]
    if limit.lag > 0 or (limit.lag == 0 and len(path) > 1 and limit.head != 0):
        circle = " -> ".join([*names, names[0]])
        return f"No schedule exists. These links form a circle: {circle}."
    least = sum(arc.lag for arc in path)
    verb = "start" if isinstance(stops[-1], str) else "come"
    return (
        f"No schedule exists. {label(stops[-1])} must {verb} at least {least} periods after "
        f"{label(stops[0])} ({' -> '.join(names)}), but at most {-limit.lag}."
    )


def all_distances(size: int, arcs: Iterable[Arc]) -> NDArray[np.int64]:
    """Return the longest path between all nodes, by Floyd and Warshall's method.

    The arcs must include the deadline's, which puts every node within reach of every other.
    """
    # Half the width doubles the speed. Lags are limited, so no sum comes near the marker.
    distances = np.full((size, size), -(2**29), dtype=np.int32)
    np.fill_diagonal(distances, 0)
    for tail, head, lag in arcs:
        distances[tail, head] = max(lag, distances[tail, head])
    for via in range(size):
        np.maximum(distances, distances[:, via, None] + distances[via], out=distances)
    return distances.astype(np.int64)
