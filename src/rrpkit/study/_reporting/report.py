"""A study's table and the files that show it."""

import os
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

from rich.console import Console, ConsoleOptions, RenderableType
from rich.text import Text

from rrpkit._basics.files import write_atomically
from rrpkit._basics.text import count, printable
from rrpkit.study._reporting import grids, markup, sheets
from rrpkit.study._reporting.findings import collect
from rrpkit.study._reporting.notes import notes_on, versions_of
from rrpkit.study._reporting.profiles import profiles_of
from rrpkit.study._reporting.summary import Summary, summarise
from rrpkit.study._reporting.terminal import as_tables
from rrpkit.study._store import Store


class Report:
    """What the folder of a study holds, finished or not. `rich.print` shows its table.

    Args:
        best_bound: show gaps against the highest bound of any model, not each run's own.
    """

    summaries: tuple[Summary, ...]
    """Row by row, and within a row model by model."""
    alarms: tuple[str, ...]
    """One for each bound or optimum that the schedule of another run refutes."""
    notes: tuple[str, ...]

    def __init__(self, folder: str | os.PathLike[str], *, best_bound: bool = False) -> None:
        self._folder = Path(folder)
        self._findings = findings = collect(Store(self._folder))
        summaries = summarise(findings)
        self.summaries = tuple(summaries.values())
        self.alarms = tuple(map(printable, findings.alarms))
        self.notes = tuple(printable(" ".join(note.split("\n"))) for note in notes_on(findings))
        self._title = printable(findings.design.name)
        self._table = grids.main_table(findings, summaries, best_bound=best_bound)
        self._other_table = grids.main_table(findings, summaries, best_bound=not best_bound)

    def write(self) -> list[Path]:
        """Write the tables, runs.csv and the web page into the study's folder."""
        table, alarms, notes = self._table, self.alarms, self.notes
        files: dict[str, str | bytes] = {
            "report.html": self._page(),
            "runs.csv": sheets.runs_csv(self._findings),
            "table.csv": sheets.table_csv(self.summaries),
            "table.md": markup.as_markdown(table, alarms, notes),
            "table.tex": markup.as_latex(table, alarms),
            "report.tex": markup.as_latex_document(self._title, table, alarms, notes),
        }
        for name, content in files.items():
            write_atomically(self._folder / name, content)
        return [self._folder / name for name in files]

    def _page(self) -> str:
        import jinja2

        from rrpkit.study._reporting.chart import as_svg

        findings, models = self._findings, self._findings.design.models
        profiles = profiles_of(findings)
        time_limit = max(model.time_limit for model in models.values())
        template = resources.files(__package__).joinpath("page.html").read_text("utf-8")
        page: str = jinja2.Template(
            template, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
        ).render(
            title=self._title,
            report=self,
            stub=grids.STUB,
            table=self._table,
            other_table=self._other_table,
            sizes=grids.size_table(findings),
            lp_bounds=grids.lp_table(findings),
            compared=count(profiles.cases, "case"),
            chart=as_svg(profiles, time_limit) if profiles.cases else None,
            models=[(printable(name), printable(str(model))) for name, model in models.items()],
            versions=versions_of(findings),
        )
        return page

    def __rich_console__(self, _: Console, options: ConsoleOptions) -> Iterator[RenderableType]:
        yield Text(self._title, style="bold")
        for part in as_tables(self._table, options.max_width):
            yield part
            yield Text()
        yield from (Text(line, style="dim") for line in self._table.legend)
        yield from map(Text, self.notes)
