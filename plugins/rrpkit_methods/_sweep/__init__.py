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
    work       the arguments of a pass, and how far it has come
    rules      why a label is dropped: dominance, the bound, the other side's table
    children   from a new label to the queue, and from there to its key
    expand     the labels that follow a label one period later
    join       the labels from which the other side's table can be reached
    reasons    when a later start can help
    leap       the labels that follow a label at the next such time
    passes     the kernel, which takes the labels in one of three orders
    side       those passes, as Python sees them
    sweep      two sides, on the clock and within the memory
    meeting    a sweep whose sides meet in the middle
    race       a sweep whose sides leap
    method     the choice between the two
"""
