"""The method `auto`: the other methods together, each where it is strong.

method    the list of parts
part      what a part is
searches  the parts that are rrpkit's own searches
guests    the parts that run a solver, or a method that the user named
turns     how the parts share the threads
"""
