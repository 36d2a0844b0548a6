"""One schedule from those of several groups."""

from collections.abc import Iterable, Sequence

import numpy as np

from rrpkit import Problem

Piece = tuple[Sequence[int], Sequence[int]]
"""The nodes that a group's cost depends on, and a schedule of all nodes that is cheap for it."""


def spliced(problem: Problem, pieces: Iterable[Piece]) -> list[int]:
    """Return a schedule that keeps every lag, and each piece as far as those before it allow.

    A piece that does not fit is first moved later as a whole, which seldom changes its cost. What
    still does not fit starts as near to its time as it can.
    """
    distances = problem.distances
    earliest, latest = np.array(problem.earliest_starts), np.array(problem.latest_starts)
    for nodes, starts in pieces:
        wanted = np.take(starts, nodes)
        needed, room = (earliest[nodes] - wanted).max(), (latest[nodes] - wanted).min()
        wanted += max(0, min(needed, room))
        for i, time in zip(nodes, wanted.tolist(), strict=True):
            start = min(max(time, earliest[i]), latest[i])
            np.maximum(earliest, start + distances[i], out=earliest)
            np.minimum(latest, start - distances[:, i], out=latest)
    schedule: list[int] = earliest.tolist()
    return schedule
