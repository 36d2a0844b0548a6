"""The method `auto`: the other methods together, each where it is strong.

method    the list of parts
part      what a part is
sweeps    the parts that sweep the whole project
searches  the other parts that are rrpkit's own
guests    the parts that run a solver, or a method that the user named
turns     how the parts share the threads
"""
