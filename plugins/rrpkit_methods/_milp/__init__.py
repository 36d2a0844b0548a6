"""The method `milp`: one formulation, with its cuts, on one solver, in a process of its own.

`method` stays in the caller's process and `worker` runs in the solver's. `messages` is what passes
between them.
"""
