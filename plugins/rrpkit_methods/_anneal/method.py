"""The method `anneal`."""

import functools

import numpy as np

from rrpkit import Problem, Search
from rrpkit_methods._anneal.chain import Chain
from rrpkit_methods._anneal.moves import network_of
from rrpkit_methods._bounds import state_the_obvious
from rrpkit_methods._compiled import compiling
from rrpkit_methods._core import Reduction
from rrpkit_methods._threads import run_together


def run(problem: Problem, search: Search) -> None:
    """Anneal again and again, for longer each time."""
    state_the_obvious(problem, search)
    if search.stopped_by:
        return
    reduction = Reduction(problem)
    core, network = reduction.core, network_of(reduction.core)
    with compiling(search):
        Chain(core, network, 0).walk(0, 1.0)

    def anneal(thread: int) -> None:
        chain, steps = Chain(core, network, search.options.seed * 1024 + thread), 10
        while not search.stopped_by:
            for temperature in np.geomspace(1.2, 0.15, steps) * core.fees.sum():
                if not search.stopped_by:
                    chain.walk(2_000, temperature)
            search.offer(reduction.schedule(chain.best))
            steps *= 2

    run_together(search, [functools.partial(anneal, it) for it in range(search.options.threads)])
