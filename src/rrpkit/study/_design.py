"""What a study consists of: cases x models x seeds, and the key under which each run is stored."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import attrs

from rrpkit._domain.instance import Instance
from rrpkit._domain.temporal import arcs_of
from rrpkit.study._model import Model


class Row(NamedTuple):
    """What the cases in one row of the table have in common."""

    activities: int
    alpha: Decimal | None
    cq: Decimal | None


@attrs.frozen(kw_only=True)
class Case:
    """An instance at one alpha and CQ. These are decimal text, or None for the file's own."""

    instance: str
    activities: int
    alpha: str | None
    cq: str | None
    deadline: int | None
    hash: str

    @property
    def row(self) -> Row:
        """Its row of the table."""
        alpha, cq = (None if text is None else Decimal(text) for text in (self.alpha, self.cq))
        return Row(self.activities, alpha, cq)

    def __str__(self) -> str:
        factors = (("alpha", self.alpha), ("CQ", self.cq))
        return ", ".join([self.instance, *(f"{name} {value}" for name, value in factors if value)])


@attrs.frozen
class Cell:
    """One run that a study calls for."""

    case: Case
    name: str
    model: Model
    seed: int

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments of `solve`."""
        return self.model.arguments() | {"seed": self.seed}

    @property
    def key(self) -> str:
        """Stands for all that decides the answer. Renaming a file or a model leaves it alone."""
        return _digest([self.case.hash, self.settings])[:32]

    def __str__(self) -> str:
        name = f"the LP bound of {self.name}" if self.model.relax else self.name
        return f"{name} on {self.case}" + (f", seed {self.seed}" if self.seed else "")


@attrs.frozen(kw_only=True)
class Design:
    """All that a report needs to know of a spec, so that it can do without the files."""

    name: str
    cases: tuple[Case, ...]
    models: Mapping[str, Model]
    seeds: tuple[int, ...]
    lp_bounds: bool

    def cells(self) -> Iterator[Cell]:
        """Yield the runs of the table."""
        for case in self.cases:
            for name, model in self.models.items():
                for seed in self.seeds:
                    yield Cell(case, name, model, seed)

    def relaxations(self) -> Iterator[Cell]:
        """Yield the runs that give the LP bounds."""
        relaxed = {name: model.relaxation() for name, model in self.models.items()}
        for case in self.cases if self.lp_bounds else ():
            yield from (Cell(case, name, model, 0) for name, model in relaxed.items() if model)

    def to_dict(self) -> dict[str, Any]:
        """Return the design as JSON values."""
        models = {name: model.arguments() for name, model in self.models.items()}
        return attrs.asdict(self) | {"models": models}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Design":
        """Undo `to_dict`."""
        return cls(
            name=stored["name"],
            cases=tuple(Case(**case) for case in stored["cases"]),
            models={name: Model(**arguments) for name, arguments in stored["models"].items()},
            seeds=tuple(stored["seeds"]),
            lp_bounds=stored["lp_bounds"],
        )


def instance_hash(instance: Instance) -> str:
    """Return the SHA-256 of the problem itself, whichever way a file spells it."""
    return _digest(
        {
            "activities": [[it.name, it.duration, dict(it.demand)] for it in instance.activities],
            "resources": [
                [it.name, f"{it.procurement_cost:f}", f"{it.renting_cost:f}"]
                for it in instance.resources
            ],
            "arcs": sorted(arcs_of(instance)),
            "deadline": instance.deadline,
        }
    )


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
