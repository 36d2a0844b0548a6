"""A Gantt chart above each resource's busy and rented units."""

import itertools
import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from rrpkit._basics.text import money
from rrpkit._domain.answers import days
from rrpkit._domain.calendar import Calendar
from rrpkit._domain.instance import Activity
from rrpkit._domain.result import Result, ScheduledActivity
from rrpkit._operations.check import Check
from rrpkit._reporting.canvas import ALERT, BAR, COLOURS, INK, MUTED, inches, shorten
from rrpkit.report._usage import Usage, time_range, usages

Row = tuple[Activity, ScheduledActivity]

MOST_NAMES = 300
"""Beyond so many activities the bars go unnamed, in a chart of fixed height."""
MOST_COLUMNS = 8
"""Up to so many resources, each activity's demand stands beside its bar."""
_MOST_DATES = 10

# All lengths are in inches. They are worked out here because matplotlib's own layout engines
# take many seconds over hundreds of labels.
_PLOT_WIDTH, _MARGIN, _COLUMN = 8.0, 0.25, 0.3
_PANEL, _GAP, _FOOT = 0.8, 0.24, 0.85


def draw_plan(plan: Result | Check, heading: Sequence[str]) -> Figure:
    """Draw a schedule and its rentals, under a title and a subtitle if `heading` has them."""
    rows = sorted(
        zip(plan.instance.activities, plan.schedule, strict=True),
        key=lambda row: (row[1].start, row[1].end),
    )
    used = [usage for usage in usages(plan) if usage.rentals]
    named = len(rows) <= MOST_NAMES
    names = [shorten(activity.name, 60) for activity, _ in rows] if named else []
    columns = used if named and len(used) <= MOST_COLUMNS else []
    size, row_height = (9.0, 0.25) if len(rows) <= 40 else (7.5, 0.145)
    column = max(_COLUMN, inches([f"{max(it.busy):,}" for it in columns], size) + 0.1)
    slant = 0.71 * inches([_column_name(it) for it in columns], 8)

    gantt_height = max(row_height * len(rows), 0.6) if named else 6.0
    left = _MARGIN + max(inches(names, size) + 0.1, _panel_label_width(used), 0.3)
    right = _MARGIN + (column * len(columns) + slant if columns else 0.2)
    top = _MARGIN + max(slant + 0.1, 0.9 if heading else 0.2)
    width = left + _PLOT_WIDTH + right
    height = top + gantt_height + len(used) * (_GAP + _PANEL) + _FOOT
    figure = Figure(figsize=(width, height))

    def add_axes(below_top: float, tall: float) -> Axes:
        bottom = (height - below_top - tall) / height
        axes = figure.add_axes((left / width, bottom, _PLOT_WIDTH / width, tall / height))
        _time_axis(axes, plan)
        return axes

    axes = gantt = add_axes(top, gantt_height)
    late = {it for v in plan.violations for it in v.activities} if isinstance(plan, Check) else ()
    _draw_gantt(gantt, rows, names, size, [ALERT if a.name in late else BAR for a, _ in rows])
    for at, (usage, colour) in enumerate(zip(used, itertools.cycle(COLOURS))):
        axes = add_axes(top + gantt_height + _GAP + at * (_GAP + _PANEL), _PANEL)
        _draw_usage(axes, usage, colour, (_MARGIN - left) / _PLOT_WIDTH)
        if columns:
            x = 1 + (0.05 + (at + 0.5) * column) / _PLOT_WIDTH
            _draw_demand(gantt, rows, usage, x, size, colour)
    axes.tick_params(axis="x", labelbottom=True)
    for line, text in enumerate(heading):
        style = {"size": 9.5, "color": MUTED} if line else {"size": 14, "weight": "bold"}
        figure.text(_MARGIN / width, 1 - (0.4 + 0.25 * line) / height, text, style)
    figure.legend(
        handles=_legend(plan, bool(used), bool(late)),
        loc="lower center",
        bbox_to_anchor=((left + _PLOT_WIDTH / 2) / width, 0.1 / height),
        ncols=6,
        fontsize=8.5,
        columnspacing=1.4,
    )
    return figure


def _time_axis(axes: Axes, plan: Result | Check) -> None:
    first, last = time_range(plan)
    pad = (last - first) / 100
    ticks, labels = _ticks(plan.instance.calendar, first, last)
    axes.set_xticks(ticks, labels)
    axes.set_xlim(first - pad, last + pad)
    axes.grid(axis="x")
    axes.tick_params(axis="x", length=0, labelbottom=False, labelsize=8, pad=5)
    if plan.deadline is not None and plan.deadline <= last:
        axes.axvline(plan.deadline, color=ALERT, linewidth=1, linestyle=(0, (4, 3)))


