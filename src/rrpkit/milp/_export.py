"""Writes a program in the LP and MPS formats that CPLEX and other solvers read."""

import math
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

import attrs
import numpy as np

from rrpkit._basics.numbers import EXACT
from rrpkit.milp._program import Program

_SIGNS = {"<": "<=", "=": "=", ">": ">="}
_LETTERS = {"<": "L", "=": "E", ">": "G"}
_KEYWORDS = re.compile(
    r"(?i)(min|max)(imi[sz]e|imum)?|st|subject|such|bounds?|free|end|sos|semis?"
    r"|gen(erals?)?|bin(ary|aries)?|int(egers?)?|cost|rhs"
)


def lp_text(program: Program, unit: Decimal = Decimal(1)) -> str:
    """Return the program in CPLEX's LP format, with its objective multiplied by `unit`."""
    return "\n".join(_lp_lines(_prepared(program, unit))) + "\n"


def mps_text(program: Program, unit: Decimal = Decimal(1)) -> str:
    """Return the program in free MPS format, with its objective multiplied by `unit`."""
    return "\n".join(_mps_lines(_prepared(program, unit))) + "\n"


def _prepared(program: Program, unit: Decimal) -> Program:
    if program.offset:  # Readers disagree about a constant in the objective, so it gets a variable.
        program = attrs.evolve(
            program,
            costs=np.append(program.costs, program.offset),
            lower=np.append(program.lower, 1),
            upper=np.append(program.upper, 1),
            integer=np.append(program.integer, False),
            names=(*program.names, "constant"),
        )
    costs = [float(EXACT.multiply(Decimal(cost), unit)) for cost in program.costs.tolist()]
    return attrs.evolve(
        program,
        costs=np.array(costs),
        names=_legal(program.names),
        row_names=_legal(program.row_names),
    )


def _legal(names: Iterable[str]) -> tuple[str, ...]:
    """Return distinct names that no reader takes for a number, an operator or a keyword."""
    legal: dict[str, None] = {}
    for name in names:
        name = re.sub(r"[^A-Za-z0-9_]+", "_", name).rstrip("_")[:200]
        if not re.match(r"(?i)(?!e[\de]|e$|inf|nan)[a-z_]", name) or _KEYWORDS.fullmatch(name):
            name = f"_{name}"
        while name in legal:
            name = f"{name}_{len(legal)}"
        legal[name] = None
    return tuple(legal)


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")


def _lp_lines(program: Program) -> Iterator[str]:
    names = program.names

    def terms(columns: Iterable[int], factors: Iterable[float]) -> list[str]:
        return [
            f"{'-' if factor < 0 else '+'} {_number(abs(factor))} {names[j]}".replace(" 1 ", " ")
            for j, factor in zip(columns, factors, strict=True)
        ]

    yield "Minimize"
    # Zeros too, so that every variable is declared, and in the program's order.
    yield _wrapped(["cost:", *terms(range(len(names)), program.costs.tolist())])
    yield "Subject To"
    for name, row in zip(program.row_names, program.rows(), strict=True):
        columns, factors, sense, side = row
        yield _wrapped([f"{name}:", *terms(columns, factors), f"{_SIGNS[sense]} {_number(side)}"])
    yield "Bounds"
    for name, lower, upper in zip(names, program.lower, program.upper, strict=True):
        if (lower, upper) != (0, math.inf):
            yield f" {_number(lower)} <= {name} <= {_number(upper).replace('inf', '+inf')}"
    if program.integer.any():
        yield "Generals"
        yield _wrapped([names[j] for j in np.flatnonzero(program.integer)])
    yield "End"


def _wrapped(parts: list[str], per_line: int = 6) -> str:
    """Join the parts in lines short enough for every reader."""
    lines = (" ".join(parts[at : at + per_line]) for at in range(0, len(parts), per_line))
    return " " + "\n   ".join(lines)


def _mps_lines(program: Program) -> Iterator[str]:
    senses = list(program.senses())
    yield from ("NAME rrpkit FREE", "ROWS", " N cost")
    for name, (sense, _) in zip(program.row_names, senses, strict=True):
        yield f" {_LETTERS[sense]} {name}"
    yield "COLUMNS"
    yield from _mps_columns(program)
    yield "RHS"
    for name, (_, side) in zip(program.row_names, senses, strict=True):
        if side:
            yield f" rhs {name} {_number(side)}"
    yield "BOUNDS"
    for name, lower, upper in zip(program.names, program.lower, program.upper, strict=True):
        if lower == -math.inf:
            yield f" MI bounds {name}"
        elif lower:
            yield f" LO bounds {name} {_number(lower)}"
        # Without an upper bound, some readers take an integer variable for a binary.
        yield f" PL bounds {name}" if upper == math.inf else f" UP bounds {name} {_number(upper)}"
    yield "ENDATA"


def _mps_columns(program: Program) -> Iterator[str]:
    rows = np.repeat(np.arange(len(program.row_names)), np.diff(program.row_starts))
    order = np.argsort(program.columns, kind="stable")
    ends = np.bincount(program.columns, minlength=len(program.names)).cumsum()
    among_integers = False
    for j, (name, entries) in enumerate(
        zip(program.names, np.split(order, ends[:-1]), strict=True)
    ):
        if program.integer[j] != among_integers:
            among_integers = not among_integers
            yield f" marker 'MARKER' '{'INTORG' if among_integers else 'INTEND'}'"
        lines = [f" {name} cost {_number(program.costs[j])}"]
        for row, factor in zip(rows[entries].tolist(), program.coefficients[entries], strict=True):
            lines.append(f" {name} {program.row_names[row]} {_number(factor)}")
        yield "\n".join(lines)
    if among_integers:
        yield " marker 'MARKER' 'INTEND'"
