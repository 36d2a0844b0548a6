"""Cost against deadline."""

import functools
from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from rrpkit._basics.text import money
from rrpkit._domain.answers import days
from rrpkit._operations.tradeoff import Tradeoff
from rrpkit._reporting.canvas import BAR, COLOURS, MUTED

_MOST_LABELS = 14


def draw_tradeoff(tradeoff: Tradeoff, heading: Sequence[str]) -> Figure:
    """Draw the cost at each deadline, under a title and a subtitle if `heading` has them."""
    points = [
        (result.deadline or 0, result.cost, result.bound or 0, saving)
        for result, saving in zip(tradeoff.results, tradeoff.savings, strict=True)
        if result.cost is not None
    ]
    deadlines = [deadline for deadline, *_ in points]
    costs = [float(cost) for _, cost, _, _ in points]
    bounds = [float(bound) for _, _, bound, _ in points]
    figure = Figure(figsize=(10, 5), layout=ConstrainedLayoutEngine(h_pad=0.2, w_pad=0.2))
    axes = figure.add_subplot()
    # Steps, because a cost is known to hold from its deadline on, but not before it.
    axes.step(deadlines, costs, "o-", where="post", color=BAR, linewidth=1.8, label="cost")
    if bounds != costs:
        axes.fill_between(deadlines, bounds, costs, step="post", color=BAR, alpha=0.07, lw=0)
        axes.plot(deadlines, bounds, "_", color=MUTED, markersize=10, label="lower bound")
        axes.legend(loc="upper right")
    for at, (deadline, cost, _, saving) in enumerate(points if len(points) <= _MOST_LABELS else ()):
        if saving or not at:
            label = functools.partial(axes.annotate, textcoords="offset points", size=8.5)
            label(money(cost), (deadline, costs[at]), (6, 6), weight="bold")
            if saving:
                label(f"saves {money(saving)}", (deadline, costs[at]), (6, 18), color=COLOURS[2])
    ticks = deadlines[:: -(-len(deadlines) // _MOST_LABELS)]
    if calendar := tradeoff.instance.calendar:
        axes.set_xticks(ticks, [f"{it:,}\n{days(calendar, 0, it)[1]}" for it in ticks], size=7.5)
    else:
        axes.set_xticks(ticks, [f"{it:,}" for it in ticks])
    axes.set_xlabel("Deadline in working days, and its date" if calendar else "Deadline")
    axes.set_ylabel("Cost")
    whole = max(costs) - min(bounds) >= 10
    axes.yaxis.set_major_formatter("{x:,.0f}" if whole else "{x:,.2f}")
    axes.margins(x=0.08, y=0.15)
    axes.grid(axis="y")
    if heading:
        title, subtitle = heading
        axes.set_title(title, loc="left", size=14, weight="bold", pad=26)
        axes.annotate(subtitle, (0, 1), (0, 9), "axes fraction", "offset points", color=MUTED)
    return figure
