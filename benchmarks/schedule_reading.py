"""Times the reading of MS Project XML and XER, and giving a plan back, in CPU seconds.

    python benchmarks/schedule_reading.py

The files are made here. Each activity has two links and an assignment, every tenth is on a second
calendar, and the records are padded to the number of fields that the programs write. Exits with
status 1 if a file of up to 5,000 activities takes more than 5 s to read.
"""

import argparse
import random
import sys
import tempfile
import time
from pathlib import Path

import rrpkit

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import schedule_files as files

TARGET_SECONDS = 5
TARGET_ACTIVITIES = 5_000
PADDING = {"xml": 75, "xer": 45}


def schedule(kind: str, size: int) -> str:
    rng = random.Random(size)
    tasks = [
        files.Task(
            f"Activity {n}",
            8 * rng.randint(1, 10),
            [
                (before, rng.choice(["FS", "FS", "SS", "FF"]), rng.choice([0, 0, 16]))
                for before in rng.sample(range(max(1, n - 100), n), min(2, n - 1))
            ],
            {f"Machine {n % 20}": 1},
            calendar=1 if n % 10 else 2,
            start=files.at(1),
            more={f"Field{it}": "PT0H0M0S" for it in range(PADDING[kind])},
        )
        for n in range(1, size + 1)
    ]
    holidays = {files.at(day).date(): 0 for day in range(3, 3_000, 30)}
    text = getattr(files, kind)(tasks, [files.Week(odd=holidays), files.Week((8,) * 7)])
    padding = files.tags(**{f"Field{it}": 0 for it in range(50)})
    return text.replace("</Assignment>", f"{padding}</Assignment>")


def measure(path: Path) -> tuple[float, float]:
    began = time.process_time()
    instance = rrpkit.read(path, require_prices=False)
    reading = time.process_time() - began
    plan = files.earliest(instance)
    began = time.process_time()
    files.give_back(instance, plan, path)
    return reading, time.process_time() - began


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sizes", nargs="*", type=int, default=[1_250, 2_500, 5_000])
    missed = False
    sizes = parser.parse_args().sizes
    print("| Format | Activities | MB | Read | Give back |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for kind in PADDING:
            for size in sizes:
                path = Path(folder, f"schedule.{kind}")
                megabytes = path.write_bytes(schedule(kind, size).encode()) / 1e6
                reading, writing = measure(path)
                print(f"| {kind} | {size:,} | {megabytes:.1f} | {reading:.2f} | {writing:.2f} |")
                missed |= size <= TARGET_ACTIVITIES and reading > TARGET_SECONDS
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
