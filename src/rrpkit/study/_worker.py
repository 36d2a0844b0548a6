"""The program of a worker process: cells come in on standard input, and records go out."""

import os
import pickle
import queue
import signal
import threading
from typing import Any, BinaryIO

from rrpkit._registry import Registry
from rrpkit.study._pool import kill_descendants
from rrpkit.study._record import attempt


def main() -> None:
    """Serve until the study closes the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the study to handle.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Nothing that a plugin prints or reads may get into the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    registry = Registry(*pickle.load(requests))
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    while True:
        cell, instance = inbox.get()
        pickle.dump(attempt(cell, instance, registry), replies)
        replies.flush()


def _listen(requests: BinaryIO, inbox: queue.SimpleQueue[Any]) -> None:
    """Keep reading during a run, as that is how the end of the study is noticed."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        kill_descendants(os.getpid())
        os._exit(0)


if __name__ == "__main__":
    main()
