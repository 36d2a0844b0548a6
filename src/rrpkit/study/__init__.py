"""Computational studies: run models on many instances, keep every run, and compare them.

rrpkit.study.Study("study.toml").run("results", jobs=4)
rrpkit.study.Report("results").write()
"""

from rrpkit.study._report import Report
from rrpkit.study._study import Plan, Study, Tally
from rrpkit.study._summary import Summary

__all__ = ["Plan", "Report", "Study", "Summary", "Tally"]
