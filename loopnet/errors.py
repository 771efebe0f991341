"""The exceptions and the warning that loopnet raises."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


class InputError(ValueError):
    """An input cannot be used. The message names the cause and the remedy in one line."""


class RequirementError(RuntimeError):
    """The input is valid, but what was asked of it (a tolerance, a match) cannot be had."""


class LoopnetWarning(UserWarning):
    """A result is given, but the model is stretched or the data is doubtful."""


def warn(message: str) -> None:
    """Issue a `LoopnetWarning` that points at the first caller outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "loopnet":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LoopnetWarning, stacklevel=level)


@contextmanager
def quiet() -> Iterator[None]:
    """Drop loopnet's warnings while it evaluates trial values that the user never sees."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LoopnetWarning)
        yield
