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


def yard(**changes):
    """Return three jobs that each need a lift. One lift is owned, and two fit on the site.

    Monday, 1 March 2027 is period 0, and the Wednesday after it a holiday. So period 4 is Monday,
    8 March, and a hire of the periods 0 to 4 is billed 8 days: 30 for the week, and 10 for a day.
    """
    lift = rrpkit.Resource("lift", 5, 10, rates=[(7, 30)], billing="calendar", owned=1, limit=2)
    durations = {"a": 5, "b": 5, "c": 2}
    fields = {
        "name": "Yard",
        "activities": [rrpkit.Activity(name, it, {"lift": 1}) for name, it in durations.items()],
        "resources": [lift],
        "deadline": 10,
        "calendar": rrpkit.Calendar("2027-03-01", holidays=["2027-03-03", "2027-12-24"]),
    }
    return rrpkit.Instance(**fields | changes)
