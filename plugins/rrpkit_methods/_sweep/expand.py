"""The labels that follow a label one period later: one for each set of activities that start.

The branching runs on a stack of frames. A frame is laid out like a label's row, with the period's
demand in place of the history, and is followed by the remaining durations after the period.
"""

from typing import NamedTuple

from rrpkit_methods._compiled import inline, kernel
from rrpkit_methods._core import Ints
from rrpkit_methods._lanes import (
    WIDTH,
    equal,
    excess,
    larger,
    load,
    lowest_bit,
    only_where,
    plus,
    prefetch,
    save,
    spread,
    unequal,
)
from rrpkit_methods._sweep.rules import half_of, is_dominated, least_half_ahead, price_above
from rrpkit_methods._sweep.store import (
    BEST,
    CHECKED,
    COST,
    COUNT,
    CUTOFF,
    ENTRY_LABEL,
    HALTED,
    KEY,
    MAX_STEPS,
    NEVER,
    PARENT,
    PENDING,
    STEPS,
    TIRED,
    Store,
    copy_lanes,
    find_key,
    first_slot,
    key_of,
    label_of,
    push,
    remaining_of,
    row_of,
    spare_entry,
)
from rrpkit_methods._sweep.tables import Tables

# The first two frames hold the aged history and the child's history. The stack follows.
_FIRST_FRAME = 2
# What `marks` holds for each frame, and from _READY on, the activities that may start now.
_TURN, _HASH, _COST, _UNSTARTED, _WORK, _READY, _MARKS = 0, 1, 2, 3, 4, 7, 8


class Filter(NamedTuple):
    """Which children a pass queues, and in what order."""

    done: int
    """Those with a smaller half were queued by an earlier pass."""
    limit: int
    """Those whose half, plus the least half ahead, is above this are left for later."""
    other_side: Ints
    other_cap: int
    """0 if the other side is not consulted."""
    work_left: Ints
    """By activity: what each remaining period adds to a child's rank, beside its half."""


@kernel  # One copy for all passes keeps compiling short.
def expand(tables: Tables, store: Store, name: int, wanted: Filter) -> None:
    """Queue the wanted children of a label, and note the least half of those left for later."""
    words, frames, marks = store.words, store.frames, store.marks
    label = label_of(store, name)
    row, size = row_of(store, label), tables.history + 3 * tables.span
    cost, pending = words[label + COST], NEVER
    half = half_of(tables, cost, store.lanes, row)
    ready = _first_frame(tables, store, name, wanted)
    top = _FIRST_FRAME
    while top >= _FIRST_FRAME and not words[HALTED]:
        frame, mark = top * size, top * _MARKS
        turn = marks[mark + _TURN]
        if turn == ready:
            pending = min(pending, _queue_child(tables, store, name, top, wanted))
            top -= 1
            continue
        marks[mark + _TURN] = turn + 1
        i = marks[turn * _MARKS + _READY]
        if frames[frame + tables.history + i]:
            continue  # An activity that it may not precede waits.
        words[STEPS] += 1
        if words[STEPS] > words[MAX_STEPS]:
            words[HALTED] = TIRED
        may_wait = frames[frame + tables.history + tables.span + i] < tables.horizon
        _start(tables, store, i, top, top + may_wait, wanted)
        if may_wait:
            _wait(tables, store, i, frame)
            top += 1
        # More starts can only add to both of these.
        demand = top * size
        paid = cost + price_above(tables, tables.weights, frames, demand, store.lanes, row)
        least = half + price_above(tables, tables.surcharges, frames, demand, store.lanes, row)
        marks[top * _MARKS + _COST] = paid
        if paid >= words[CUTOFF]:
            top -= 1
        elif least > wanted.limit:
            pending = min(pending, least)
            top -= 1
    words[label + PENDING] = pending


@inline
def _first_frame(tables: Tables, store: Store, name: int, wanted: Filter) -> int:
    """Set up the frame in which nothing has started yet. Return how many activities are ready."""
    frames, lanes, marks = store.frames, store.lanes, store.marks
    label = label_of(store, name)
    row, remaining = row_of(store, label), remaining_of(store, key_of(name))
    frame = _FIRST_FRAME * (tables.history + 3 * tables.span)
    early = frame + tables.history
    for lane in range(0, tables.history, WIDTH):
        aged = only_where(load(lanes, row + lane - 1), load(tables.ages, lane))
        kept = only_where(load(lanes, row + lane), load(tables.stays, lane))
        save(frames, lane, larger(aged, kept))
        save(frames, frame + lane, spread(frames, 0))
    copy_lanes(frames, early, lanes, row + tables.history, 2 * tables.span)
    copy_lanes(frames, early + 2 * tables.span, lanes, remaining, tables.span)
    ready = hashed = unstarted = work = 0
    for first in range(0, tables.span, WIDTH):
        left = load(lanes, remaining + first)
        unfinished = unequal(left, spread(lanes, 0))
        while unfinished:
            i = first + lowest_bit(unfinished)
            unfinished &= unfinished - 1
            periods = int(lanes[remaining + i])
            if periods < tables.durations[i]:
                periods -= 1
                frames[early + 2 * tables.span + i] = periods
                _add_demand(tables, store, i, frame, frame)
            else:
                unstarted += 1
                marks[ready * _MARKS + _READY] = i
                ready += lanes[row + tables.history + i] == 0
            hashed += periods * tables.hashes[i]
            work += periods * wanted.work_left[i]
    mark = _FIRST_FRAME * _MARKS
    marks[mark + _TURN], marks[mark + _HASH], marks[mark + _WORK] = 0, hashed, work
    # What runs on ran in the last period too, so it costs nothing.
    marks[mark + _COST], marks[mark + _UNSTARTED] = store.words[label + COST], unstarted
    prefetch(store.words, first_slot(store.words, hashed))
    return ready


