"""Runs the sweep's kernels as plain Python, so that a test can swap one rule for a wrong one."""

import importlib
import pkgutil

import numpy as np

from rrpkit_methods import _sweep

MODULES = [
    importlib.import_module(f"{_sweep.__name__}.{it.name}")
    for it in pkgutil.iter_modules(_sweep.__path__)
]


def interpret(monkeypatch):
    for module in MODULES:
        for name, value in list(vars(module).items()):
            if hasattr(value, "py_func"):
                monkeypatch.setattr(module, name, value.py_func)
    # Python computes in a lane's own narrow type, where compiled code widens first.
    prices = importlib.import_module("rrpkit_methods._sweep.prices")
    monkeypatch.setattr(prices, "_integer_types", lambda *_: (np.int64, np.int64))


def replace_rule(monkeypatch, name, make_wrong):
    """Put make_wrong(rule) in the place of a rule, wherever it is used."""
    users = [module for module in MODULES if hasattr(module, name)]
    wrong = make_wrong(getattr(users[0], name))
    for module in users:
        monkeypatch.setattr(module, name, wrong)
