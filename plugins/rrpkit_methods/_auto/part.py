"""What a part of `auto` is."""

import abc

from rrpkit import Problem, Search


class Part(abc.ABC):
    """One way to a cheaper schedule or a higher bound. All parts share one search.

    Making one must cost next to nothing, as a small project is over before most of them are asked.
    """

    activity: str
    """What the live display says while it runs."""
    is_parallel = False
    """Whether several of its turns may run at once."""

    def __init__(self, problem: Problem, search: Search) -> None:
        self.problem, self.search = problem, search

    @abc.abstractmethod
    def suits(self) -> bool:
        """Tell whether it can do something for the project now. It is asked before each turn."""

    def open(self) -> None:  # noqa: B027
        """Do what pays before the time is shared out. It has all threads for that."""

    def threads(self) -> int:
        """Return how many threads one turn can use."""
        return 1

    def turn(self, seconds: float, threads: int) -> bool:
        """Work for so long at most, and return whether that moved the cost or a bound."""
        return False