@inline
def _add_demand(tables: Tables, store: Store, i: int, frame: int, to: int) -> None:
    for lane in range(0, tables.history, WIDTH):
        demand = load(tables.demands, i * tables.history + lane)
        save(store.frames, to + lane, plus(load(store.frames, frame + lane), demand))


@inline
def _start(tables: Tables, store: Store, i: int, source: int, target: int, wanted: Filter) -> None:
    """Make frame `target` a copy of frame `source` in which activity i starts."""
    frames, marks, size = store.frames, store.marks, tables.history + 3 * tables.span
    _add_demand(tables, store, i, source * size, target * size)
    at, to = source * size + tables.history, target * size + tables.history
    for lane in range(0, 2 * tables.span, WIDTH):
        pushed = load(tables.after_start, 2 * i * tables.span + lane)
        save(frames, to + lane, larger(load(frames, at + lane), pushed))
    copy_lanes(frames, to + 2 * tables.span, frames, at + 2 * tables.span, tables.span)
    frames[to + 2 * tables.span + i] = tables.durations[i] - 1
    old, new = source * _MARKS, target * _MARKS
    marks[new + _TURN] = marks[old + _TURN]
    marks[new + _HASH] = marks[old + _HASH] - tables.hashes[i]
    prefetch(store.words, first_slot(store.words, marks[new + _HASH]))
    marks[new + _WORK] = marks[old + _WORK] - wanted.work_left[i]
    marks[new + _UNSTARTED] = marks[old + _UNSTARTED] - 1


@inline
def _wait(tables: Tables, store: Store, i: int, frame: int) -> None:
    """Let activity i wait in this frame, and with it all that may not precede it."""
    early = frame + tables.history
    for lane in range(0, tables.span, WIDTH):
        pushed = load(tables.after_wait, i * tables.span + lane)
        save(store.frames, early + lane, larger(load(store.frames, early + lane), pushed))


@inline
def _queue_child(tables: Tables, store: Store, parent: int, top: int, wanted: Filter) -> int:
    """End the period of a frame. Return the child's half if it is left for later, or NEVER."""
    words, frames, marks = store.words, store.frames, store.marks
    size = tables.history + 3 * tables.span
    frame, mark = top * size, top * _MARKS
    cost, hashed = marks[mark + _COST], marks[mark + _HASH]
    if cost >= words[CUTOFF]:
        return NEVER
    if not marks[mark + _UNSTARTED]:
        _record_schedule(tables, store, parent, cost)
        return NEVER
    for lane in range(0, tables.history, WIDTH):
        save(frames, size + lane, larger(load(frames, lane), load(frames, frame + lane)))
    half = half_of(tables, cost, frames, size)
    if half < wanted.done:
        return NEVER
    limit = min(wanted.limit, 2 * (words[CUTOFF] - 1))
    if half > limit or (
        half + wanted.other_cap > limit
        and half + least_half_ahead(tables, wanted.other_side, wanted.other_cap, hashed) > limit
    ):
        return half
    key = find_key(tables, store, hashed, frame + tables.history + 2 * tables.span)
    entry = spare_entry(store)
    if key and entry:
        label = entry + ENTRY_LABEL
        words[label + COST], words[label + PARENT], words[label + PENDING] = cost, parent, half
        copy_lanes(store.lanes, row_of(store, label), frames, size, tables.history)
        _shift_windows(tables, store, frame + tables.history, row_of(store, label) + tables.history)
        if not is_dominated(tables, store, key, label, 0):
            words[entry + KEY], words[entry + CHECKED] = key, words[key + COUNT]
            push(store, half + marks[mark + _WORK])
    return NEVER


@inline
def _shift_windows(tables: Tables, store: Store, at: int, to: int) -> None:
    """Write a frame's windows to a label, as seen from one period later."""
    frames, span, one = store.frames, tables.span, spread(store.frames, 1)
    for lane in range(0, span, WIDTH):
        unstarted = equal(load(frames, at + 2 * span + lane), load(tables.durations, lane))
        early, late = (
            excess(load(frames, at + lane), one),
            plus(load(frames, at + span + lane), one),
        )
        save(store.lanes, to + lane, only_where(early, unstarted))
        save(store.lanes, to + span + lane, only_where(late, unstarted))


@inline
def _record_schedule(tables: Tables, store: Store, name: int, cost: int) -> None:
    """Keep the schedule in which all that a label has left starts now."""
    store.words[CUTOFF] = store.words[BEST] = cost
    for i in range(tables.activities):
        store.starts[i] = -1
    # An activity that starts in period t is unstarted in the first t + 1 labels of the path.
    while name:
        remaining = remaining_of(store, key_of(name))
        for i in range(tables.activities):
            store.starts[i] += store.lanes[remaining + i] == tables.durations[i]
        name = store.words[label_of(store, name) + PARENT]
