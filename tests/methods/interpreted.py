"""Runs the sweep's kernels as plain Python, so that a test can swap one rule for a wrong one."""

import importlib

import numpy as np

from rrpkit_methods._lanes import WIDTH

MODULES = [
    importlib.import_module(f"rrpkit_methods._sweep.{name}")
    for name in ("store", "rules", "expand", "passes")
]


def _bits(flags):
    return int(flags @ (1 << np.arange(WIDTH)))


def _save(array, at, vector):
    array[at : at + WIDTH] = vector


LANES = {
    "load": lambda array, at: array[at : at + WIDTH].astype(np.int64),
    "save": _save,
    "spread": lambda array, value: np.full(WIDTH, value, dtype=np.int64),
    "larger": np.maximum,
    "plus": np.add,
    "minus": np.subtract,
    "excess": lambda a, b: np.maximum(a - b, 0),
    "equal": lambda a, b: (a == b).astype(np.int64),
    "only_where": np.multiply,
    "above": lambda a, b: _bits(a > b),
    "unequal": lambda a, b: _bits(a != b),
    "dot": lambda vector, weights: int(vector @ weights),
    "highest": lambda vector: int(vector.max()),
    "prefetch": lambda array, at: None,
    "lowest_bit": lambda bits: (bits & -bits).bit_length() - 1,
}


def interpret(monkeypatch):
    for module in MODULES:
        for name, value in list(vars(module).items()):
            if name in LANES:
                monkeypatch.setattr(module, name, LANES[name])
            elif hasattr(value, "py_func"):
                monkeypatch.setattr(module, name, value.py_func)
    # Python computes in a lane's own narrow type, where compiled code widens first.
    tables = importlib.import_module("rrpkit_methods._sweep.tables")
    monkeypatch.setattr(tables, "_integer_types", lambda core: (np.int64, np.int64))


def replace_rule(monkeypatch, name, make_wrong):
    """Put make_wrong(rule) in the place of a rule, wherever it is used."""
    users = [module for module in MODULES if hasattr(module, name)]
    wrong = make_wrong(getattr(users[0], name))
    for module in users:
        monkeypatch.setattr(module, name, wrong)
