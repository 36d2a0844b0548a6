"""Picks the chart for an answer. Importing this module loads matplotlib."""

from rrpkit._domain.calendar import period_name
from rrpkit._domain.result import Result
from rrpkit._operations.check import Check
from rrpkit._operations.tradeoff import Tradeoff
from rrpkit._reporting.canvas import save, shorten, styled
from rrpkit._reporting.document import Document
from rrpkit._reporting.table import text_of
from rrpkit.report._plan_chart import draw_plan
from rrpkit.report._tradeoff_chart import draw_tradeoff


def as_chart(answer: Result | Check | Tradeoff, kind: str, document: Document | None) -> bytes:
    """Return the chart as "png", "svg" or "pdf". It is headed with the document, if given."""
    instance = answer.instance
    names = [instance.name, *(it.name for it in instance.activities)]
    names += [it.name for it in instance.resources]
    heading = []
    if document:
        subtitle = document.headline
        if not isinstance(answer, Tradeoff):
            subtitle = f"Cost {text_of(answer.cost)}. {subtitle}"
        subtitle += f" Rent is per {period_name(instance.calendar)}."
        heading = [shorten(document.title or "Rental plan", 70), subtitle]
    with styled(names, needs_glyphs=kind != "svg"):
        if isinstance(answer, Tradeoff):
            return save(draw_tradeoff(answer, heading), kind)
        return save(draw_plan(answer, heading), kind)
