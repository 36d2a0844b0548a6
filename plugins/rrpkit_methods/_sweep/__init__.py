"""The exact sweep: a labelling dynamic programme that walks through time.

docs/methods.md has the proofs. From the bottom up:

    tables   a core, laid out for those vectors
    store    keys, labels and the queue, in one block of memory
    rules    the reasons for dropping a label: dominance, the bound, the other side's table
    expand   the labels that follow a label one period later
    passes   the beam, and the pass in order of half
    side     one direction of time, as Python sees it
    meeting  both directions, and the proof
"""
