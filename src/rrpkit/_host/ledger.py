"""The check that every answer passes through: the best schedule and bound of one solve."""

import contextlib
import functools
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from rrpkit._basics.errors import PluginError
from rrpkit._basics.numbers import EXACT, plain
from rrpkit._domain.problem import Problem
from rrpkit._domain.result import MilpRun, Progress

TOLERANCE = 1e-6
"""The share of a floating-point bound that is put down to the solver's rounding."""


class Ledger:
    """Accepts what it can verify, from any thread, and names the source of what it can refute."""

    def __init__(
        self, problem: Problem, progress: Callable[[Progress], None] | None, began: float
    ) -> None:
        self.problem = problem
        self.starts: tuple[int, ...] | None = None
        self.cost: int | None = None
        self.bound: int | None = None
        self.unrounded_bound: float | None = None
        self.history: list[Progress] = []
        self.notes: list[str] = []
        self.milp: MilpRun | None = None
        self.fault: PluginError | None = None
        """The first wrong answer. It stands even if the error never leaves the method's thread."""
        self.paused_seconds = 0.0
        self._began = began
        self._paused_at = 0.0
        self._pauses = 0
        self._bound_source = ""
        self._message = ""
        self._progress = progress
        self._lock = threading.RLock()

    @functools.cached_property
    def earliest_cost(self) -> int:
        """The price of the schedule that the kernel knows without any search."""
        return self.problem.cost(self.problem.earliest_starts)

    @property
    def seconds(self) -> float:
        """The time spent solving."""
        with self._lock:
            now = self._paused_at if self._pauses else time.monotonic()
            return now - self._began - self.paused_seconds

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock. Pauses may overlap."""
        with self._lock:
            if not self._pauses:
                self._paused_at = time.monotonic()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if not self._pauses:
                    self.paused_seconds += time.monotonic() - self._paused_at

    def _blame(self, message: str) -> PluginError:
        error = PluginError(message)
        self.fault = self.fault or error
        return error

    def offer(self, starts: Sequence[int], source: str) -> int:
        """Check and price a schedule, and keep it if it is the cheapest so far."""
        schedule = self._checked(starts, source)
        is_earliest = schedule == self.problem.earliest_starts
        cost = self.earliest_cost if is_earliest else self.problem.cost(schedule)
        with self._lock:
            self._refute(self.bound, cost, self._bound_source)
            if self.cost is None or cost < self.cost:
                self.starts, self.cost = schedule, cost
                self._record()
        return cost

    def best(self) -> tuple[tuple[int, ...] | None, int | None]:
        """Return the cheapest schedule and its cost, which no thread changes in between."""
        with self._lock:
            return self.starts, self.cost

    def _checked(self, starts: Sequence[int], source: str) -> tuple[int, ...]:
        try:
            schedule = tuple(int(start) for start in starts)
            is_whole = schedule == tuple(starts)
        except (TypeError, ValueError, OverflowError):
            is_whole = False
        if not is_whole or len(schedule) != len(self.problem.nodes):
            raise self._blame(
                f"{source} returned a schedule that is not {len(self.problem.nodes)} whole "
                "start times, one for each node. `Problem.with_milestones` adds the first and last."
            )
        if broken := next(self.problem.broken_lags(schedule), None):
            raise self._blame(f"{source} returned a schedule that breaks a lag: {broken}.")
        return schedule

    def prove(self, bound: float, source: str) -> None:
        """Keep a lower bound if it is the best so far, unless a known schedule refutes it."""
        if not isinstance(bound, float):
            rounded = int(bound)
        elif math.isfinite(bound):
            rounded = math.ceil(bound - TOLERANCE * max(1.0, abs(bound)))
        elif bound < 0:
            return
        else:
            raise self._blame(f"{source} claimed the bound {bound}, but a schedule exists.")
        with self._lock:
            self._refute(rounded, self.cost, source)
            self._refute(rounded, self.earliest_cost, source)
            self.unrounded_bound = max(bound, self.unrounded_bound or 0)
            if self.bound is None or rounded > self.bound:
                self.bound, self._bound_source = max(rounded, 0), source
                self._record()

    def _refute(self, bound: int | None, cost: int | None, source: str) -> None:
        if bound is not None and cost is not None and bound > cost:
            raise self._blame(
                f"{source} claimed the lower bound {self.problem.money(bound)}, "
                f"but a schedule costs {self.problem.money(cost)}."
            )

    def money(self, amount: int | None) -> Decimal | None:
        """Return a cost or a bound in money."""
        return None if amount is None else self.problem.money(amount)

    def relaxed_bound(self) -> Decimal | None:
        """Return the best bound in money, as the solver gave it."""
        if self.unrounded_bound is None:
            return None
        return plain(EXACT.multiply(Decimal(str(self.unrounded_bound)), self.problem.unit))

    def announce(self, message: str) -> None:
        """Tell whoever watches what is going on."""
        with self._lock:
            self._message = message
            self._tell()

    def _record(self) -> None:
        self.history.append(Progress(self.seconds, self.money(self.cost), self.money(self.bound)))
        self._tell()

    def _tell(self) -> None:
        if self._progress:
            cost, bound = self.money(self.cost), self.money(self.bound)
            self._progress(Progress(self.seconds, cost, bound, self._message))
