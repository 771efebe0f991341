"""The exceptions and the warning that loopnet raises.

A message names an argument between backticks, as `allow_negative` or `unit=MHz`. The command line
shows that as its option, and the page puts the message beside that field.
"""


class InputError(ValueError):
    """An input cannot be used. The message names the cause and the remedy in one line."""


class RequirementError(RuntimeError):
    """The input is valid, but what was asked of it (a tolerance, a match) cannot be had."""


class LoopnetWarning(UserWarning):
    """A result is given, but the model is stretched or the data is doubtful."""
