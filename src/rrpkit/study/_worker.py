"""The program of a worker process: cells come in on standard input, and records go out."""

import contextlib
import pickle

from rrpkit._basics.process.child import connect
from rrpkit._host.registry import Registry
from rrpkit.study._record import attempt


def main() -> None:
    """Serve until the study closes the pipe."""
    requests, replies = connect()
    with contextlib.suppress(EOFError):
        registry = Registry(*pickle.load(requests))
        while True:
            cell, instance = pickle.load(requests)
            pickle.dump(attempt(cell, instance, registry), replies)
            replies.flush()


if __name__ == "__main__":
    main()
