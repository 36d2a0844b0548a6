"""The exact sweep: a labelling dynamic programme that walks through time.

docs/sweep.md has the proofs. What every kind of label shares, with no price in it:

    network    durations, demands and lags, laid out in vectors
    store      the block of memory, and the layout of each record in it
    keys       finding a key, and keeping labels under it
    queue      labels that wait their turn
    windows    when a label's unstarted activities may start
    branching  the sets of activities that may start in one period

Labels under linear rent, from the bottom up:

    prices     fees and rents, laid out along a label's history
    rules      the reasons for dropping a label: dominance, the bound, the other side's table
    expand     the labels that follow a label one period later
    passes     the beam, and the pass in order of half
    side       one direction of time, as Python sees it
    meeting    both directions, and the proof
"""
