"""Prices somebody's own start times, whatever they break."""

from collections.abc import Sequence

import attrs

from rrpkit._domain.instance import MAX_DEMAND, Instance
from rrpkit._domain.plan import Rental, rentals_of
from rrpkit._domain.problem import Problem


def rentals_for(instance: Instance, starts: Sequence[int]) -> tuple[Rental, ...]:
    """Return the cheapest orders that cover these starts of the real activities.

    The price depends on no link, time or limit, so it comes from a project that has none.
    """
    free = Problem(
        Instance(
            activities=[attrs.evolve(it, release=None, due=None) for it in instance.activities],
            # Without any limit, a crew would be a resource that lacks its prices.
            resources=[
                it if it.limit is None else attrs.evolve(it, limit=MAX_DEMAND)
                for it in instance.resources
            ],
            calendar=instance.calendar,
        )
    )
    return rentals_of(free, free.with_milestones(starts))
