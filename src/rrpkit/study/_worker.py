"""The program of a worker process: cells come in on standard input, and records go out."""

import contextlib
import os
import pickle

from rrpkit._registry import Registry
from rrpkit.study._pool import GREETING
from rrpkit.study._record import attempt


def main() -> None:
    """Serve until the study closes the pipe."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Nothing that a plugin prints or reads may get into the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    # Ends the line of anything that Python's start-up has printed.
    replies.write(b"\n" + GREETING)
    replies.flush()
    with contextlib.suppress(EOFError):
        registry = Registry(*pickle.load(requests))
        while True:
            cell, instance = pickle.load(requests)
            pickle.dump(attempt(cell, instance, registry), replies)
            replies.flush()


if __name__ == "__main__":
    main()
