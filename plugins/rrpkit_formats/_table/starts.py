"""Holds a table's own start dates against its links. A date that no link explains has a reason."""

import itertools
from collections import defaultdict
from collections.abc import Iterable

import attrs

from rrpkit import Activity, Instance, Link, Milestone
from rrpkit.reading import MAX_PERIODS, Source
from rrpkit_formats._table.dates import Span
from rrpkit_formats._table.network import start_lag

_MOST_MEMBERS = 500


def with_own_starts(
    instance: Instance, spans: dict[str, Span], source: Source, *, keep: bool
) -> tuple[Instance, dict[str, int]]:
    """Warn of unexplained starts, or `keep` them as release times. Return the file's starts too."""
    dates = _Dates(instance, spans)
    activities = []
    for it in instance.activities:
        start, allowed = dates.starts.get(it.name), dates.allowed(it)
        if start is None or allowed is None:
            activities.append(it)
            continue
        day = instance.calendar.first_day(start) if instance.calendar else start
        told = f'"{it.name}" ({day})'
        if start > allowed and keep and start <= MAX_PERIODS:
            source.note_of("Starts that no link explains were kept as release dates", told)
            it = attrs.evolve(it, release=start)
        elif start > allowed:
            source.warn_of(
                "No link explains why these start so late, and the plan may move them sooner. "
                "--keep-starts keeps their dates",
                told,
            )
        elif start < allowed:
            source.warn_of(
                "The file starts these sooner than their links allow. The links hold", told
            )
        end = spans[it.name].end
        if it.duration and end is not None and end - start - it.duration not in dates.usual_excess:
            source.warn_of(
                "The dates of these span another time than their duration, which was used. Days "
                "off go under --holidays and --workdays",
                f'"{it.name}" ({end - start} days, not {it.duration})',
            )
        activities.append(it)
    return attrs.evolve(instance, activities=activities), dates.starts


def warn_of_unmarked_summaries(instance: Instance, spans: dict[str, Span], source: Source) -> None:
    """An export without its outline still has rows that span exactly the rows below them."""
    dated = [(it, *spans[it.name]) for it in instance.activities if it.name in spans]
    for at, (activity, start, end) in enumerate(dated):
        if activity.demand or not activity.duration or end is None:
            continue
        below = ((first, last or first) for _, first, last in dated[at + 1 : at + _MOST_MEMBERS])
        if _is_hull(start, end, below):
            source.warn_of(
                "These span the dates of the rows below them, but were kept as activities. If they "
                'are summaries, export the column "Outline level" too',
                f'"{activity.name}"',
            )


def _is_hull(start: int, end: int, spans: Iterable[tuple[int, int]]) -> bool:
    inside = list(itertools.takewhile(lambda it: start <= it[0] and it[1] <= end, spans))
    return len(inside) > 1 and (min(inside)[0], max(last for _, last in inside)) == (start, end)


class _Dates:
    """Each start is held against its predecessors' own dates, so that only the cause is named."""

    def __init__(self, instance: Instance, spans: dict[str, Span]) -> None:
        self.starts = {name: span.start for name, span in spans.items()}
        self._durations: dict[str | Milestone, int] = {
            it.name: it.duration for it in instance.activities
        }
        self._into: defaultdict[str | Milestone, list[Link]] = defaultdict(list)
        for link in instance.links:
            if link.min_lag is not None:
                self._into[link.successor].append(link)
        excess = {
            name: end - start - self._durations[name]
            for name, (start, end) in spans.items()
            if end is not None and self._durations[name]
        }
        # Some tables finish each activity on the morning after its last day.
        ends_late = 2 * sum(it == 1 for it in excess.values()) > max(len(excess), 2)
        self.usual_excess = (0, 1) if ends_late else (0,)
        self._stretch = {name: max(it - ends_late, 0) for name, it in excess.items()}
        for it in instance.activities:
            # A milestone has the date of the evening on which its predecessor ends.
            if (
                not it.duration
                and it.name in spans
                and self.allowed(it) == spans[it.name].start + 1
            ):
                self.starts[it.name] += 1

    def allowed(self, activity: Activity) -> int | None:
        """Return the earliest start that the file's other dates allow, if they are all there."""
        times = [activity.release or 0]
        for link in self._into[activity.name]:
            before = link.predecessor
            if isinstance(before, Milestone):
                times.append(
                    start_lag(link, 0, activity.duration) if before is Milestone.START else 0
                )
            elif before in self.starts:
                length = self._durations[before] + self._stretch.get(before, 0)
                times.append(self.starts[before] + start_lag(link, length, activity.duration))
            else:
                return None
        return max(times)
