"""What a reader must know to judge the table: limits, machines, and what is missing."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from rrpkit._basics.text import count
from rrpkit._domain.result import Status
from rrpkit.study._comparison.findings import Findings
from rrpkit.study._model import Model

_MOST_FAILURES_SHOWN = 5


def notes_on(findings: Findings) -> Iterator[str]:
    """Yield one sentence for each thing to know."""
    yield from _settings(findings)
    yield from _holes(findings)
    yield from _failures(findings)
    yield from _equipment(findings)


def _settings(findings: Findings) -> Iterator[str]:
    def limits(model: Model) -> str:
        return f"a limit of {model.time_limit:g} s and {count(model.threads, 'thread')}"

    models = defaultdict(list)
    for name, model in findings.design.models.items():
        models[limits(model)].append(name)
    for text, names in models.items():
        yield f"Each run{'' if len(models) == 1 else ' of ' + ', '.join(names)} has {text}."


def _holes(findings: Findings) -> Iterator[str]:
    design = findings.design
    planned = len(design.cases) * len(design.models) * len(design.seeds)
    if missing := planned - len(findings.runs):
        yield (
            f"The study is unfinished: {missing:,} of {count(planned, 'run')} still to do. "
            "Until then, the means of two models may be over different cases."
        )
    if infeasible := {
        it.cell.case for it in findings.runs if it.stored.status is Status.INFEASIBLE
    }:
        yield f"No schedule exists for {count(len(infeasible), 'case')}: no gap, and no optimum."
    if refuted := sum(run.refuted for run in findings.runs):
        yield f"The table leaves out {count(refuted, 'run')} with a wrong bound."
    if findings.unused:
        yield f"Kept but not shown: {count(findings.unused, 'run')} of other instances or settings."


def _failures(findings: Findings) -> Iterator[str]:
    failed = [
        run for run in (*findings.runs, *findings.relaxations) if run.stored.error is not None
    ]
    if not failed:
        return
    tally = ", ".join(
        f"{name}: {n:,}" for name, n in Counter(it.cell.name for it in failed).items()
    )
    yield f"{count(len(failed), 'run')} failed ({tally}). Running the study again retries them."
    examples = {run.stored.error: run.cell for run in failed}
    for error, cell in list(examples.items())[:_MOST_FAILURES_SHOWN]:
        yield f"Failed: {cell}. {error}"


def _equipment(findings: Findings) -> Iterator[str]:
    processors = sorted({run.stored.processor for run in findings.runs if run.stored.processor})
    if len(processors) > 1:
        yield f"Times come from different processors: {'; '.join(processors)}."
    elif processors:
        yield f"Processor: {processors[0]}."
    mixed = (f"{name} {' and '.join(it)}" for name, it in versions_of(findings).items() if it[1:])
    if listed := "; ".join(mixed):
        yield f"The runs were made with different versions: {listed}."


def versions_of(findings: Findings) -> dict[str, list[str]]:
    """Return all versions of each package that the runs were made with."""
    versions = defaultdict(list)
    for name, version in sorted(
        {it for run in findings.runs for it in run.stored.versions.items()}
    ):
        versions[name].append(version)
    return versions
