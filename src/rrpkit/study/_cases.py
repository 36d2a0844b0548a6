"""Reads and generates the instances of a spec, at each alpha and CQ."""

import functools
import itertools
from collections import Counter
from collections.abc import Callable
from decimal import Decimal

from rrpkit._basics.errors import InputError
from rrpkit._domain.instance import Instance
from rrpkit._host.registry import Registry
from rrpkit._operations.generate import generate
from rrpkit._operations.read import read
from rrpkit.study._design import Case, Row, instance_hash
from rrpkit.study._spec import Faults, Spec


def load_cases(spec: Spec, registry: Registry, faults: Faults) -> dict[Case, Instance]:
    """Return every case with its instance. What cannot be read goes to `faults`."""
    sources: list[tuple[str | None, Callable[..., Instance]]] = [
        *(
            (name, functools.partial(read, it, registry=registry))
            for name, it in spec.files.items()
        ),
        *((None, functools.partial(generate, **arguments)) for arguments in spec.generated),
    ]
    cases = {}
    for name, load in sources:
        with faults.at("instances" if name else "[[generate]]"):
            for alpha, cq in itertools.product(spec.alphas, spec.cqs):
                given = {"alpha": alpha, "cq": cq, "procurement_cost": spec.procurement_cost}
                instance = load(**{key: value for key, value in given.items() if value is not None})
                case = Case(
                    instance=name or instance.name,
                    activities=len(instance.activities),
                    alpha=_text(alpha),
                    cq=_text(cq),
                    deadline=instance.deadline,
                    hash=instance_hash(instance),
                )
                if case in cases:
                    raise InputError(f"{case.instance} is asked for twice. Change a seed.")
                cases[case] = instance
    return cases


def turn_of_each(cases: tuple[Case, ...]) -> dict[Case, int]:
    """Number the cases within each row of the table.

    Running them in that order fills all rows evenly. An unfinished study then says something of
    each, and the runs so far predict the time of the rest.
    """
    seen: Counter[Row] = Counter()
    turns = {}
    for case in cases:
        turns[case] = seen[case.row]
        seen[case.row] += 1
    return turns


def _text(factor: Decimal | None) -> str | None:
    return None if factor is None else f"{factor:f}"
