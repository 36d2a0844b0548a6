"""The built-in cuts: the lower bounds (3.1) and (3.2) of Reinke and Zimmermann."""

from rrpkit import Cut, hookimpl
from rrpkit_cuts import _bounds


@hookimpl
def rrpkit_cuts() -> list[Cut]:
    return [
        Cut("lb1", _bounds.largest_demand, summary="Procure the largest single demand: (3.1)"),
        Cut("lb2", _bounds.average_demand, summary="Procure the average demand: (3.1)"),
        Cut("lb3", _bounds.near_critical_peak, summary="Procure the near-critical peak: (3.1)"),
        Cut("z", _bounds.near_critical_demand, summary="Cover near-critical demand: (3.2)"),
        Cut("lb", _bounds.all_bounds, summary="lb1, lb2, lb3 and z, as in SPC-LB and OO-LB"),
    ]
