"""What the cut `interval` does to each model: to its LP bound, and to the time of a proof.

    python benchmarks/interval.py bounds ubo10/psp[345]1.sch --alpha 1.5
    python benchmarks/interval.py proofs ubo10/psp3[1-6].sch --models step-LB

The solver is HiGHS on one thread, in this process. Times are CPU seconds.
"""

import argparse
import statistics
import time
from pathlib import Path

import rrpkit
from rrpkit.milp import Job, Milp, build

MODELS = {
    "SP": ("sp",),
    "SPC-LB": ("spc", "lb"),
    "OO": ("oo",),
    "OO-LB": ("oo", "lb"),
    "step-LB": ("step", "lb"),
}
REGISTRY = rrpkit.Registry()


def model_of(problem: rrpkit.Problem, formulation: str, *cuts: str) -> Milp:
    records = [REGISTRY.get(rrpkit.Cut, cut) for cut in cuts]
    return build(problem, REGISTRY.get(rrpkit.Formulation, formulation), records).strengthened()


def bounds(problems: list[rrpkit.Problem], models: list[str]) -> None:
    results = [rrpkit.solve(problem.instance, time_limit=600) for problem in problems]
    if any(result.status != "optimal" for result in results):
        raise SystemExit("An optimum could not be proved. Take smaller projects.")
    print("| Model | LP gap, % | With `interval` | Rows added |\n|---|--:|--:|--:|")
    for name in models:
        rows = []
        for problem, result in zip(problems, results, strict=True):
            root = model_of(problem, *MODELS[name], "interval").root
            optimum = int(result.cost / problem.unit)
            gaps = (100 * float(1 - it.value / optimum) for it in (root.lp_bound, root.bound))
            rows.append((*gaps, root.cuts_added))
        before, after, added = map(statistics.mean, zip(*rows, strict=True))
        print(f"| {name} | {before:.1f} | {after:.1f} | {added:.0f} |", flush=True)


def proofs(problems: list[rrpkit.Problem], models: list[str]) -> None:
    solve = REGISTRY.get(rrpkit.Solver, "highs").solve
    print("| Model | Project | Seconds | Nodes | With `interval` | Nodes |")
    print("|---|---|--:|--:|--:|--:|")
    for name in models:
        for problem in problems:
            cells = []
            for extra in ((), ("interval",)):
                began, job = time.process_time(), Job(time_limit=3600)
                solve(model_of(problem, *MODELS[name], *extra).program, job)
                cells.append(f"{time.process_time() - began:.1f} | {job.nodes}")
            print(f"| {name} | {problem.instance.name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["bounds", "proofs"])
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--alpha", default="1")
    parser.add_argument("--models", nargs="+", choices=MODELS, default=list(MODELS))
    arguments = parser.parse_args()
    problems = [rrpkit.Problem(rrpkit.read(it, alpha=arguments.alpha)) for it in arguments.files]
    {"bounds": bounds, "proofs": proofs}[arguments.what](problems, arguments.models)


if __name__ == "__main__":
    main()
