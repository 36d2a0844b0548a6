"""A study's table and the files that show it."""

import os
from collections.abc import Iterator
from pathlib import Path

from rich.console import Console, ConsoleOptions, RenderableType
from rich.text import Text

from rrpkit._basics.files import write_atomically
from rrpkit._basics.text import count, printable
from rrpkit._reporting import markup, terminal
from rrpkit._reporting.document import Document
from rrpkit._reporting.page import Listing, Picture, Section, as_html
from rrpkit.study._comparison import csv_files, grids
from rrpkit.study._comparison.findings import collect
from rrpkit.study._comparison.notes import notes_on, versions_of
from rrpkit.study._comparison.profiles import profiles_of
from rrpkit.study._comparison.summary import Summary, summarise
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
            "runs.csv": csv_files.runs_csv(self._findings),
            "table.csv": csv_files.table_csv(self.summaries),
            "table.md": markup.as_markdown(table, alarms, notes),
            "table.tex": markup.as_latex(table, alarms),
            "report.tex": markup.as_latex_document(self._title, table, alarms, notes),
        }
        for name, content in files.items():
            write_atomically(self._folder / name, content)
        return [self._folder / name for name in files]

    def _page(self) -> bytes:
        findings = self._findings
        versions = (f"{name} {' and '.join(used)}" for name, used in versions_of(findings).items())
        models = [f"{name}: {model}" for name, model in findings.design.models.items()]
        sections: list[Section] = [
            Listing("Alarm", self.alarms, alarming=True),
            Listing("Notes", self.notes),
            self._table,
            self._profiles(),
            self._other_table,
            grids.size_table(findings),
            grids.lp_table(findings),
            Listing("Models", models),
            Listing("Versions", [listed] if (listed := ", ".join(versions)) else []),
        ]
        return as_html(Document(title=self._title), sections)

    def _profiles(self) -> Section:
        from rrpkit.study._comparison.profile_chart import as_svg

        title = "Performance profiles and cases proved over time"
        profiles = profiles_of(self._findings)
        if not profiles.cases:
            return Listing(title, ["No case has been tried by all models yet."])
        time_limit = max(model.time_limit for model in self._findings.design.models.values())
        legend = (
            f"Higher is better. The curves cover the {count(profiles.cases, 'case')} that all "
            "these models have tried, counted once for each seed. A run that failed counts as no "
            "proof and no schedule."
        )
        return Picture(as_svg(profiles, time_limit), title, [legend])

    def __rich_console__(self, _: Console, options: ConsoleOptions) -> Iterator[RenderableType]:
        yield Text(self._title, style="bold")
        yield from terminal.as_lines(self._table, options)
        yield Text()
        yield from (Text(line, style="dim") for line in self._table.legend)
        yield from map(Text, self.notes)
