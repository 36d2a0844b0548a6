"""Small changes of a schedule. Whatever is in the way is pushed along, so every lag holds."""

from typing import NamedTuple

import numpy as np

from rrpkit_methods._anneal.profile import aligned
from rrpkit_methods._compiled import inline
from rrpkit_methods._core import Core, Ints
from rrpkit_methods._lanes import WIDTH, Lanes, larger, load, minus, plus, save, smaller, spread

_REACH = 20
"""How far apart in the order of starts the activities of one move may be."""


class Network(NamedTuple):
    """The lags of a core, in rows of whole vectors. It is shared between threads."""

    activities: int
    span: int
    durations: Ints
    earliest: Ints
    latest: Ints
    forward: Lanes
    backward: Lanes
    """The transpose of `forward`, which holds the distances."""
    stride: int
    """A typical duration: the scale of a short move."""


class Walker(NamedTuple):
    """A schedule, and a trial that is being made from it."""

    starts: Lanes
    trial: Lanes
    order: Ints
    """The activities by their recent starts."""
    random: Lanes
    ranks: Ints
    """The first and the end of the places in `order` whose activities it moves."""


def network_of(core: Core) -> Network:
    """Lay out the lags."""
    count = len(core.durations)
    span = -(-count // WIDTH) * WIDTH

    def rows(distances: Ints) -> Lanes:
        flat = aligned(count * span, np.int32)
        flat[:] = -(2**30)
        flat.reshape(count, span)[:, :count] = distances
        return flat

    stride = int(np.median(core.durations))
    forward, backward = rows(core.distances), rows(core.distances.T)
    return Network(
        count, span, core.durations, core.earliest, core.latest, forward, backward, stride
    )


@inline
def draw(walker: Walker, size: int) -> int:
    """Return a random number in 0..size - 1, from Knuth's linear congruential generator."""
    # Only unsigned integers may wrap around: the compiler assumes that signed ones never do.
    state = walker.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    walker.random[0] = state
    number: int = np.int64(state >> np.uint64(33)) * size >> 31  # type: ignore[assignment]
    return number


@inline
def _place(network: Network, walker: Walker, i: int, start: int) -> None:
    """Start activity i as near to this time as its window allows, and push the others."""
    start = min(max(start, network.earliest[i]), network.latest[i])
    trial, time, row = walker.trial, spread(walker.trial, start), i * network.span
    if start > trial[i]:
        for lane in range(0, network.span, WIDTH):
            pushed = plus(time, load(network.forward, row + lane))
            save(trial, lane, larger(load(trial, lane), pushed))
    else:
        for lane in range(0, network.span, WIDTH):
            pushed = minus(time, load(network.backward, row + lane))
            save(trial, lane, smaller(load(trial, lane), pushed))


@inline
def _nearby(network: Network, walker: Walker, rank: int, reach: int) -> int:
    """Return a place in the order that is at most so far from this one."""
    first, end = max(0, rank - reach), min(network.activities, rank + reach + 1)
    return first + draw(walker, end - first)


@inline
def _nudge(network: Network, walker: Walker) -> int:
    """Return a short step either way, mostly a very short one."""
    size = 1 + draw(walker, 1 + draw(walker, network.stride))
    return size if draw(walker, 2) else -size


@inline
def _aligned_with(network: Network, walker: Walker, i: int, j: int) -> int:
    """Return a start at which activity i begins or ends where activity j does."""
    edges = draw(walker, 4)
    start: int = walker.starts[j] + (edges & 1) * network.durations[j]
    return start - (edges >> 1) * int(network.durations[i])


@inline
def _shift(network: Network, walker: Walker, first: int, end: int, step: int) -> None:
    """Move the activities at these places in the order by the same step."""
    for rank in range(max(0, first), min(network.activities, end)):
        i = walker.order[rank]
        if walker.trial[i] != walker.starts[i] + step:
            _place(network, walker, i, walker.starts[i] + step)


@inline
def propose(network: Network, walker: Walker) -> None:
    """Change the trial by one random move."""
    rank = walker.ranks[0] + draw(walker, walker.ranks[1] - walker.ranks[0])
    i = walker.order[rank]
    j = walker.order[_nearby(network, walker, rank, 1 + draw(walker, _REACH))]
    percent = draw(walker, 100)
    if percent < 25:
        _place(network, walker, i, walker.starts[i] + _nudge(network, walker))
    elif percent < 55:
        _place(network, walker, i, _aligned_with(network, walker, i, j))
    elif percent < 75:  # i and j change places
        _place(network, walker, i, _aligned_with(network, walker, i, j))
        _place(network, walker, j, _aligned_with(network, walker, j, i))
    elif percent < 85:  # i takes a close neighbour along
        step = _aligned_with(network, walker, i, j) - walker.starts[i]
        neighbour = walker.order[_nearby(network, walker, rank, 2)]
        _place(network, walker, i, walker.starts[i] + step)
        _place(network, walker, neighbour, walker.starts[neighbour] + step)
    elif percent < 98:  # a stretch of the schedule
        size = 2 + draw(walker, 1 + draw(walker, _REACH))
        _shift(network, walker, rank - size // 2, rank + (size + 1) // 2, _nudge(network, walker))
    elif percent < 99:  # all that comes before i, or after it
        if draw(walker, network.activities) < _REACH * 5:
            first, end = (0, rank) if draw(walker, 2) else (rank, network.activities)
            _shift(network, walker, first, end, _nudge(network, walker))
    else:
        window = network.latest[i] - network.earliest[i] + 1
        _place(network, walker, i, network.earliest[i] + draw(walker, window))
