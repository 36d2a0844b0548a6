"""Reads a study's TOML file, and reports all that is wrong with it at once."""

import contextlib
import glob
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import attrs

from rrpkit._basics.errors import InputError, did_you_mean
from rrpkit._basics.numbers import exact, whole
from rrpkit._host.options import Options
from rrpkit.study._model import Model

_NUMBER = (int, float)
_KINDS: dict[object, str] = {
    str: "text in quotes",
    bool: "true or false",
    int: "a whole number",
    dict: "a table",
    _NUMBER: "a number",
}
_LIMITS = {"time_limit": _NUMBER, "threads": int, "memory_limit": _NUMBER}
# A kind in brackets is a list of such values, or a single one.
_STUDY: dict[str, Any] = {
    "name": str,
    "instances": [str],
    "generate": [dict],
    "alpha": [_NUMBER],
    "cq": [_NUMBER],
    "procurement_cost": _NUMBER,
    "seeds": [int],
    "lp_bounds": bool,
    "models": dict,
    **_LIMITS,
}
_MODEL: dict[str, Any] = {
    "method": str,
    "formulation": str,
    "cuts": [str],
    "solver": str,
    "solver_options": dict,
    "warm_start": bool,
    "gap": _NUMBER,
    **_LIMITS,
}
_GENERATE: dict[str, Any] = {
    "kind": str,
    "activities": [int],
    "order_strength": _NUMBER,
    "resources": int,
    "max_lag_share": _NUMBER,
    "time_scale": int,
    "count": int,
    "seed": int,
}
_MOST_GENERATED = 10_000


@attrs.frozen(kw_only=True)
class Spec:
    """A study as its file describes it. An alpha or CQ of None leaves the instance's own."""

    name: str
    files: Mapping[str, Path]
    """By their path from the spec's folder."""
    generated: tuple[Mapping[str, Any], ...]
    """The arguments of `generate`, for each random project."""
    alphas: tuple[Decimal | None, ...]
    cqs: tuple[Decimal | None, ...]
    procurement_cost: Decimal | None
    seeds: tuple[int, ...]
    lp_bounds: bool
    models: Mapping[str, Model]


class Faults:
    """Collects errors, so that one attempt shows them all."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lines: dict[str, None] = {}

    def add(self, message: str, place: str = "") -> None:
        """Note a fault at a place in the spec."""
        for line in message.split("\n"):
            self._lines[f"{self._path}{place and ', '}{place}: {line}"] = None

    @contextlib.contextmanager
    def at(self, place: str = "") -> Iterator[None]:
        """Note an `InputError` from the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.add(str(error), place)

    def raise_any(self) -> None:
        """Raise one `InputError` with a line for each fault."""
        if self._lines:
            raise InputError("\n".join(self._lines))


def read_spec(path: Path, faults: Faults) -> Spec:
    """Return what is sound in the file. The rest goes to `faults`."""
    document = _parse(path)
    study = _checked(document, _STUDY, faults)
    if not document.keys() & {"instances", "generate"}:
        faults.add('No instances. Add instances = ["folder/*.sch"], or a [[generate]] table.')
    if not document.get("models"):
        faults.add('No models. Add [models], and under it OO = { formulation = "oo" }.')
    for key in ("instances", "generate", "alpha", "cq", "seeds"):
        if (values := study.get(key)) == []:
            faults.add(f'"{key}" is empty. Give it a value, or leave it out.')
        elif values and any(values.count(value) > 1 for value in values):
            faults.add(f'"{key}" lists a value twice.')
    limits: dict[str, Any] = {"time_limit": Options().time_limit}
    limits |= {key: study[key] for key in _LIMITS if key in study}
    seeds = tuple(study.get("seeds", [0]))
    for seed in seeds:
        with faults.at():
            Options(seed=seed, **limits)
    alphas = _factors(study, "alpha", faults)
    if any(alpha is not None and alpha < 1 for alpha in alphas):
        faults.add('"alpha" must be at least 1: no schedule is shorter than the shortest.')
    return Spec(
        name=study.get("name", path.stem),
        files=_files(study.get("instances", []), path.parent, faults),
        generated=tuple(_generated(study.get("generate", []), faults)),
        alphas=alphas,
        cqs=_factors(study, "cq", faults),
        procurement_cost=_factors(study, "procurement_cost", faults)[0],
        seeds=seeds,
        lp_bounds=study.get("lp_bounds", True),
        models=dict(_models(study.get("models", {}), limits, faults)),
    )


