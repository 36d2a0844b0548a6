"""`--output`: checked before the work, and written after it."""

from collections.abc import Sequence
from pathlib import Path

from rrpkit._basics.errors import InputError
from rrpkit._basics.files import check_output
from rrpkit._cli.console import say, show_warning
from rrpkit.report._render import Answer, has_schedule, kind_of, write


def check_outputs(paths: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Name every output that could not be written."""
    faults = []
    for path in paths:
        try:
            kind_of(path)
            check_output(path, inputs)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))


def write_outputs(answer: Answer, paths: Sequence[Path]) -> None:
    """Write every output. One that fails does not cost the others."""
    faults = []
    for path in dict.fromkeys(paths):
        if kind_of(path) != "json" and not has_schedule(answer):
            old = " The file of that name is from an earlier run." if path.exists() else ""
            show_warning(f"{path} was not written, as there is no schedule.{old}")
            continue
        try:
            write(answer, path)
            say(f"Wrote {path}")
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))
