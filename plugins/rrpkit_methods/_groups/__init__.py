"""Bounds from groups of resources. docs/methods.md says why they hold.

weights    the best mix of the groups' bounds, by an exact LP
agenda     which group to solve next, and for how long
splicing   one schedule from those of several groups
groups     solving one group after another, on any number of threads
method     the method by itself
"""
