"""Computational studies: run models on many instances, keep every run, and compare them.

rrpkit.study.Study("study.toml").run("results", jobs=4)
rrpkit.study.Report("results").write()
"""

from rrpkit.study._comparison.report import Report
from rrpkit.study._comparison.summary import Summary
from rrpkit.study._study import Plan, Study, Tally

__all__ = ["Plan", "Report", "Study", "Summary", "Tally"]
