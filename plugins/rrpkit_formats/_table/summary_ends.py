"""The activity with which a summary starts, and the one with which it ends."""

import functools
from collections import defaultdict

from rrpkit import Activity, Link, Milestone
from rrpkit.reading import Source
from rrpkit_formats._table.entry import Entry
from rrpkit_formats._table.network import earliest_starts, start_lag

_Node = str | Milestone


class SummaryEnds:
    """Where the links leave a choice, no time lag can express it. Choosing beforehand is safe."""

    def __init__(self, activities: list[Activity], links: list[Link], source: Source) -> None:
        self._activities, self._links, self._source = activities, links, source
        self._durations: dict[_Node, int] = {it.name: it.duration for it in activities}
        self._chosen: dict[tuple[Entry, bool], _Node] = {}

    def first_of(self, entry: Entry) -> list[_Node]:
        return [self._choose(entry, last=False)] if entry.members else entry.nodes

    def last_of(self, entry: Entry) -> list[_Node]:
        return [self._choose(entry, last=True)] if entry.members else entry.nodes

    def _choose(self, summary: Entry, *, last: bool) -> _Node:
        if (summary, last) not in self._chosen:
            names = {member.name: None for member in summary.members}
            outer = [it for it in names if names.keys().isdisjoint(self._rivals[it, last])]
            if len(outer) != 1:
                starts = self._earliest
                ends = {it: starts.get(it, 0) + self._durations[it] for it in outer or names}
                outer = [
                    max(ends, key=ends.__getitem__)
                    if last
                    else min(ends, key=lambda it: starts.get(it, 0))
                ]
                self._source.warn_of(
                    "A link from a summary's start, or to its finish, was tied to its activity "
                    "that can start first, or ends last",
                    f'"{outer[0]}" for row {summary.label}',
                )
            self._chosen[summary, last] = outer[0]
        return self._chosen[summary, last]

    @functools.cached_property
    def _earliest(self) -> dict[str, int]:
        return earliest_starts(self._activities, self._links)

    @functools.cached_property
    def _rivals(self) -> defaultdict[tuple[_Node, bool], list[_Node]]:
        """By activity, those that start no later and, under True, those that end no sooner."""
        rivals: defaultdict[tuple[_Node, bool], list[_Node]] = defaultdict(list)
        for link in (it for it in self._links if it.min_lag is not None):
            before, after = (
                self._durations.get(it, 0) for it in (link.predecessor, link.successor)
            )
            lag = start_lag(link, before, after)
            if lag >= 0:
                rivals[link.successor, False].append(link.predecessor)
            if lag + after >= before:
                rivals[link.predecessor, True].append(link.successor)
        return rivals
