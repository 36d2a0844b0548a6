"""Worker processes on this machine. A run that crashes or hangs costs one of them and no more.

They are plain subprocesses: `multiprocessing` would import the user's script again, and its pools
lose every run when one worker dies.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from rrpkit._instance import Instance
from rrpkit.study._design import Cell
from rrpkit.study._record import Record, failure

Task = tuple[Cell, Instance]

GRACE_SECONDS = 120.0
"""How long a run may outlast its limit before it is ended. Compiling has to fit into this."""

GREETING = b"ready\n"

_GUARD = Path(__file__).parents[1] / "milp" / "_guard.py"


def run_here(
    tasks: Sequence[Task], plugins: bytes, jobs: int
) -> Generator[tuple[Cell, Record], None, None]:
    """Yield each run as it finishes. `plugins` is a pickled list of extras for the registry."""
    pool, threads = Pool(plugins), ThreadPoolExecutor(jobs)
    try:
        cells = {threads.submit(pool.run, task): task[0] for task in tasks}
        for future in as_completed(cells):
            yield cells.pop(future), future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        pool.close()
        threads.shutdown()


class Pool:
    """Starts a worker for each thread that asks for a run, and keeps it for the next run."""

    def __init__(self, plugins: bytes) -> None:
        self._plugins = plugins
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False
        self._lock = threading.Lock()

    def run(self, task: Task) -> Record:
        """Wait for the record of one run."""
        with self._lock:
            if self._closed:
                return failure(task[0], "The study has ended.")
            worker = self._idle.pop() if self._idle else _Worker(self._plugins)
            self._busy.add(worker)
        record = worker.run(task)
        with self._lock:
            self._busy.remove(worker)
            # A failure may have left threads or damage behind, which the next run must not inherit.
            if record["error"] is None and not self._closed:
                self._idle.append(worker)
            else:
                worker.close()
        return record

    def release_idle(self) -> None:
        """End the workers that have nothing to do."""
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def close(self) -> None:
        """End all workers, and start no more."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
        self.release_idle()


class _Worker:
    """A process, and the guard that kills it with its children once we close the guard's input."""

    def __init__(self, plugins: bytes) -> None:
        self._unsent = plugins
        self._overdue = False
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = self._python("-P", "-m", "rrpkit.study._worker")
        self._guard = self._python("-I", "-S", str(_GUARD), str(self._process.pid))
        assert self._process.stdin and self._process.stdout and self._guard.stdin
        self._requests, self._replies = self._process.stdin, self._process.stdout
        self.kill = self._guard.stdin.close

    def _python(self, *arguments: str) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            [sys.executable, *arguments],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C is for the study to handle.
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
        )

    def run(self, task: Task) -> Record:
        cell = task[0]
        patience = min(cell.model.time_limit + GRACE_SECONDS, threading.TIMEOUT_MAX)
        watchdog = threading.Timer(patience, self._give_up)
        watchdog.start()
        try:
            self._requests.write(self._unsent + pickle.dumps(task))
            self._requests.flush()
            while self._unsent and self._replies.readline() not in (GREETING, b""):
                pass
            self._unsent = b""
            record: Record = pickle.load(self._replies)
        except (EOFError, OSError, pickle.UnpicklingError):
            return failure(cell, self._cause_of_death())
        finally:
            watchdog.cancel()
        return record

    def _give_up(self) -> None:
        self._overdue = True
        self.kill()

    def _cause_of_death(self) -> str:
        if self._overdue:
            return f"It was still running {GRACE_SECONDS:g} s after its time limit, and was ended."
        code = self._process.wait()
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 500))
        last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        how = f"signal {-code}" if code < 0 else f"exit status {code}"
        return " ".join([f"The worker process died ({how}).", *last_words])

    def close(self) -> None:
        self.kill()
        for process in (self._guard, self._process):
            # Leaving the block closes the pipes and waits for the process.
            with contextlib.suppress(OSError), process:
                pass
        self._log.close()
