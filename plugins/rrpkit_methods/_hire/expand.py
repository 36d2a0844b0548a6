"""The labels that follow a label one period later: a set of starts, and a choice for each fleet.

A label's `pending` word holds its period.
"""

from typing import NamedTuple

from rrpkit_methods._compiled import Record, inline, kernel
from rrpkit_methods._core import Ints
from rrpkit_methods._hire.choices import Choice, Choices, clear_menus, fill_menu, menu_for
from rrpkit_methods._hire.prices import Prices
from rrpkit_methods._hire.rules import breaks_a_limit, is_dominated, still_to_pay
from rrpkit_methods._hire.units import write_unit
from rrpkit_methods._lanes import WIDTH, Lanes, load, save, spread, unequal
from rrpkit_methods._sweep.branching import below, branch, first_frame, has_choice, record_schedule
from rrpkit_methods._sweep.keys import find_key, label_of
from rrpkit_methods._sweep.network import Network
from rrpkit_methods._sweep.queue import push, spare_entry
from rrpkit_methods._sweep.store import (
    NEVER,
    TIRED,
    Frame,
    Key,
    Store,
    demand_in,
    label_in,
    remaining_in,
    state_of,
    status_of,
)
from rrpkit_methods._sweep.windows import write_windows

FULL_WEIGHT = 16


class Pick(Record):
    """One fleet's digit in counting through the children. All are addresses of choices."""

    first: int
    end: int
    current: int


class Sweep(NamedTuple):
    """All that the kernels work on."""

    network: Network
    prices: Prices
    store: Store
    choices: Choices
    picks: Ints
    weight: int
    """What is yet to pay counts so many FULL_WEIGHTths in a rank. Only a beam may ask for more."""


PICK_WORDS = Pick.words


@kernel  # One copy for both passes keeps compiling short.
def expand(sweep: Sweep, name: int) -> None:
    """Queue the children of a label that no rule drops."""
    network, store = sweep.network, sweep.store
    clear_menus(sweep.choices)
    frame = first_frame(network, store, name)
    while frame.address and not status_of(store).halted:
        if has_choice(store, frame):
            frame = branch(network, store, frame)
            if breaks_a_limit(network, sweep.prices, demand_in(network, frame)):
                frame = below(store, frame)
        else:
            _end_period(sweep, name, frame)
            frame = below(store, frame)


@inline
def _end_period(sweep: Sweep, name: int, frame: Frame) -> None:
    """Queue the children of one set of starts, or record the schedule if all is done."""
    network, store, status = sweep.network, sweep.store, status_of(sweep.store)
    remaining, period = remaining_in(network, frame), label_of(store, name).pending + 1
    least = frame.cost
    for fleet in range(sweep.prices.fleets):
        least += _open_pick(sweep, name, frame, fleet)
        if least >= status.cutoff or status.halted:
            return
    if _is_finished(network, remaining):
        record_schedule(network, store, name, least)
        return
    # Equal durations with another phase have another hash, and so are another key.
    key = find_key(network, store, frame.hashed + sweep.prices.phases[period], remaining)
    while not status.halted:
        _queue_child(sweep, name, frame, key, period)
        if not _next_picks(sweep):
            return


@inline
def _open_pick(sweep: Sweep, name: int, frame: Frame, fleet: int) -> int:
    """Begin a fleet's menu. Return the least that it costs from the start of this period on."""
    network, prices, choices = sweep.network, sweep.prices, sweep.choices
    need = max(demand_in(network, frame)[fleet] - prices.owned[fleet], 0)
    menu = menu_for(prices, choices, fleet, need)
    if menu.label != name:
        menu.label, label = name, label_of(sweep.store, name)
        days, state = prices.days[fleet, label.pending], state_of(network, label)
        fill_menu(prices, choices, sweep.store, fleet, days, state, need)

    is_needed, work, peak = False, 0, 0
    for user in range(prices.first_users[fleet], prices.first_users[fleet + 1]):
        periods = remaining_in(network, frame)[prices.users[user]]
        if periods:
            is_needed, peak = True, max(peak, prices.hired_needs[user])
            work += prices.hired_needs[user] * periods

    pick, least = _pick(sweep, fleet), NEVER
    for address in range(menu.first, menu.end, choices.choice_words):
        choice = Choice(choices.pool, address)
        choice.outlook = still_to_pay(prices, fleet, work, peak, choice.saving, choice.credit)
        if choice.cost + choice.outlook < least:
            least, pick.first = choice.cost + choice.outlook, address
    # After a fleet's last use only the cheapest choice counts, and an empty range says so.
    pick.first, pick.end = (menu.first, menu.end) if is_needed else (pick.first, pick.first)
    pick.current = pick.first
    return least


@inline
def _pick(sweep: Sweep, fleet: int) -> Pick:
    return Pick(sweep.picks, fleet * PICK_WORDS)


@inline
def _next_picks(sweep: Sweep) -> bool:
    """Move on to the next combination of choices. Return False after the last."""
    for fleet in range(sweep.prices.fleets):
        pick = _pick(sweep, fleet)
        pick.current += sweep.choices.choice_words
        if pick.current < pick.end:
            return True
        pick.current = pick.first
    return False


@inline
def _queue_child(sweep: Sweep, parent: int, frame: Frame, key: Key, period: int) -> None:
    network, prices, store = sweep.network, sweep.prices, sweep.store
    status, cost, outlook = status_of(store), frame.cost, 0
    status.steps += 1
    if status.steps > status.max_steps:
        status.halted = TIRED
    for fleet in range(prices.fleets):
        choice = Choice(sweep.choices.pool, _pick(sweep, fleet).current)
        cost, outlook = cost + choice.cost, outlook + choice.outlook
    entry = spare_entry(store)
    if cost + outlook >= status.cutoff or not entry.address:
        return
    child = label_in(store, entry)
    child.cost, child.parent, child.pending = cost, parent, period
    write_windows(network, frame, child, 1)
    _write_units(sweep, state_of(network, child))
    if not is_dominated(network, prices, store, key, child, 0):
        push(store, key, cost + outlook * sweep.weight // FULL_WEIGHT)


@inline
def _write_units(sweep: Sweep, state: Lanes) -> None:
    """A fleet that is no longer needed gets no units, so that they keep no labels apart."""
    for lane in range(0, sweep.store.state_lanes, WIDTH):
        save(state, lane, spread(state, 0))
    for fleet in range(sweep.prices.fleets):
        pick = _pick(sweep, fleet)
        choice = Choice(sweep.choices.pool, pick.current)
        for at in range(choice.count if pick.first < pick.end else 0):
            write_unit(state, sweep.prices.first_places[fleet] + at, choice.units[at])


@inline
def _is_finished(network: Network, remaining: Lanes) -> bool:
    unfinished = 0
    for lane in range(0, network.span, WIDTH):
        unfinished |= unequal(load(remaining, lane), spread(remaining, 0))
    return not unfinished
