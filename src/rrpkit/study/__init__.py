"""Computational studies: run models on many instances, keep every run, and compare them."""

from rrpkit.study._study import Plan, Study, Tally

__all__ = ["Plan", "Study", "Tally"]
