"""Small changes of a schedule. Whatever is in the way is pushed along, so every lag holds."""

from typing import NamedTuple

import numpy as np

from rrpkit_methods._anneal.profile import aligned
from rrpkit_methods._compiled import inline
from rrpkit_methods._core import Core, Ints
from rrpkit_methods._lanes import WIDTH, Lanes, larger, load, minus, plus, save, smaller, spread


class Network(NamedTuple):
    """The lags of a core, in rows of whole vectors. It is shared between threads."""

    count: int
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
    random: Ints
    knobs: Ints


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
    walker.random[0] = walker.random[0] * 6364136223846793005 + 1442695040888963407
    number: int = ((walker.random[0] >> 33) & 0x7FFFFFFF) * size >> 31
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
def _neighbour(network: Network, walker: Walker, rank: int, reach: int) -> int:
    """Return one of the activities that start at about the same time as that of this rank."""
    first, end = max(0, rank - reach), min(network.count, rank + reach + 1)
    neighbour: int = walker.order[first + draw(walker, end - first)]
    return neighbour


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
def propose(network: Network, walker: Walker) -> None:
    """Change the trial by one random move."""
    K = walker.knobs
    starts, rank, kind = walker.starts, draw(walker, network.count), draw(walker, 100)
    i = walker.order[rank]
    j = _neighbour(network, walker, rank, K[5])
    if kind < K[0]:
        _place(network, walker, i, starts[i] + _nudge(network, walker))
    elif kind < K[1]:
        _place(network, walker, i, _aligned_with(network, walker, i, j))
    elif kind < K[2]:
        _place(network, walker, i, _aligned_with(network, walker, i, j))
        _place(network, walker, j, _aligned_with(network, walker, j, i))
    elif kind < K[3]:
        step = _aligned_with(network, walker, i, j) - starts[i]
        k = _neighbour(network, walker, rank, 3)
        _place(network, walker, i, starts[i] + step)
        _place(network, walker, k, starts[k] + step)
    elif kind < K[4]:
        step = _nudge(network, walker)
        size = 2 + draw(walker, 1 + draw(walker, K[6]))
        for at in range(max(0, rank - size // 2), min(network.count, rank + (size + 1) // 2)):
            j = walker.order[at]
            _place(network, walker, j, starts[j] + step)
    else:
        window = network.latest[i] - network.earliest[i] + 1
        _place(network, walker, i, network.earliest[i] + draw(walker, window))
