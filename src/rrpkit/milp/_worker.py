"""The far side of `run_isolated`: reads one task, runs it, and sends back what happens."""

import os
import pickle
import sys
import threading
import traceback

import cloudpickle

from rrpkit._errors import RrpkitError
from rrpkit.milp._isolation import GREETING, CrashError
from rrpkit.milp._job import ending


def main() -> None:
    # Solvers write past sys.stdout, so the descriptor itself is turned into the log.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    channel.write(GREETING)
    lock = threading.Lock()

    def tell(kind: str, content: object) -> None:
        event = cloudpickle.dumps((kind, content))
        with lock:
            channel.write(event)
            channel.flush()

    try:
        function, args = pickle.load(sys.stdin.buffer)
        _watch_for_the_end()
        function(*args, lambda message: tell("message", message))
    except Exception as error:
        trace = traceback.format_exc()
        print(trace, file=sys.stderr)
        if not isinstance(error, RrpkitError):
            error = CrashError(f"It raised {type(error).__name__}: {error}")
        error.add_note(f"In the solver's process:\n{trace}")
        tell("raised", error)
    else:
        tell("returned", None)
    os._exit(0)


def _watch_for_the_end() -> None:
    """The parent closes standard input to ask for an end. Nothing else may read from it."""
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(pipe, 1)
        ending.set()

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    main()
