"""Runs a function in a process that can be ended at any time and cannot outlive this one."""

import contextlib
import pickle
import queue
import subprocess
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import IO, Any

from rrpkit._basics.errors import RrpkitError
from rrpkit._basics.process.child import Child
from rrpkit._basics.process.pickling import dumps

_POLL_SECONDS = 0.02
_PARTING_SECONDS = 0.25
"""How long to wait for the last lines of a process that has ended."""
_SECONDS_TO_RETURN = 1.0
"""What a stopped function gets if its process could be used again: about the price of a new one."""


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
    purpose: Hashable = None,
) -> bool:
    """Call `function(*args, send)` in a new process. Return False if it had to be stopped.

    Whatever it passes to `send`, from any thread, comes to `on_message`, and each line that it
    prints comes to `on_log`. `should_stop` is asked every 20 ms. Once it says so, or on Ctrl-C,
    `Job.should_stop` turns true over there, and `grace()` seconds later the process is killed, with
    its children. On any other exception it is killed at once.

    The callbacks run in the calling thread, which may be any thread. The function may be a lambda,
    or be defined in a notebook. Within `reusing_processes`, calls that name the same `purpose` may
    follow each other in one process.

    Raises:
        RrpkitError: the function raised it.
        CrashError: the function raised anything else, or its process died.
    """
    task = dumps((function, tuple(args)))
    # A log is complete only once its process has ended.
    is_reusable = purpose is not None and on_log is None and _pool.is_open
    worker = (_pool.take(purpose) if is_reusable else None) or _Worker(_Log(on_log))
    try:
        worker.start(task, on_message)
        try:
            if worker.listen(should_stop):
                return True
        except KeyboardInterrupt:
            worker.wind_up(grace())
            raise
        worker.wind_up(max(grace(), _SECONDS_TO_RETURN * is_reusable))
        return False
    finally:
        if not (is_reusable and worker.is_idle and _pool.keep(purpose, worker)):
            worker.close()


@contextlib.contextmanager
def reusing_processes() -> Iterator[None]:
    """Keep each solver's process for its next solve, until the block is left.

    Starting one takes most of a tiny project's time. A kept process does not see later changes to
    the environment or to a plugin's code. One that crashed or had to be killed is replaced.
    """
    _pool.open()
    try:
        yield
    finally:
        _pool.close()


class _Pool:
    """At most one idle worker for each purpose."""

    def __init__(self) -> None:
        self._users = 0
        self._idle: dict[Hashable, _Worker] = {}
        self._lock = threading.Lock()

    @property
    def is_open(self) -> bool:
        return self._users > 0

    def open(self) -> None:
        with self._lock:
            self._users += 1

    def take(self, purpose: Hashable) -> "_Worker | None":
        with self._lock:
            worker = self._idle.pop(purpose, None)
        if worker and not worker.is_idle:
            worker.close()
            return None
        return worker

    def keep(self, purpose: Hashable, worker: "_Worker") -> bool:
        with self._lock:
            return self.is_open and self._idle.setdefault(purpose, worker) is worker

    def close(self) -> None:
        with self._lock:
            self._users -= 1
            while self._idle and not self.is_open:
                self._idle.popitem()[1].close()


_pool = _Pool()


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

    def __init__(self, log: _Log) -> None:
        self._log = log
        self._requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._events: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._is_busy = False
        self._threads: list[threading.Thread] = []
        self._child = Child("rrpkit.milp._worker", subprocess.PIPE)

    @property
    def is_idle(self) -> bool:
        """Whether its function has ended in good order, and nothing has happened since."""
        return not self._is_busy and self._events.empty()

    def start(self, task: bytes, on_message: Callable[[Any], object]) -> None:
        self._is_busy, self._on_message = True, on_message
        self._requests.put(pickle.dumps(task))
        if self._threads:
            return
        for target, pipe in (
            (self._write_requests, self._child.requests),
            (self._read_events, self._child.replies),
            (self._log.read, self._child.log),
        ):
            thread = threading.Thread(target=target, args=[pipe], daemon=True)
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
            if kind == "message":
                self._on_message(content)
                continue
            self._is_busy = isinstance(content, CrashError)
            if kind == "raised":
                raise content
            return True
        return False

    def wind_up(self, seconds: float) -> None:
        """Ask the worker to finish, and listen for so long at most."""
        self._requests.put(pickle.dumps(None))
        end = time.monotonic() + seconds
        self.listen(lambda: time.monotonic() >= end)

    def close(self) -> None:
        self._requests.put(None)
        self._child.end()
        for thread in self._threads:
            thread.join(_PARTING_SECONDS)
        self._log.pass_on()

    def _write_requests(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:  # A worker that died is noticed by its reader.
            while request := self._requests.get():
                pipe.write(request)
                pipe.flush()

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
