"""Runs a function in a process that can be ended at any time and cannot outlive this one."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from rrpkit._errors import RrpkitError
from rrpkit.milp._pickling import dumps

GREETING = b"rrpkit worker\n"
"""Ends whatever Python's start-up may have printed on the pipe that carries the messages."""

_POLL_SECONDS = 0.02
_PARTING_SECONDS = 0.25
"""How long a process that has closed its pipe gets to exit, and its last lines to arrive."""

_Events = queue.SimpleQueue[tuple[str, Any]]


class CrashError(RrpkitError):
    """An isolated function raised an unforeseen exception, or its process died."""


def run_isolated(
    function: Callable[..., object],
    args: Sequence[object],
    on_message: Callable[[Any], object],
    should_stop: Callable[[], object],
    *,
    on_log: Callable[[str], object] | None = None,
) -> bool:
    """Call `function(*args, send)` in a new process. Return whether it ran to its end.

    Whatever it passes to `send`, from any thread, comes to `on_message`, and each line that it
    prints comes to `on_log`. The process and its children are killed once `should_stop()` is true,
    which is asked every 20 ms, and on any exception. The callbacks run in the calling thread, which
    may be any thread. The function may be a lambda, or be defined in a notebook.

    Raises:
        RrpkitError: the function raised it.
        CrashError: the function raised anything else, or its process died.
    """
    task = dumps((function, tuple(args)))
    events, log = _Events(), _Log(on_log)
    with _worker(task, events, log) as process:
        kind, content = "message", None
        while kind == "message" and not should_stop():
            log.pass_on()
            try:
                kind, content = events.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if kind == "message":
                on_message(content)
        if kind == "closed":
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_PARTING_SECONDS)
    log.pass_on()
    if kind == "raised":
        raise content
    if kind == "closed":
        raise CrashError(_cause_of_death(process.returncode, log.last_line))
    return kind == "returned"


class _Log:
    """What the worker prints. It is kept only if someone wants it."""

    def __init__(self, listener: Callable[[str], object] | None) -> None:
        self.last_line = ""
        self._listener = listener
        self._lines: queue.SimpleQueue[str] = queue.SimpleQueue()

    def read(self, pipe: IO[bytes]) -> None:
        with pipe:
            for raw in pipe:
                line = raw.decode(errors="replace").rstrip()
                self.last_line = line or self.last_line
                if self._listener:
                    self._lines.put(line)

    def pass_on(self) -> None:
        if self._listener:
            for _ in range(self._lines.qsize()):
                self._listener(self._lines.get())


@contextlib.contextmanager
def _worker(task: bytes, events: _Events, log: _Log) -> Iterator["subprocess.Popen[bytes]"]:
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
    environment["PYTHONPATH"] = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    # -u reaches C's streams too, so that a solver's log comes as it is written.
    process = _python(["-P", "-u", "-m", "rrpkit.milp._worker"], subprocess.PIPE, environment)
    threads = [
        threading.Thread(target=_write_task, args=(process.stdin, task), daemon=True),
        threading.Thread(target=_read_events, args=(process.stdout, events), daemon=True),
        threading.Thread(target=log.read, args=(process.stderr,), daemon=True),
    ]
    guard = [str(Path(__file__).with_name("_guard.py")), str(process.pid)]
    try:
        # Leaving this block closes the guard's input, just as the death of this process would.
        with _python(["-I", "-S", *guard], subprocess.DEVNULL, environment):
            for thread in threads:
                thread.start()
            yield process
    finally:
        process.kill()
        process.wait()
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join(_PARTING_SECONDS)


def _python(args: list[str], output: int, environment: dict[str, str]) -> "subprocess.Popen[bytes]":
    """Start Python in a process group of its own, which Ctrl-C at the terminal does not reach."""
    return subprocess.Popen(
        [sys.executable, *args],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
        env=environment,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _write_task(pipe: IO[bytes], task: bytes) -> None:
    with contextlib.suppress(OSError), pipe:  # A worker that died is noticed by its reader.
        pipe.write(task)


def _read_events(pipe: IO[bytes], events: _Events) -> None:
    try:
        with pipe:
            while (line := pipe.readline()) and not line.endswith(GREETING):
                pass
            while True:
                events.put(pickle.load(pipe))
    except (EOFError, pickle.UnpicklingError):
        events.put(("closed", None))
    except Exception as error:
        events.put(("raised", CrashError(f"Its message could not be read: {error!r}.")))


def _cause_of_death(status: int, last_line: str) -> str:
    if status >= 0:
        cause = f"Its process exited with status {status}."
    else:
        cause = f"Its process was ended by signal {-status} ({signal.strsignal(-status)})."
    return f"{cause} Its last output: {last_line[:200]}" if last_line else cause
