"""Since its version 2013, MS Project lets what follows an inactive task follow what precedes it."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def bridges(
    pairs: Iterable[tuple[T, T]], is_inactive: Callable[[T], bool]
) -> Iterator[tuple[T, T]]:
    """Yield the active tasks that these links join by way of inactive ones."""
    onward: defaultdict[T, list[T]] = defaultdict(list)
    for before, after in pairs:
        onward[before].append(after)
    for first in [it for it in onward if not is_inactive(it)]:
        seen, ahead = {first, *onward[first]}, list(filter(is_inactive, onward[first]))
        while ahead:
            for task in onward.get(ahead.pop(), ()):
                if task in seen:
                    continue
                seen.add(task)
                if is_inactive(task):
                    ahead.append(task)
                else:
                    yield first, task
