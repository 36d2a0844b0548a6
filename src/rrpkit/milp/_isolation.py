"""Runs a function in a process that can be ended at any time and cannot outlive this one."""

import contextlib
import pickle
import queue
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from typing import IO, Any

from rrpkit._basics.errors import RrpkitError
from rrpkit._basics.process.child import Child
from rrpkit._basics.process.pickling import dumps

_POLL_SECONDS = 0.02
_PARTING_SECONDS = 0.25
"""How long to wait for the last lines of a process that has ended."""


class CrashError(RrpkitError):
    """An isolated function raised an unforeseen exception, or its process died."""


def run_isolated(
    function: Callable[..., object],
    args: Sequence[object],
    on_message: Callable[[Any], object],
    should_stop: Callable[[], object],
    *,
    on_log: Callable[[str], object] | None = None,
    grace: Callable[[], float] = lambda: 0.0,
) -> bool:
    """Call `function(*args, send)` in a new process. Return False if it had to be stopped.

    Whatever it passes to `send`, from any thread, comes to `on_message`, and each line that it
    prints comes to `on_log`. `should_stop` is asked every 20 ms. Once it says so, or on Ctrl-C,
    `Job.should_stop` turns true over there, and `grace()` seconds later the process is killed, with
    its children. On any other exception it is killed at once.

    The callbacks run in the calling thread, which may be any thread. The function may be a lambda,
    or be defined in a notebook.

    Raises:
        RrpkitError: the function raised it.
        CrashError: the function raised anything else, or its process died.
    """
    task = dumps((function, tuple(args)))
    with contextlib.closing(_Worker(on_message, _Log(on_log))) as worker:
        worker.start(task)
        try:
            if worker.listen(should_stop):
                return True
        except KeyboardInterrupt:
            worker.wind_up(grace())
            raise
        worker.wind_up(grace())
        return False


class _Log:
    """What the worker prints. It is kept only if someone wants it."""

    def __init__(self, listener: Callable[[str], object] | None) -> None:
        self._last_line = ""
        self._is_complete = threading.Event()
        self._listener = listener
        self._lines: queue.SimpleQueue[str] = queue.SimpleQueue()

    def read(self, pipe: IO[bytes]) -> None:
        with pipe:
            for raw in pipe:
                line = raw.decode(errors="replace").rstrip()
                self._last_line = line or self._last_line
                if self._listener:
                    self._lines.put(line)
        self._is_complete.set()

    def last_words(self) -> str:
        self._is_complete.wait(_PARTING_SECONDS)
        return self._last_line

    def pass_on(self) -> None:
        if self._listener:
            for _ in range(self._lines.qsize()):
                self._listener(self._lines.get())


class _Worker:
    """The process, and a thread for each of its three pipes."""

    def __init__(self, on_message: Callable[[Any], object], log: _Log) -> None:
        self._on_message, self._log = on_message, log
        self._events: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._ending = threading.Event()
        self._threads: list[threading.Thread] = []
        self._child = Child("rrpkit.milp._worker", subprocess.PIPE)

    def start(self, task: bytes) -> None:
        for target, args in (
            (self._write_task, (self._child.requests, task)),
            (self._read_events, (self._child.replies,)),
            (self._log.read, (self._child.log,)),
        ):
            thread = threading.Thread(target=target, args=args, daemon=True)
            thread.start()
            self._threads.append(thread)

    def listen(self, should_stop: Callable[[], object]) -> bool:
        """Pass on what the worker says. Return True once it is done, or False if stopped."""
        while not should_stop():
            self._log.pass_on()
            try:
                kind, content = self._events.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if kind == "returned":
                return True
            if kind == "raised":
                raise content
            self._on_message(content)
        return False

    def wind_up(self, seconds: float) -> None:
        """Ask the worker to finish, and listen for so long at most."""
        self._ending.set()
        end = time.monotonic() + seconds
        self.listen(lambda: time.monotonic() >= end)

    def close(self) -> None:
        self._ending.set()
        self._child.end()
        for thread in self._threads:
            thread.join(_PARTING_SECONDS)
        self._log.pass_on()

    def _write_task(self, pipe: IO[bytes], task: bytes) -> None:
        with contextlib.suppress(OSError), pipe:  # A worker that died is noticed by its reader.
            pipe.write(task)
            pipe.flush()
            self._ending.wait()

    def _read_events(self, pipe: IO[bytes]) -> None:
        try:
            with pipe:
                self._child.await_greeting()
                while True:
                    self._events.put(pickle.load(pipe))
        except (EOFError, pickle.UnpicklingError):
            cause = self._child.cause_of_death(self._log.last_words)
        except Exception as error:
            cause = f"Its message could not be read: {error!r}."
        self._events.put(("raised", CrashError(cause)))
