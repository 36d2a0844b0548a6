"""Times the building of each of the paper's models and of step, in CPU seconds.

    python benchmarks/model_building.py ubo20/psp41.sch ubo100/psp41.sch

Exits with status 1 if OO-LB misses its target: 1 s up to 20 activities, and 15 s up to 100.
"""

import argparse
import sys
import time
from pathlib import Path

import rrpkit
from rrpkit.milp import build

MODELS = {
    "SP": ("sp", []),
    "SPC-LB": ("spc", ["lb"]),
    "OO-LB": ("oo", ["lb"]),
    "step-LB": ("step", ["lb"]),
}
TARGET_SECONDS = {20: 1, 100: 15}


def measure(problem: rrpkit.Problem, model: str) -> tuple[float | None, str]:
    """Return the seconds that building took, or None if it was refused, and the table's cells."""
    registry = rrpkit.Registry()
    name, cut_names = MODELS[model]
    formulation = registry.get(rrpkit.Formulation, name)
    cuts = [registry.get(rrpkit.Cut, cut) for cut in cut_names]
    began = time.process_time()
    try:
        size = build(problem, formulation, cuts).size
    except rrpkit.DeclinedError:
        return None, f"| | too large | {time.process_time() - began:.2f}"
    seconds = time.process_time() - began
    return seconds, f"{size.variables:,} | {size.rows:,} | {size.nonzeros:,} | {seconds:.2f}"


def misses_target(problem: rrpkit.Problem, seconds: float | None) -> bool:
    """Say whether OO-LB was refused or too slow at a size that has a target."""
    targets = [limit for size, limit in TARGET_SECONDS.items() if len(problem.activities) <= size]
    return bool(targets) and (seconds is None or seconds >= min(targets))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--alpha", default="1.5")
    parser.add_argument("--model", action="append", choices=MODELS, help="all unless given")
    args = parser.parse_args()
    missed = False
    print("| File | n | Model | Variables | Rows | Non-zeros | Seconds |")
    print("|---|--:|---|--:|--:|--:|--:|")
    for path in args.files:
        problem = rrpkit.Problem(rrpkit.read(path, alpha=args.alpha))
        for model in args.model or MODELS:
            seconds, cells = measure(problem, model)
            print(f"| {path.name} | {len(problem.activities)} | {model} | {cells} |", flush=True)
            missed |= model == "OO-LB" and misses_target(problem, seconds)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
