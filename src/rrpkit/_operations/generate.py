"""Seeded random projects."""

import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction

import attrs
import numpy as np
from numpy.typing import NDArray

from rrpkit._basics.errors import InputError
from rrpkit._basics.numbers import EXACT, Number, exact, whole
from rrpkit._domain.instance import (
    MAX_ACTIVITIES,
    MAX_RESOURCES,
    Activity,
    Instance,
    Link,
    Resource,
)
from rrpkit._domain.temporal import arcs_of, earliest_starts, shortest_duration
from rrpkit._operations.read import BENCHMARK_CQ, BENCHMARK_PROCUREMENT_COST

_MAX_SEED = 2**31 - 1
_LONGEST_DURATION = 10
_HIGHEST_DEMAND = 10
_LONGEST_MIN_LAG = 2
_MOST_SLACK = 10
_CHANCE_OF_DEMAND = 0.75


def generate(
    activities: int = 10,
    *,
    order_strength: Number = 0.5,
    resources: int = 5,
    max_lag_share: Number = 0.2,
    seed: int = 0,
    alpha: Number = 1,
    procurement_cost: Number = BENCHMARK_PROCUREMENT_COST,
    cq: Number = BENCHMARK_CQ,
) -> Instance:
    """Return a random project that has a schedule. The same arguments give the same project.

    Args:
        order_strength: the share of all pairs of activities in which one must follow the other.
            It is met to the nearest pair.
        max_lag_share: the share of the links that have a maximal lag too, to the nearest link.
        alpha: the deadline, as a multiple of the shortest duration.
        cq: the renting cost, as a multiple of the procurement cost.
    """
    size = whole(activities, "The number of activities", 1, MAX_ACTIVITIES)
    kinds = whole(resources, "The number of resources", 1, MAX_RESOURCES)
    ordered_pairs = round(_share(order_strength, "The order strength") * math.comb(size, 2))
    bounded_share = _share(max_lag_share, "The share of maximal lags")
    if (stretch := Fraction(exact(alpha, "Alpha"))) < 1:
        raise InputError(f"Alpha must be at least 1, or no schedule exists, but is {alpha}.")
    fee = exact(procurement_cost, "The procurement cost")
    rent = EXACT.multiply(fee, exact(cq, "CQ"))
    seed = whole(seed, "The seed", 0, _MAX_SEED)

    dice = random.Random(seed)
    names = [f"R{k + 1}" for k in range(kinds)]
    project = Instance(
        name=f"n{size}-os{order_strength}-k{kinds}-max{max_lag_share}-seed{seed}",
        resources=[Resource(name, fee, rent) for name in names],
        activities=[_activity(str(i + 1), names, dice) for i in range(size)],
        links=[
            Link(str(i + 1), str(j + 1), min_lag=dice.randint(0, _LONGEST_MIN_LAG))
            for i, j in _direct_pairs(_partial_order(size, ordered_pairs, dice))
        ],
    )
    return attrs.evolve(
        project,
        links=_with_maximal_lags(project, bounded_share, dice),
        deadline=math.floor(stretch * shortest_duration(project)),
    )


def _share(value: Number, what: str) -> Fraction:
    if (share := exact(value, what)) > 1:
        raise InputError(f"{what} must be between 0 and 1, not {value}.")
    return Fraction(share)


def _activity(name: str, resources: Sequence[str], dice: random.Random) -> Activity:
    used = [it for it in resources if dice.random() < _CHANCE_OF_DEMAND] or [dice.choice(resources)]
    demand = {resource: dice.randint(1, _HIGHEST_DEMAND) for resource in used}
    return Activity(name, dice.randint(1, _LONGEST_DURATION), demand)


def _partial_order(size: int, pairs: int, dice: random.Random) -> NDArray[np.bool_]:
    """Return a reflexive, transitive relation in which exactly so many pairs i < j are ordered."""
    before = np.eye(size, dtype=np.bool_)
    unfinished = list(range(size))
    while pairs:
        i = dice.choice(unfinished)
        unordered = np.flatnonzero(~before[i, i:])
        if not unordered.size:
            unfinished.remove(i)
            continue
        j = i + int(unordered[dice.randrange(unordered.size)])
        earlier = np.flatnonzero(before[:, i] & ~before[:, j])
        later = np.flatnonzero(before[j] & ~before[i])
        if np.count_nonzero(~before[np.ix_(earlier, later)]) > pairs:
            # Too many would follow by transitivity. The outermost new pair implies no other.
            earlier = earlier[:1]
            later = np.flatnonzero(before[j] & ~before[earlier[0]])[-1:]
        block = np.ix_(earlier, later)
        pairs -= int(np.count_nonzero(~before[block]))
        before[block] = True
    return before


def _direct_pairs(before: NDArray[np.bool_]) -> Iterator[tuple[int, int]]:
    """Yield the ordered pairs that no chain of other pairs implies."""
    for i, row in enumerate(before):
        unreached = row.copy()
        unreached[i] = False
        while unreached.any():
            j = int(unreached.argmax())
            yield i, j
            unreached &= ~before[j]


def _with_maximal_lags(project: Instance, share: Fraction, dice: random.Random) -> list[Link]:
    """Add only maximal lags that the earliest schedule keeps, so that it stays feasible."""
    times = earliest_starts(project, arcs_of(project))[1:-1]
    start: dict[object, int] = {a.name: t for a, t in zip(project.activities, times, strict=True)}
    end: dict[object, int] = {a.name: start[a.name] + a.duration for a in project.activities}
    links = list(project.links)
    for at in dice.sample(range(len(links)), round(share * len(links))):
        wait = start[links[at].successor] - end[links[at].predecessor]
        links[at] = attrs.evolve(links[at], max_lag=wait + dice.randint(0, _MOST_SLACK))
    return links
