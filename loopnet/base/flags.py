"""Messages as the command line shows them."""

import re

_ARGUMENT = re.compile(r"`([a-z][a-z0-9_]*)(?:=([^`]+))?`")
_RENAMED = {"conductivity": "conductor", "f": "freq"}


def flag(argument: str) -> str:
    """The option that stands for an argument: ``--wire-diameter`` for ``wire_diameter``."""
    return "--" + _RENAMED.get(argument, argument).replace("_", "-")


def as_flags(message: str) -> str:
    """`message` with each argument between backticks shown as its option.

    >>> as_flags("name the metal (`conductivity=copper`), or use `allow_negative`")
    'name the metal (--conductor copper), or use --allow-negative'
    """

    def option(found: re.Match[str]) -> str:
        argument, value = found.groups()
        return flag(argument) if value is None else f"{flag(argument)} {value}"

    return _ARGUMENT.sub(option, message)
