"""Time the hardest proofs, or the start of a solve, under each of several installations.

Every run is a new process, and the installations take turns. It needs only rrpkit's public
interface, so an installation may be any release.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from suite.cases import Data, markdown

EXAMPLE = Path(__file__).parents[1] / "examples" / "pumping-station.json"
HARDEST = [
    ("ubo20/psp43.sch", "1.25", "10"),
    ("ubo20/psp43.sch", "1.5", "10"),
    ("ubo20/psp43.sch", "1.25", "25"),
    ("ubo20/psp43.sch", "1.5", "25"),
    ("ubo20/psp44.sch", "1.5", "10"),
    ("other/j301_1.sm", "1", "25"),
]
PROVE = """
import resource, sys, time, rrpkit
project = rrpkit.read(sys.argv[1], alpha=sys.argv[2], renting_cost=sys.argv[3])
began = time.process_time()
result = rrpkit.solve(project, threads=2, time_limit=float(sys.argv[4]))
busy = (time.process_time() - began) / result.seconds
memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
print(f"{result.status} {result.cost}|{result.seconds:.1f}|{busy:.2f}|{memory:.2f}")
"""


def run(python: str, *arguments: object, **settings: str) -> str:
    """Run another installation's Python, which must not see this one's packages."""
    environment = {**os.environ, **settings}
    if python != sys.executable:
        environment.pop("PYTHONPATH", None)
    command = [python, *map(str, arguments)]
    return subprocess.check_output(command, env=environment, text=True).strip()


def proofs(pythons: list[str], data: Data) -> str:
    rows = []
    for name, alpha, rent in HARDEST:
        if data.chosen([{"instance": name, "alpha": alpha, "renting_cost": rent}]):
            for python in pythons:
                case = ("-c", PROVE, data.find(name), alpha, rent)
                run(python, *case, 0.3)  # So that the kernels are compiled.
                rows.append([name, alpha, rent, python, *run(python, *case, 600).split("|")])
                print(*rows[-1], file=sys.stderr, flush=True)
    header = ["File", "alpha", "Rent", "Python", "Result", "Seconds", "Busy threads", "GB"]
    return markdown(header, rows)


def start(pythons: list[str]) -> str:
    rows = []
    for python in pythons:
        with tempfile.TemporaryDirectory() as cache:
            seconds = []
            for _ in range(4):
                began = time.perf_counter()
                run(python, "-m", "rrpkit", "solve", EXAMPLE, NUMBA_CACHE_DIR=cache)
                seconds.append(time.perf_counter() - began)
        rows.append([python, f"{seconds[0]:.1f}", f"{median(seconds[1:]):.2f}"])
    return markdown(["Python", "First solve", "Later solves"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pythons", nargs="*", help="the other installations' interpreters")
    parser.add_argument("--proofs", type=Path, metavar="FOLDER", help="of the instance files")
    parser.add_argument("--cases", default="", metavar="PATTERN", help="as in run.py")
    arguments = parser.parse_args()
    pythons = [*arguments.pythons, sys.executable]
    if arguments.proofs:
        print(proofs(pythons, Data(arguments.proofs, arguments.cases)))
    else:
        print(start(pythons))


if __name__ == "__main__":
    main()