def _parse(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
        is_utf16 = data[:2] in (b"\xff\xfe", b"\xfe\xff")
        return tomllib.loads(data.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except UnicodeError:
        raise InputError(f"{path}: this is not UTF-8 text. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML. {error}.") from None


def _checked(
    table: Mapping[str, Any], schema: Mapping[str, Any], faults: Faults, place: str = ""
) -> dict[str, Any]:
    """Return the entries whose key is known and whose value is of the right kind."""
    sound = {}
    for key, value in table.items():
        if key not in schema:
            hint = did_you_mean(key, schema) or f" Known keys: {', '.join(schema)}."
            faults.add(f'There is no key "{key}".{hint}', place)
            continue
        is_list = isinstance(schema[key], list)
        kind = schema[key][0] if is_list else schema[key]
        items = value if is_list and isinstance(value, list) else [value]
        if all(isinstance(it, kind) and isinstance(it, bool) == (kind is bool) for it in items):
            sound[key] = items if is_list else value
        else:
            wanted = _KINDS[kind] + (", or a list of such" if is_list else "")
            faults.add(f'"{key}" must be {wanted}, not {value!r}.', place)
    return sound


def _factors(study: Mapping[str, Any], key: str, faults: Faults) -> tuple[Decimal | None, ...]:
    given = study.get(key, [])
    with faults.at():
        values = given if isinstance(given, list) else [given]
        return tuple(exact(value, f'"{key}"') for value in values) or (None,)
    return (None,)


def _files(patterns: list[str], folder: Path, faults: Faults) -> dict[str, Path]:
    names: dict[Path, str] = {}
    for pattern in patterns:
        # A name such as "site [old].json" is no pattern if that very file exists.
        found = glob.glob(glob.escape(pattern), root_dir=folder) or glob.glob(  # noqa: PTH207
            os.path.expanduser(pattern),  # noqa: PTH111
            root_dir=folder,
            recursive=True,
        )
        found = [name for name in found if (folder / name).is_file()]
        if not found:
            faults.add(f'No file matches "{pattern}", which is looked for from {folder.resolve()}.')
        for name in sorted(found, key=_natural_order):
            names.setdefault((folder / name).resolve(), Path(name).as_posix())
    return {name: folder / name for name in names.values()}


def _natural_order(name: str) -> str:
    """Sort psp9 before psp10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)


def _generated(tables: list[dict[str, Any]], faults: Faults) -> Iterator[dict[str, Any]]:
    for number, table in enumerate(tables, start=1):
        place = f"[[generate]] table {number}"
        arguments = _checked(table, _GENERATE, faults, place)
        if not table.get("activities"):
            faults.add("Give the size of the projects, as in activities = 10.", place)
        with faults.at(place):
            count = whole(arguments.pop("count", 1), '"count"', 1, _MOST_GENERATED)
            first = arguments.pop("seed", 0)
            for size in arguments.pop("activities", []):
                for seed in range(first, first + count):
                    yield arguments | {"activities": size, "seed": seed}


def _models(
    tables: Mapping[str, Any], limits: Mapping[str, Any], faults: Faults
) -> Iterator[tuple[str, Model]]:
    for name, table in tables.items():
        place = f'model "{name}"'
        if not name.strip():
            faults.add("A model's name must not be blank.")
        if not isinstance(table, dict):
            advice = "Settings of the whole study go above [models]."
            faults.add(f'A model is a table such as {{ method = "auto" }}. {advice}', place)
            continue
        given = {**limits, **_checked(table, _MODEL, faults, place)}
        for key in ("method", "formulation", "solver"):
            if given.get(key) == "":
                faults.add(f'"{key}" is empty. Name one, or leave it out.', place)
        given["cuts"] = [cut.strip() for cuts in given.get("cuts", []) for cut in cuts.split(",")]
        given["solver_options"] = {k: str(v) for k, v in given.get("solver_options", {}).items()}
        # The study's own limits were checked once, and are not repeated for every model.
        own = {key: given[key] for key in (*_LIMITS, "gap") if key in table and key in given}
        with faults.at(place):
            Options(**own)
            # 60 and 60.0 are one limit, and must find the same stored runs.
            given |= {key: float(given[key]) for key in given if _MODEL[key] is _NUMBER}
            yield name, Model(**given)
