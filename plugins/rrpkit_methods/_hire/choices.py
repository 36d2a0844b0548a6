"""Which units of one fleet stay for a period, which go back, and how many come.

That depends only on the label and on the period's need. So each such menu is made once for a label,
and serves all sets of starts that need as much.
"""

from typing import NamedTuple

import numpy as np

from rrpkit_methods._compiled import Pointer, Record, inline, kernel
from rrpkit_methods._core import Ints
from rrpkit_methods._hire.prices import Prices
from rrpkit_methods._lanes import Lanes
from rrpkit_methods._sweep.store import FULL, Store, status_of

_MOST_CHOICES = 4096
"""For one label, over all fleets and needs."""


class Choice(Record):
    """A fleet's units at the end of a period."""

    cost: int
    """Of the period."""
    units: int
    credit: int
    outlook: int
    """What the fleet has yet to cost at least. It depends on the starts, and is set for each."""
    ages: Lanes


class Menu(Record):
    """The choices that no other beats, as the addresses from `first` until just before `end`."""

    label: int
    """The name of the label that it was made for."""
    first: int
    end: int


class Choices(NamedTuple):
    """Room for the menus of one label."""

    pool: Lanes
    """Its first word is the address of the first unused choice."""
    size: int
    choice_words: int
    menus: Ints
    stays: Ints
    """By unit on site: 1 if it stays, in the choice that is being made."""


class _Pool(Record):
    top: int


_POOL_WORDS, _MENU_WORDS = _Pool.words, Menu.words


def new_choices(prices: Prices, lane: type) -> Choices:
    """Reserve the room."""
    units = int(np.diff(prices.first_lanes).max(initial=0))
    choice_words = Choice.words + -(-units * np.dtype(lane).itemsize // 8)
    size = _POOL_WORDS + _MOST_CHOICES * choice_words
    menus = prices.first_lanes[-1] + prices.fleets
    return Choices(
        pool=np.empty(size, dtype=np.int64).view(lane).view(Pointer),
        size=size,
        choice_words=choice_words,
        menus=np.zeros(menus * Menu.words, dtype=np.int64).view(Pointer),
        stays=np.zeros(units, dtype=np.int64).view(Pointer),
    )


@inline
def clear_menus(choices: Choices) -> None:
    """Make room for the next label."""
    _Pool(choices.pool, 0).top = _POOL_WORDS


@inline
def menu_for(prices: Prices, choices: Choices, fleet: int, need: int) -> Menu:
    """Return the place of a fleet's menu for a need of so many hired units."""
    return Menu(choices.menus, (prices.first_lanes[fleet] + fleet + need) * _MENU_WORDS)


@kernel
def fill_menu(
    prices: Prices, choices: Choices, store: Store, fleet: int, gap: int, ages: Lanes, need: int
) -> None:
    """Try each set of the units with these ages that may stay, and hire what is lacking."""
    menu, pool = menu_for(prices, choices, fleet, need), _Pool(choices.pool, 0)
    status, units = status_of(store), 0
    while units < prices.first_lanes[fleet + 1] - prices.first_lanes[fleet] and ages[units]:
        choices.stays[units] = is_paid_for(prices, fleet, gap, ages[units])
        units += 1
    menu.first = menu.end = pool.top
    while not status.halted:
        if menu.end + choices.choice_words > choices.size:
            status.halted = FULL
            break
        choice = Choice(choices.pool, menu.end)
        choice.cost = choice.units = choice.credit = 0
        for unit in range(units):
            if choices.stays[unit]:
                _add_unit(prices, fleet, gap, ages[unit], choice)
        if choice.units >= min(need, units) or may_swap(prices, fleet, gap):
            while choice.units < need:
                _add_unit(prices, fleet, gap, 0, choice)
            _offer(prices, choices, fleet, menu, choice)
        status.steps += 1 + (menu.end - menu.first) // 32
        if not _next_set(prices, choices, fleet, gap, ages, units):
            break
    pool.top = menu.end


@inline
def is_paid_for(prices: Prices, fleet: int, gap: int, age: int) -> bool:
    """Tell whether a unit may stay for nothing. Then it does, as it can still go back later."""
    is_free: bool = prices.charges[fleet, gap, age] == 0
    return is_free


@inline
def may_swap(prices: Prices, fleet: int, gap: int) -> bool:
    """Tell whether it can pay to send a unit back and hire another: only to skip billed days."""
    skips_days: bool = prices.after_days_off[fleet, gap] != 0
    return skips_days


@inline
def _next_set(
    prices: Prices, choices: Choices, fleet: int, gap: int, ages: Lanes, units: int
) -> bool:
    """Count on, with a digit for each age: how many stay. Return False after the last set."""
    unit = 0
    while unit < units and choices.stays[unit]:
        unit += 1
    if unit == units:
        return False
    choices.stays[unit] = 1
    for before in range(unit):
        if ages[before] != ages[unit]:
            choices.stays[before] = is_paid_for(prices, fleet, gap, ages[before])
    return True


@inline
def _add_unit(prices: Prices, fleet: int, gap: int, age: int, choice: Choice) -> None:
    aged, at = prices.aged[fleet, gap, age], choice.units
    while at and choice.ages[at - 1] < aged:
        choice.ages[at] = choice.ages[at - 1]
        at -= 1
    choice.ages[at] = aged
    choice.units += 1
    choice.cost += prices.charges[fleet, gap, age]
    choice.credit += prices.credits[fleet, aged]


@inline
def _offer(prices: Prices, choices: Choices, fleet: int, menu: Menu, new: Choice) -> None:
    """Add the choice that lies at the menu's end, unless it is beaten. Drop those it beats."""
    for address in range(menu.first, menu.end, choices.choice_words):
        if beats(prices, fleet, Choice(choices.pool, address), new):
            return
    end = menu.first
    for address in range(menu.first, menu.end + 1, choices.choice_words):
        old, place = Choice(choices.pool, address), Choice(choices.pool, end)
        if address == new.address or not beats(prices, fleet, new, old):
            place.cost, place.units, place.credit = old.cost, old.units, old.credit
            for unit in range(old.units):
                place.ages[unit] = old.ages[unit]
            end += choices.choice_words
    menu.end = end


@inline
def beats(prices: Prices, fleet: int, choice: Choice, other: Choice) -> bool:
    """Tell whether a choice costs no more than another, even if each of its units fares worst."""
    cost = choice.cost
    for unit in range(other.units):
        ours = choice.ages[unit] if unit < choice.units else 0
        cost += prices.penalties[fleet, ours, other.ages[unit]]
    return cost <= other.cost
