"""Limits on the work that pages ask for, and its progress."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from loopnet.base.errors import RequirementError
from loopnet.tasks.outcome import Progress

MOST_WAITING = 6
_AT_ONCE = 2
_MOST_SECONDS = 120
_POLL = 0.05  # s, at which a waiting job looks whether it is still wanted


class SupersededError(Exception):
    """A newer job has taken this one's place."""


class Jobs:
    """Each channel, such as one page's design, has one job: its newest."""

    def __init__(self) -> None:
        self._places = threading.BoundedSemaphore(MOST_WAITING)
        self._workers = threading.BoundedSemaphore(_AT_ONCE)
        self._lock = threading.Lock()
        self._newest: dict[str, list[str]] = {}

    def state(self, channel: str) -> str:
        """What that channel's job last reported."""
        return self._newest.get(channel, [""])[0]

    @contextmanager
    def running(self, channel: str) -> Iterator[Progress]:
        """Wait for a turn. The reporter raises once the job is superseded or has taken too long."""
        own, started = ["Waiting"], time.monotonic()

        def report(state: str) -> None:
            if self._newest.get(channel) is not own:
                raise SupersededError
            if time.monotonic() - started > _MOST_SECONDS:
                raise RequirementError(
                    f"this takes more than the page's {_MOST_SECONDS} s; use the command"
                )
            own[0] = state

        if not self._places.acquire(blocking=False):
            raise RequirementError("too much work is waiting; try again in a moment")
        try:
            with self._lock:
                self._newest[channel] = own
            while not self._workers.acquire(timeout=_POLL):
                report("Waiting")
            try:
                report("Working")
                yield report
            finally:
                self._workers.release()
        finally:
            with self._lock:
                if self._newest.get(channel) is own:
                    del self._newest[channel]
            self._places.release()
