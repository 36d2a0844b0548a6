"""The far side of `run_isolated`: reads one task, runs it, and sends back what happens."""

import os
import pickle
import sys
import threading
import traceback
from typing import IO

import cloudpickle

from rrpkit._basics.errors import RrpkitError
from rrpkit._basics.process.child import connect
from rrpkit.milp._isolation import CrashError
from rrpkit.milp._job import ending


def main() -> None:
    requests, replies = connect()
    lock = threading.Lock()

    def tell(kind: str, content: object) -> None:
        event = cloudpickle.dumps((kind, content))
        with lock:
            replies.write(event)
            replies.flush()

    try:
        function, args = pickle.load(requests)
        threading.Thread(target=_watch_for_the_end, args=[requests], daemon=True).start()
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


def _watch_for_the_end(requests: IO[bytes]) -> None:
    """The parent closes this pipe to ask for an end."""
    os.read(requests.fileno(), 1)
    ending.set()


if __name__ == "__main__":
    main()
