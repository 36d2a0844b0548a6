"""Methods that log each call, and misbehave while a file of their name lies in MOCK_FOLDER."""

import os
import re
import time
from pathlib import Path

import rrpkit


def early(problem, search):
    search.offer(problem.earliest_starts)


def gate(problem, search):
    """Let the projects of seed 0 and 1 pass, and hold the others."""
    while switched_on("gate") and not problem.instance.name.endswith(("seed0", "seed1")):
        time.sleep(0.02)


def hang(problem, search):
    re.match(r"(a+)+b", "a" * 100)  # Holds the interpreter's lock, as compiled code may.


def flaky(problem, search):
    if switched_on("flaky"):
        raise ZeroDivisionError("out of luck")


def crash(problem, search):
    os.write(2, b"last words\n")
    os._exit(7)


def lost_solver(problem, search):
    search.note("The solver crashed.")
    search.stop(rrpkit.Stop.CRASH)


def noisy(problem, search):
    print("noise", flush=True)
    os.write(1, b"more noise")


def switched_on(name):
    return Path(os.environ["MOCK_FOLDER"], name).exists()


def logged(behaviour):
    def run(problem, search):
        options, name = search.options, problem.instance.name or "-"
        call = (behaviour.__name__, name, problem.deadline, options.seed, options.threads)
        with Path(os.environ["MOCK_FOLDER"], "calls.log").open("a") as log:
            log.write(" ".join(map(str, (*call, os.getpid()))) + "\n")
        behaviour(problem, search)
        early(problem, search)

    return rrpkit.Method(behaviour.__name__, run)


@rrpkit.hookimpl
def rrpkit_methods():
    return list(map(logged, (early, gate, hang, flaky, crash, lost_solver, noisy)))
