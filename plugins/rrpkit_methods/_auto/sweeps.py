"""The parts of `auto` that sweep the whole project, for as long as a proof is within reach.

They count in steps and not in seconds, so that a run which they settle can be repeated.
"""

import abc

from rrpkit import HIRE_TERMS, DeclinedError, Method, Problem, Search
from rrpkit_methods._auto.part import Part
from rrpkit_methods._hire import method as under_terms
from rrpkit_methods._sweep.method import SMALL_PROOF, WIDE_BEAM, settle_if_small, sweep_of
from rrpkit_methods._sweep.sweep import Sweep

_MOST_TO_SWEEP = 150
"""Activities. The trial run still gives the best bound on six of ten UBO100 cases. Where it stops
paying was not measured."""
_STEPS_A_SECOND, _STEPS_A_GIGABYTE = 17e6, 110e6
"""Of one thread, on the hardest UBO20 cases and the machine of docs/benchmarks.md."""
_LEAST_GROWTH = 6
"""The sweep's effort grows at least with this power of its progress. On the hardest UBO20 case and
on j301_1, each tenth of progress beyond a half takes three or four times the steps."""


class _WholeSweep(Part):
    """Sweeps in growing instalments. A cheaper schedule shortens a proof, so anneals in between."""

    activity = "sweeping"
    _has_run = False

    def suits(self) -> bool:
        return not self._has_run and self.job.activities <= _MOST_TO_SWEEP

    def open(self) -> None:
        self._has_run = True
        try:
            self.search.branch().run(Method("sweep", self._sweep, handles=HIRE_TERMS))
        except DeclinedError as refusal:
            self.search.note(f"The sweep was left out. {refusal}")

    @abc.abstractmethod
    def _sweep(self, problem: Problem, search: Search) -> None: ...

    def _anneal_before(self, steps: int) -> None:
        # That is about a tenth of the time that the steps will take.
        moves = min(steps // 64, 1_000 * self.job.activities**2)
        self.job.annealer.run_once(moves, self.search.options.threads)

    def _means(self, threads: int) -> float:
        """Return the steps that the time and the memory allow."""
        options = self.search.options
        return min(
            _STEPS_A_SECOND * options.time_limit * threads, _STEPS_A_GIGABYTE * options.memory_limit
        )

    def _mind_memory(self, is_out: bool) -> None:
        if is_out and not self.search.stopped_by:
            self.search.note("The sweep reached the memory limit. A higher one may allow a proof.")


class Sweeping(_WholeSweep):
    """The sweep under linear rent."""

    def suits(self) -> bool:
        return not self.problem.hire_terms and super().suits()

    def _sweep(self, problem: Problem, search: Search) -> None:
        sweep = sweep_of(problem, search)
        search.announce(self.activity)
        threads, steps = search.options.threads, SMALL_PROOF
        goes_on = settle_if_small(sweep)
        while goes_on and self._is_within_reach(sweep):
            steps *= 4
            self._anneal_before(steps)
            if steps == 64 * SMALL_PROOF:
                sweep.beam(WIDE_BEAM // 2, threads)
            goes_on = sweep.grow(steps, threads)
        # Short of a proof, a join only brings a bound, and must not take the others' time.
        sweep.join(None if sweep.progress == 1 else sweep.steps)
        self._mind_memory(sweep.is_out_of_memory)

    def _is_within_reach(self, sweep: Sweep) -> bool:
        means = self._means(min(self.search.options.threads, 2))
        # Early estimates are too rough to give up on.
        return sweep.steps < means * max(1 / 500, sweep.progress**_LEAST_GROWTH)


class RateSweeping(_WholeSweep):
    """The sweep under hire terms."""

    def suits(self) -> bool:
        return bool(self.problem.hire_terms) and super().suits()

    def _sweep(self, problem: Problem, search: Search) -> None:
        sweep, means = under_terms.RateSweep(problem, search), self._means(1)
        search.announce(self.activity)
        threads, steps = search.options.threads, under_terms.SMALL_PROOF
        sweep.beam(under_terms.NARROW_BEAM, 1)
        while sweep.advance(steps, threads):
            # The first estimates are up to 20 times too high, and later ones about 1.5 times.
            if sweep.steps > means / 100 and sweep.expected_steps > 4 * means:
                break
            steps *= 4
            self._anneal_before(steps)
        self._mind_memory(sweep.is_out_of_memory)
