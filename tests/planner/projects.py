"""Projects small enough to price in one's head."""

import json

import rrpkit

# The crane lifts "frame" in period 2, and "roof" two periods after it at the soonest. Kept over
# that gap it costs 100 + 4 * 10.25. The earliest schedule also lifts "sign" beside "frame", with
# a second crane for 110.25. In the gap, "sign" costs nothing more.
SHED = json.dumps(
    {
        "name": "Shed",
        "deadline": 7,
        "resources": [{"name": "crane", "procurement_cost": 100, "renting_cost": 10.25}],
        "activities": [
            {"name": "dig", "duration": 2},
            {"name": "frame", "duration": 1, "demand": {"crane": 1}, "due": 3},
            {"name": "roof", "duration": 1, "demand": {"crane": 1}},
            {"name": "sign", "duration": 1, "demand": {"crane": 1}, "release": 2},
        ],
        "links": [
            {"from": "dig", "to": "frame"},
            {"from": "frame", "to": "roof", "min_lag": 2, "max_lag": 3},
        ],
    }
)

AWKWARD_NAMES = ["<b>", "[red]", "$x$", "=SUM(A1)", "#N/A", "façade & :smile:", "$\\frac$"]


def side_by_side(names, resource="<i>[bold]$y$"):
    """Return a project of unlinked activities that each need one unit for one period."""
    return rrpkit.Instance(
        name=names[0],
        activities=[rrpkit.Activity(name, 1, {resource: 1}) for name in names],
        resources=[rrpkit.Resource(resource, 10, 1)],
    )
