"""Starts a module in a guarded process, with a pipe to it and one back."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO

_GREETING = b"rrpkit worker\n"
"""Ends whatever Python's start-up may have printed on the pipe that carries the replies."""


class Child:
    """The parent's end. The module calls `connect`, and all that it prints goes to `log`."""

    def __init__(self, module: str, log: int | IO[bytes]) -> None:
        # -u reaches C's streams too, so that a solver's log comes as it is written.
        self._process = process = _python(["-P", "-u", "-m", module], subprocess.PIPE, log)
        guard = ["-I", "-S", str(Path(__file__).with_name("guard.py")), str(process.pid)]
        self._guard = _python(guard, subprocess.DEVNULL, subprocess.DEVNULL)
        assert process.stdin and process.stdout and self._guard.stdin
        self.requests, self.replies, self.log = process.stdin, process.stdout, process.stderr
        self._lifeline = self._guard.stdin

    def await_greeting(self) -> None:
        """Read up to the first reply."""
        while (line := self.replies.readline()) and not line.endswith(_GREETING):
            pass

    def kill(self) -> None:
        """Have the process and its children killed, as the death of this one would."""
        self._lifeline.close()

    def end(self) -> None:
        """Kill the process and wait for that. Its pipes are left to whoever uses them."""
        try:
            self.kill()
            self._guard.wait()
        finally:
            self._process.kill()
            self._process.wait()

    def cause_of_death(self, last_words: Callable[[], str]) -> str:
        """Wait for the process, and say how it ended."""
        if (status := self._process.wait()) >= 0:
            cause = f"Its process exited with status {status}."
        else:
            cause = f"Its process was ended by signal {-status} ({signal.strsignal(-status)})."
        return f"{cause} Its last output: {line[:200]}" if (line := last_words()) else cause


def connect() -> tuple[IO[bytes], IO[bytes]]:
    """The child's end: return the requests and the replies, which no other code then reaches."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Solvers write past sys.stdout, so the descriptors themselves are turned away.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    replies.write(_GREETING)
    replies.flush()
    return requests, replies


def _python(args: list[str], stdout: int, stderr: int | IO[bytes]) -> "subprocess.Popen[bytes]":
    """Start Python in a process group of its own, which Ctrl-C at the terminal does not reach."""
    path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, *args],
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": path},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
