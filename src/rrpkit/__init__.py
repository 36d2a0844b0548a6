"""Least-cost schedules and rental plans for the resource renting problem (RRP/max).

`read` a project, `solve` it, and look at the `Result`. Modules whose names begin with an underscore
are private.
"""

from rrpkit._analysis import Analysis, ResourceNeed, Window, analyze
from rrpkit._calendar import Calendar
from rrpkit._check import Check, Violation, check
from rrpkit._errors import (
    DeclinedError,
    InfeasibleError,
    InputError,
    PluginError,
    PluginWarning,
    RrpkitError,
)
from rrpkit._generate import generate
from rrpkit._hookspecs import hookimpl
from rrpkit._instance import Activity, Instance, Link, LinkType, Milestone, Resource
from rrpkit._options import Options
from rrpkit._plugins import Cut, Format, Formulation, Method, Solver, lazy
from rrpkit._problem import Problem
from rrpkit._read import ReadOptions, read
from rrpkit._read_schedule import read_schedule
from rrpkit._registry import PluginInfo, Registry
from rrpkit._result import (
    MilpRun,
    ModelSize,
    Progress,
    Rental,
    Result,
    ScheduledActivity,
    Status,
    Stop,
)
from rrpkit._search import Search
from rrpkit._solve import solve
from rrpkit._temporal import Arc, shortest_duration
from rrpkit._tradeoff import Tradeoff, tradeoff
from rrpkit._write import write

__all__ = [
    "Activity",
    "Analysis",
    "Arc",
    "Calendar",
    "Check",
    "Cut",
    "DeclinedError",
    "Format",
    "Formulation",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Link",
    "LinkType",
    "Method",
    "Milestone",
    "MilpRun",
    "ModelSize",
    "Options",
    "PluginError",
    "PluginInfo",
    "PluginWarning",
    "Problem",
    "Progress",
    "ReadOptions",
    "Registry",
    "Rental",
    "Resource",
    "ResourceNeed",
    "Result",
    "RrpkitError",
    "ScheduledActivity",
    "Search",
    "Solver",
    "Status",
    "Stop",
    "Tradeoff",
    "Violation",
    "Window",
    "analyze",
    "check",
    "generate",
    "hookimpl",
    "lazy",
    "read",
    "read_schedule",
    "shortest_duration",
    "solve",
    "tradeoff",
    "write",
]
