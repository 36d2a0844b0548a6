"""Simulated annealing on feasible schedules.

profile  demand over time, priced a block of periods at a time
moves    small changes of a schedule that keep every lag
chain    one walk through schedules, and its Python side
runs     how long and how hot the walks are, and how threads share them
"""
