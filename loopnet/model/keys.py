"""The keys of the model file. They are fixed by its formats, whatever the classes come to hold."""

import difflib
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from loopnet.base.errors import InputError
from loopnet.model.parts import Ground, Load, Port
from loopnet.model.wire import Wire

LOOP_KEYS = ("radius", "wire_diameter", "conductivity", "eps_r", "mu_r")
FEED_KEYS = ("terms", "psi_min", "lt", "ct", "rt")
ASSEMBLY_KEYS = ("wires", "ports", "loads", "ground", "eps_r", "mu_r")
PART_KEYS: dict[type, tuple[str, ...]] = {
    Wire: (
        *("name", "radius", "wire_diameter", "conductivity", "center", "axis", "start", "terms"),
        *("psi_min", "sides", "rectangle", "turns", "pitch", "spiral"),
    ),
    Port: ("wire", "angle", "lt", "ct", "rt"),
    Load: ("name", "wire", "angle", "r", "l", "c"),
    Ground: ("eps_r", "conductivity"),
}
_NEEDED: dict[type, tuple[str, ...]] = {
    Wire: ("wire_diameter",),
    Port: ("wire",),
    Load: ("name", "wire"),
    Ground: ("eps_r", "conductivity"),
}

Part = TypeVar("Part", Wire, Port, Load, Ground)


def did_you_mean(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word[:40].lower(), known, 1)
    return f"did you mean {close[0]!r}?" if close else f"use {', '.join(known)}"


def check_keys(content: Mapping[str, Any], known: Collection[str], needed: Collection[str]) -> None:
    for key in content:
        if key not in known:
            raise InputError(f"the key {key!r:.40} is unknown; {did_you_mean(str(key), known)}")
    for key in needed:
        if key not in content:
            raise InputError(f"the key {key!r} is missing; add it")


def part_from(kind: type[Part], value: object, where: str) -> Part:
    """`value` if it is a part of this kind; or the part that a mapping of its keys describes."""
    if isinstance(value, kind):
        return value
    if not isinstance(value, Mapping):
        raise InputError(f"{where} is {value!r:.40}; give a {kind.__name__}, or its keys")
    try:
        check_keys(value, PART_KEYS[kind], _NEEDED[kind])
        needed = _NEEDED[kind]
        return kind(**{k: v for k, v in value.items() if v is not None or k in needed})
    except InputError as error:
        if str(error).startswith("wire "):
            raise
        raise InputError(f"{where}: {error}") from None
