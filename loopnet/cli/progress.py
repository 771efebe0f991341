"""One line on a terminal that says that long work goes on."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_TICK = 0.25  # s
_WIDTH = 79  # a line that wrapped could not be written over


@contextmanager
def progress_line(after: float = 0.5) -> Iterator[Callable[[str], None]]:
    """Show the seconds spent, and the state last reported, from `after` seconds on.

    A thread keeps the line up to date, so it also covers work that reports nothing.
    """
    state, started, done = "Working", time.monotonic(), threading.Event()

    def report(text: str) -> None:
        nonlocal state
        state = text

    def draw(text: str) -> None:
        print(f"\r{text[:_WIDTH]:<{_WIDTH}}", end="\r", file=sys.stderr, flush=True)

    def tick() -> None:
        if done.wait(after):
            return
        while True:
            draw(f"{state} ({time.monotonic() - started:.0f} s)")
            if done.wait(_TICK):
                return draw("")

    if not (sys.stderr and sys.stderr.isatty()):
        yield report
        return
    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield report
    finally:
        done.set()
        ticker.join()
