"""The time of one solve, which stands still during one-off set-up."""

import contextlib
import threading
import time
from collections.abc import Iterator


class Clock:
    """Starts when it is made. It may be read and paused from any thread."""

    def __init__(self) -> None:
        self.paused_seconds = 0.0
        self._began = time.monotonic()
        self._paused_at = 0.0
        self._pauses = 0
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        """The time spent solving."""
        with self._lock:
            now = self._paused_at if self._pauses else time.monotonic()
            return now - self._began - self.paused_seconds

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock. Pauses may overlap."""
        with self._lock:
            if not self._pauses:
                self._paused_at = time.monotonic()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if not self._pauses:
                    self.paused_seconds += time.monotonic() - self._paused_at
