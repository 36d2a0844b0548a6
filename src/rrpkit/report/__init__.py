"""Answers as files to hand on, and as plots.

    rrpkit.report.write(result, "plan.html")
    rrpkit.report.plot_schedule(result, ax=axes)

matplotlib, openpyxl and Jinja load only for what needs them.
"""

from rrpkit.report._plots import plot_plan, plot_resource, plot_schedule, plot_tradeoff
from rrpkit.report._render import render, write

__all__ = ["plot_plan", "plot_resource", "plot_schedule", "plot_tradeoff", "render", "write"]
