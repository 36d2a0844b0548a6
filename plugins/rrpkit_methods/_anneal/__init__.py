"""Simulated annealing on schedules that keep every lag.

docs/annealing.md explains it.

    landscape  the activities and resources that matter, as arrays
    lines      linear prices that stand in for tariffs
    arrays     the form in which the kernel gets its data
    moves      small changes of a schedule
    profile    demand over time, and its price under linear rent
    terms      its price under other tariffs, and its excess over limits
    chain      the kernel that walks through schedules, and its Python side
    cooling    the temperatures of a run
    course     single runs
    referee    the kernel's price for what they find
    pool       good schedules, and new beginnings bred from them
    runs       which runs are made
"""