def _ticks(calendar: Calendar | None, first: int, last: int) -> tuple[list[int], list[str]]:
    if calendar is None:
        locator = MaxNLocator(14, integer=True, steps=[1, 2, 5, 10])
        ticks = [round(it) for it in locator.tick_values(first, last) if first <= it <= last]
        return ticks, [f"{tick:,}" for tick in ticks]
    ticks, week = list(range(first, last)), len(calendar.workdays)
    if len(ticks) > _MOST_DATES:
        monday = next(t for t in ticks if calendar.first_day(t).weekday() == calendar.workdays[0])
        weeks = math.ceil(len(ticks) / (_MOST_DATES * week))
        ticks = list(range(monday, last - len(ticks) // 30, weeks * week))
    labels, year = [], None
    for day in map(calendar.first_day, ticks):
        labels.append(f"{day.day} {day:%b}" + ("" if day.year == year else f" {day.year}"))
        year = day.year
    return ticks, labels


def _draw_gantt(
    axes: Axes, rows: list[Row], names: list[str], size: float, colours: list[str]
) -> None:
    half, diamond = (0.31, size * 0.6) if names else (0.5, 1.5)
    bars = [
        [(it.start, y - half), (it.end, y - half), (it.end, y + half), (it.start, y + half)]
        for y, (_, it) in enumerate(rows)
    ]
    # The edge keeps a bar in sight however short it is.
    axes.add_collection(PolyCollection(bars, color=colours, linewidth=0.3, zorder=3))
    for y, (activity, placed) in enumerate(rows):
        if not activity.duration:
            axes.plot(placed.start, y, "D", color=colours[y], markersize=diamond, zorder=3)
    for y in range(0, len(names), 2):
        axes.axhspan(y - 0.5, y + 0.5, color="#f4f6f8", linewidth=0, zorder=0)
    axes.set_yticks(range(len(names)), names, fontsize=size, color=INK)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.tick_params(axis="x", labeltop=True)
    axes.spines["left"].set_visible(False)
    if not names:
        axes.set_ylabel(f"{len(rows):,} activities, by start")


def _column_name(usage: Usage) -> str:
    return shorten(usage.resource.name, 18)


def _draw_demand(
    axes: Axes, rows: list[Row], usage: Usage, x: float, size: float, colour: str
) -> None:
    beside = axes.get_yaxis_transform()
    head = axes.annotate(_column_name(usage), (x, 1), (0, 3), "axes fraction", "offset points")
    head.set(rotation=45, rotation_mode="anchor", size=8, color=colour)
    for y, (activity, _) in enumerate(rows):
        if activity.duration and (units := activity.demand.get(usage.resource.name)):
            style = {"ha": "center", "va": "center_baseline", "size": size, "color": colour}
            axes.text(x, y, f"{units:,}", style, transform=beside)


def _panel_label(usage: Usage) -> tuple[str, str]:
    return shorten(usage.resource.name, 40), f"costs {money(usage.cost)}"


def _panel_label_width(used: list[Usage]) -> float:
    labels = [_panel_label(usage) for usage in used]
    ticks = inches([f"{max(usage.rented):,}" for usage in used], 8) + 0.25
    return ticks + max(
        inches([name for name, _ in labels], 9.5, "bold"), inches([it for _, it in labels], 8)
    )


def _draw_usage(axes: Axes, usage: Usage, colour: str, label_x: float) -> None:
    times, rented = usage.times, usage.rented
    idle = axes.stairs(rented, times, fill=True, linewidth=0)
    idle.set(facecolor="white", edgecolor=colour, hatch="/////")
    axes.stairs(usage.busy, times, fill=True, color=_tint(colour), linewidth=0)
    axes.stairs(rented, times, color=colour, linewidth=1.3, zorder=3)
    steps = list(zip(times, [0, *rented], [*rented, 0], strict=True))
    for marker, sign in (("^", 1), ("v", -1)):
        changes = [(time, max(old, new)) for time, old, new in steps if (new - old) * sign > 0]
        size = 5.5 if len(changes) < 25 else 3
        x, y = zip(*changes, strict=True)
        axes.plot(x, y, marker, color=INK, markersize=size, markeredgewidth=0, zorder=4)
    axes.set_ylim(0, max(rented) * 1.15)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.tick_params(axis="y", length=2, labelsize=8)
    name, cost = _panel_label(usage)
    axes.text(label_x, 0.55, name, size=9.5, weight="bold", color=colour, transform=axes.transAxes)
    axes.text(label_x, 0.32, cost, size=8, color=MUTED, transform=axes.transAxes)


def _tint(colour: str) -> tuple[float, float, float]:
    """Return a lighter colour that is opaque, so that it hides the hatching beneath."""
    red, green, blue = (0.55 + 0.45 * part for part in to_rgba(colour)[:3])
    return red, green, blue


def _legend(plan: Result | Check, has_rentals: bool, has_faults: bool) -> list[Patch | Line2D]:
    handles: list[Patch | Line2D] = []
    if has_rentals:
        handles += [
            Patch(color=_tint(MUTED), label="units at work"),
            Patch(facecolor="white", edgecolor=MUTED, hatch="/////", label="rented but idle"),
            Line2D([], [], marker="^", linestyle="", color=INK, markersize=5, label="procure"),
            Line2D([], [], marker="v", linestyle="", color=INK, markersize=5, label="give back"),
        ]
    if plan.deadline is not None and plan.deadline <= time_range(plan)[1]:
        calendar = plan.instance.calendar
        label = f"deadline {days(calendar, 0, plan.deadline)[1] if calendar else plan.deadline}"
        handles.append(Line2D([], [], color=ALERT, linewidth=1, linestyle="--", label=label))
    if has_faults:
        handles.append(Patch(color=ALERT, label="breaks a limit"))
    return handles
