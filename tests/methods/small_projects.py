"""Projects that are just large enough for every rule of the sweep to act, with their optima."""

import functools
import random

import rrpkit
from rrpkit import Activity, Instance, Link, Resource
from rrpkit.testing import cost_of, schedules


def crowded_project(seed):
    dice = random.Random(seed)
    resources = [
        Resource(f"R{k}", dice.choice([4, 5, 7, 12]), dice.choice([0, 1, 1, 2, 3, 9]))
        for k in range(dice.randint(1, 2))
    ]
    activities = [
        Activity(f"a{i}", dice.randint(1, 3), {r.name: dice.randint(1, 4) for r in resources})
        for i in range(dice.randint(4, 5))
    ]
    links = []
    for later in range(1, len(activities)):
        if dice.random() < 0.8:
            lag = dice.randint(0, 4)
            limit = lag + dice.randint(0, 2) if dice.random() < 0.4 else None
            links.append(Link(f"a{dice.randrange(later)}", f"a{later}", "SS", lag, limit))
    parts = {"activities": activities, "resources": resources, "links": links}
    shortest = rrpkit.shortest_duration(Instance(**parts))
    return Instance(**parts, deadline=shortest + dice.randint(0, 3))


def long_project(seed):
    """Activities with room to wait, resources that only some share, and often a common step."""
    dice = random.Random(seed)
    step = dice.choice([1, 1, 2, 3])
    resources = [
        Resource(f"R{k}", dice.choice([4, 7, 12, 90]), dice.choice([0, 1, 2, 3, 5, 9]))
        for k in range(dice.randint(1, 3))
    ]
    grain = dice.choice([1, step])
    activities = []
    for i in range(4):
        duration, release = step * dice.randint(1, 6 // step), grain * dice.randint(0, 10 // grain)
        needs = dice.sample(resources, min(dice.randint(1, 2), len(resources)))
        demand = {it.name: dice.randint(1, 3) for it in needs}
        due = release + duration + grain * dice.randint(0, 6 // grain)
        activities.append(Activity(f"a{i}", duration, demand, release=release, due=due))
    links = []
    for _ in range(dice.randint(0, 2)):
        first, second = sorted(dice.sample(activities, 2), key=lambda it: it.release)
        lag = step * ((second.release - first.release) // step)
        links.append(Link(first.name, second.name, "SS", lag, dice.choice([None, lag + step])))
    return Instance(activities=activities, resources=resources, links=links, deadline=24)


@functools.cache
def enumerated(seed, make=crowded_project):
    """Return a project, its least cost, and its cheapest schedule that is not optimal, if any."""
    project = make(seed)
    by_cost = {cost_of(project, schedule): schedule for schedule in schedules(project)}
    costs = sorted(by_cost)
    return project, costs[0], by_cost[costs[1]] if len(costs) > 1 else None
