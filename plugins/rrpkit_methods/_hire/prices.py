"""A site's fleets, laid out for the kernels.

A label's state has one lane for each unit that may be on hire, fleet after fleet. It holds the
unit's age, or 0 for no unit. Ages are numbered by their worth here, and each fleet's lanes are in
falling order. So to pair two labels' units, lane by lane, is to pair them by worth.
"""

from typing import NamedTuple

import numpy as np

from rrpkit import DeclinedError
from rrpkit_methods._compiled import Pointer
from rrpkit_methods._core import Ints
from rrpkit_methods._hire.bounds import fewest_days
from rrpkit_methods._hire.meter import find_cycle
from rrpkit_methods._hire.site import SCALE, Fleet, Site
from rrpkit_methods._lanes import Lanes
from rrpkit_methods._sweep.network import padded

_WEEK = 7


class Prices(NamedTuple):
    """What the kernels need to know of the fleets, in one direction of time."""

    fleets: int
    first_lanes: Ints
    """By fleet, and one past the last."""
    fleet_of_lane: Ints
    limits: Lanes
    """By demand lane."""
    owned: Ints
    first_users: Ints
    """By fleet, and one past the last: where its activities begin in `users`."""
    users: Ints
    hired_needs: Ints
    """Beside `users`: the demand beyond the owned units."""
    phases: Ints
    """By period. From periods of one phase on, the days off fall alike."""
    gaps: Ints
    """By period: which of the calendar's distances it has from the period before."""
    after_days_off: Ints
    """By fleet and gap: 1 if days are billed in it, to a unit that stays."""
    aged: Ints
    """By fleet, gap and age: the age of a unit that stays for the period."""
    charges: Ints
    """Likewise: what it costs to stay. Age 0, a new hire, has its entry in both."""
    penalties: Ints
    """By fleet and two ages: the most by which the first can turn out dearer than the second."""
    fees: Ints
    slopes: Ints
    credits: Ints
    """By fleet and age: the most that a unit can save on the slope. All three are times SCALE."""


def lane_type(site: Site) -> type:
    """Return the narrowest integers that hold any time, demand and age."""
    ages = (len(fleet.meter.ages) for fleet in site.fleets)
    largest = max([site.core.horizon, *site.core.highest_demands(), *ages])
    if largest >= 2**31:
        raise DeclinedError(f"The sweep counts up to {2**31 - 1:,} units of a resource at a time.")
    return np.uint8 if largest < 2**8 else np.int32


def prices_of(site: Site, lane: type) -> Prices:
    """Lay out a site's fleets."""
    fleets, demands, horizon = site.fleets, site.core.demands, site.core.horizon
    steps = np.ones(horizon, dtype=np.int64)
    for fleet in fleets:
        steps = np.maximum(steps, np.diff(fleet.days, prepend=-1))
    distances, gaps = np.unique(steps, return_inverse=True)

    ages = max((len(fleet.meter.ages) for fleet in fleets), default=1)
    after_days_off = np.zeros((len(fleets), len(distances)), dtype=np.int64)
    aged, charges = np.zeros((2, *after_days_off.shape, ages), dtype=np.int64)
    penalties = np.zeros((len(fleets), ages, ages), dtype=np.int64)
    credits = np.zeros((len(fleets), ages), dtype=np.int64)
    for k, fleet in enumerate(fleets):
        meter, count = fleet.meter, len(fleet.meter.ages)
        by_worth = np.argsort(meter.penalties[0], kind="stable")
        billed = distances if fleet.days[-1] >= horizon else np.ones_like(distances)
        later = np.where(by_worth, by_worth + billed[:, None], 1)
        after_days_off[k] = billed > 1
        aged[k, :, :count] = np.argsort(by_worth)[meter.wrap(later)]
        charges[k, :, :count] = meter.price(later) - meter.price(by_worth)
        penalties[k, :count, :count] = meter.penalties[np.ix_(by_worth, by_worth)]
        credits[k, :count] = _credits(fleet)[by_worth]

    units, owned = _flat([it.most_hired for it in fleets]), _flat([it.owned for it in fleets])
    used, users = np.nonzero(demands[:, : len(fleets)].T)
    return Prices(
        fleets=len(fleets),
        first_lanes=_flat([0, *units.cumsum()]),
        fleet_of_lane=_flat(np.repeat(np.arange(len(fleets)), units)),
        limits=padded(site.limits, lane),
        owned=owned,
        first_users=_flat(np.searchsorted(used, np.arange(len(fleets) + 1))),
        users=_flat(users),
        hired_needs=_flat(np.maximum(demands[users, used] - owned[used], 0)),
        phases=_flat(_phases(steps)),
        gaps=_flat(gaps),
        after_days_off=after_days_off,
        aged=aged,
        charges=charges,
        penalties=penalties,
        fees=_flat([it.fee for it in fleets]),
        slopes=_flat([it.slope for it in fleets]),
        credits=credits,
    )


def _phases(steps: Ints) -> Ints:
    """Number the periods, and once the days off repeat for good, the days of their week only."""
    begin, week = find_cycle(steps, range(1, _WEEK + 1))
    periods = np.arange(len(steps) + 1)
    return np.where(periods < begin, periods, begin + (periods - begin) % week)


def _credits(fleet: Fleet) -> Ints:
    """Return, by age, the most over x of slope * x less what x more periods cost at least."""
    ages, days = fleet.meter.ages, fewest_days(fleet.days)
    prices = SCALE * fleet.meter.price(np.arange(len(ages) + days[-1]))
    on_slope = fleet.slope * np.arange(len(days))
    return np.array([0, *((on_slope - prices[age + days]).max() + prices[age] for age in ages[1:])])


def _flat(values: object) -> Ints:
    return np.array(values, dtype=np.int64).view(Pointer)
