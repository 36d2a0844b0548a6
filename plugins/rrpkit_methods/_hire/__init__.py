"""The sweep under hire terms: rates, minimum hires, calendar billing, owned units and limits.

It has the keys, windows, branching and queue of `_sweep`. docs/sweep-hire.md has the proofs. From
the bottom up:

    meter    what one hired unit goes on to cost, by its age
    site     the activities and resources that matter, as arrays
    prices   those, laid out for the kernels
    units    a hired unit, its debt and its worth
    rules    the reasons for dropping a label: dominance, the bound and the limits
    choices  which units of a resource meet a period's need
    expand   the labels that follow a label one period later
    passes   the beam, and the pass in order of bound
    side     one direction of time, as Python sees it
    method   beams and instalments, and what they prove
"""
