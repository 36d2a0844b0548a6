"""The three kinds of pass. They differ in which label is expanded next.

    growth  REVISIT the labels that have a child left below the limit, then DRAIN the queue
    beam    expand a LAYER of labels, SELECT the next from the queue, and so on for each period
    join    SURVEY the other side; PICK labels and ADOPT entries of the own side; DRAIN the queue

A label is dominated only by one of no larger half, and the queue is drained in order of half. So
hardly any is kept in vain.
"""

from rrpkit_methods._compiled import inline, kernel
from rrpkit_methods._lanes import prefetch_record
from rrpkit_methods._sweep.children import accept, queue_batch
from rrpkit_methods._sweep.expand import expand
from rrpkit_methods._sweep.join import adopt_next, least_half_beyond, pick_next, survey_next
from rrpkit_methods._sweep.keys import name_of, plant
from rrpkit_methods._sweep.leap import leap
from rrpkit_methods._sweep.queue import open_queue, pop
from rrpkit_methods._sweep.reasons import Reasons
from rrpkit_methods._sweep.store import Key, label_at, status_of
from rrpkit_methods._sweep.work import (
    BEAM,
    BEGIN,
    DRAIN,
    GROWTH,
    JOIN,
    LAYER,
    OVER,
    PICK,
    REVISIT,
    SELECT,
    SURVEY,
    Work,
    cursor_of,
)


@kernel
def go_on(work: Work, reasons: Reasons | None) -> None:
    """Work on a pass until it is over, or out of steps or of memory. With reasons, it leaps."""
    status, cursor = status_of(work.store), cursor_of(work)
    while cursor.phase != OVER and not status.halted and status.steps <= status.max_steps:
        if cursor.name:
            if reasons is None:
                expand(work)
            else:
                leap(work, reasons)
        elif cursor.phase in (DRAIN, SELECT):
            _take_next(work)
        elif cursor.phase == REVISIT:
            _revisit_next(work)
        elif cursor.phase == LAYER:
            _next_of_layer(work)
        elif cursor.phase == BEGIN:
            _begin(work)
        elif reasons is None:
            _join_next(work)
    queue_batch(work)


@inline
def _join_next(work: Work) -> None:
    if cursor_of(work).phase == SURVEY:
        survey_next(work)
    elif cursor_of(work).phase == PICK:
        pick_next(work)
    else:
        adopt_next(work)


@inline
def _begin(work: Work) -> None:
    store, cursor = work.store, cursor_of(work)
    if not status_of(store).keys:
        work.names[0] = plant(work.network, store, work.network.total_hash)
    open_queue(store, work.ahead.own_cap, cursor.limit * (2 if cursor.kind == BEAM else 1))
    cursor.index = 0
    if cursor.kind == GROWTH:
        cursor.phase, cursor.place = REVISIT, status_of(store).newest_key
    elif cursor.kind == BEAM:
        cursor.phase, cursor.place = LAYER, 1
    else:
        cursor.phase, cursor.place = PICK, 0


@inline
def _revisit_next(work: Work) -> None:
    """The cursor's place is a key."""
    store, cursor = work.store, cursor_of(work)
    key = Key(store.block, cursor.place)
    for index in range(cursor.index, key.count):
        pending = label_at(store, key.block, index).pending
        if pending <= cursor.limit:
            cursor.name, cursor.index = name_of(key, index), index + 1
            return
        cursor.least = min(cursor.least, pending)
    status_of(store).steps += 1
    cursor.place, cursor.index = key.older, 0
    if not key.older:
        cursor.phase = DRAIN
        return
    # Ask now for what the next three keys will need.
    second = Key(store.block, Key(store.block, key.older).older)
    if second.address:
        prefetch_record(Key(store.block, second.older), 0)
        prefetch_record(Key(store.block, second.older), 1)
        for line in range(5):
            prefetch_record(label_at(store, second.block, 0), line)


@inline
def _next_of_layer(work: Work) -> None:
    """The cursor's place is the number of labels in the layer."""
    cursor = cursor_of(work)
    if cursor.index < cursor.place:
        cursor.name = work.names[cursor.index]
        cursor.index += 1
    else:
        cursor.phase, cursor.place, cursor.index = SELECT, 0, 0


@inline
def _take_next(work: Work) -> None:
    """Take a label from the queue: to expand it at once, or in a beam, for the next layer."""
    store, cursor = work.store, cursor_of(work)
    is_beam = cursor.phase == SELECT
    if cursor.batched and (is_beam or not store.buckets[status_of(store).queue_front]):
        queue_batch(work)
    entry = pop(store)
    if not entry.address:
        cursor.phase = LAYER if is_beam and cursor.place else OVER
    elif is_beam and cursor.place == cursor.width:
        cursor.lost += 1
    else:
        if cursor.kind == JOIN:
            cursor.ahead = least_half_beyond(work, Key(store.block, entry.key))
        name = accept(work, entry)
        if not is_beam:
            cursor.name = name
        elif name:
            work.names[cursor.place] = name
            cursor.place += 1
