"""Draws the profiles. Importing this module loads matplotlib."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, PercentFormatter

from rrpkit._reporting.canvas import COLOURS, save, shorten, styled
from rrpkit.study._comparison.profiles import Profiles

_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


def as_svg(profiles: Profiles, time_limit: float) -> bytes:
    """Return the three charts side by side."""
    with styled(profiles.seconds, needs_glyphs=False):
        figure = Figure(figsize=(11.5, 4), layout="constrained")
        by_time, by_cost, proved = figure.subplots(1, 3)

        lines = _draw(by_time, profiles.time_ratios, 1, 2, log=True)
        by_time.set_title("Performance profile: time to proof", loc="left", weight="bold")
        by_time.set(xlabel="within this factor of the fastest model", ylabel="share of cases")
        _draw(by_cost, profiles.excess_costs, 0, 1, log=False)
        by_cost.set_title("Performance profile: cost", loc="left", weight="bold")
        by_cost.set(xlabel="within this % of the least cost found", ylabel="share of cases")
        quickest = min((it[0] for it in profiles.seconds.values() if it), default=time_limit)
        _draw(proved, profiles.seconds, min(quickest / 2, time_limit / 10), time_limit, log=True)
        proved.set_title("Cases proved over time", loc="left", weight="bold")
        proved.set(xlabel="seconds", ylabel="cases proved")

        for axes in (by_time, by_cost):
            axes.set_yticks([profiles.cases * fifths / 5 for fifths in range(6)])
            axes.yaxis.set_major_formatter(PercentFormatter(profiles.cases, decimals=0))
        proved.yaxis.set_major_locator(MaxNLocator(integer=True))
        for axes in (by_time, by_cost, proved):
            axes.set_ylim(-0.02 * profiles.cases, 1.03 * profiles.cases)
        # Some versions of matplotlib drop a label that begins with an underscore.
        labels = [f" {shorten(name, 28)}" for name in profiles.seconds]
        figure.legend(lines, labels, loc="outside lower center", ncols=5, handlelength=3.5)
        return save(figure, "svg")


def _draw(
    axes: Axes, curves: dict[str, list[float]], left: float, right: float, *, log: bool
) -> list[Any]:
    """Draw how many of each model's values are at most x."""
    right = max([right, *(1.1 * values[-1] for values in curves.values() if values)])
    lines: list[Any] = []
    for at, values in enumerate(curves.values()):
        lines += axes.step(
            [left, *values, right],
            [*range(len(values) + 1), len(values)],
            where="post",
            color=COLOURS[at % len(COLOURS)],
            linestyle=_DASHES[at % len(_DASHES)],
            linewidth=1.7,
        )
    if log:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if right / left < 200 else (1,)))
        axes.xaxis.set_major_formatter("{x:,g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlim(left, right)
    axes.grid()
    return lines
