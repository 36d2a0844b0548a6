"""Answers as files to hand on: JSON, CSV, xlsx, charts and a web page.

    rrpkit.report.write(result, "plan.html")

matplotlib, openpyxl and Jinja load only for the files that need them.
"""

from rrpkit.report._render import render, write

__all__ = ["render", "write"]
