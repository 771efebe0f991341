"""The reference impedance that a file states in its titles and comments."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from loopnet.base import units
from loopnet.base.errors import InputError
from loopnet.base.notices import warn
from loopnet.io.readers.rows import Line, fault
from loopnet.io.readers.traces import USUAL_Z0

_OHM = r"(?:[km] ?)?(?:ohms?\b|[\u03a9\u2126])"
_NUMBER = r"(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)(?:e[+-]?[0-9]{1,3})?"
_KEY = re.compile(
    r"(?<![a-z])(?:"
    r"(?:ref(?:erence)?|sys(?:tem)?|source|port ?[0-9]*|char(?:acteristic)?|normali[sz]\w+)"
    r"[ ._-]{0,2}"
    r"(?:imp(?:edance)?s?|resistance|z[0o]?|r)|z_?[0o₀]|[zr]_?ref|bezugs(?:impedanz|widerstand)"
    rf"|(?:(?:re)?normali[sz]ed|referenced|referred) to(?= ?[0-9])"
    rf"|(?:ref(?:erence)?|r0|^\W*impedance)(?=\W{{1,4}}(?:{_NUMBER} ?{_OHM}|{_OHM}))"
    r")(?![a-z0-9])",
    re.IGNORECASE,
)
_VALUE = re.compile(
    rf"(?:[\s\"'=:,;(\[]|\bis\b|\bof\b|\bin\b|port ?[0-9]+\b[)\]]?)*"
    rf"(?:(?P<unit>{_OHM})[\s\"'=:,;)\]]*)?"
    rf"\+?(?P<real>{_NUMBER})(?P<imag> ?[+-] ?(?:[ij] ?{_NUMBER}|{_NUMBER}[ij]))?"
    rf"(?:[\s,;(\[]*(?P<after>{_OHM}|[km]\b))?(?P<rest>.*)",
    re.IGNORECASE,
)
# What makes a value doubtful: a second number, unless that counts something, as in "201 points".
_RUNS_ON = re.compile(r"\w|[\s,;/*+-]++[0.]*+[1-9][0-9.]*+(?! (?!ohm)[a-z]{3})", re.IGNORECASE)
_BEFORE_KEY = re.compile(
    rf"(?<![\w.,])({_NUMBER} ?{_OHM})[ -](?:ref(?:erence)?|system)\b", re.IGNORECASE
)
# A line such as "Reference: 75", whose number may or may not be an impedance.
_PERHAPS = re.compile(rf"\W*(?:ref|reference|impedance|(?-i:[RZ]))\W{{1,4}}?({_NUMBER})\W*", re.I)
_MENTION = re.compile(rf"(?<![\w.,])({_NUMBER})[ -]?({_OHM})", re.IGNORECASE)
_OF_A_CABLE = re.compile(r"\b(cable|coax\w*|line)\b\W*$", re.IGNORECASE)
_PORT = re.compile(r"port ?([0-9]{1,3})\b(?![.,][0-9])", re.IGNORECASE)


class Statement(NamedTuple):
    """A line that states a reference. `ohms` is None if that is no plain positive resistance."""

    line: Line
    ohms: float | None
    port: int | None = None


def statements(notes: Sequence[Line], *, comma_parts_cells: bool = False) -> list[Statement]:
    """All that these lines say of a reference impedance."""
    found = []
    for line in notes:
        text = line[1]
        if (perhaps := _PERHAPS.fullmatch(text)) and _ohms(perhaps[1]) not in (None, USUAL_Z0):
            found.append(Statement(line, None))
        found += [Statement(line, _ohms(each)) for each in _BEFORE_KEY.findall(text)]
        text = _BEFORE_KEY.sub(lambda _: "", text)
        keys = list(_KEY.finditer(text))
        for key, following in zip(keys, [*keys[1:], None], strict=False):
            if _OF_A_CABLE.search(text[max(0, key.start() - 20) : key.start()]):
                continue
            rest = text[key.end() : following.start() if following else None][:200]
            value = _VALUE.match(rest)
            if value is None and following:
                continue  # as in "Reference impedance Z0 = 75"
            end = key.end() + (value.start("real") if value else 0)
            ports = _PORT.findall(text[max(0, key.start() - 12) : end])
            ohms = _value(value, comma_parts_cells) if value else None
            found.append(Statement(line, ohms, int(ports[-1]) if ports else None))
    return found


def _value(value: re.Match[str], comma_parts_cells: bool) -> float | None:
    is_complex = re.search("[1-9]", (value["imag"] or "").lower().partition("e")[0])
    runs_on = not value["after"] and _RUNS_ON.match(value["rest"])
    if is_complex or runs_on or (comma_parts_cells and "," in value["real"]):
        return None
    return _ohms(value["real"] + (value["after"] or value["unit"] or ""))


def _ohms(text: str) -> float | None:
    try:
        ohms = units.parse(text.replace(" ", ""), "ohm")
    except InputError:
        return None
    return ohms if 1e-6 <= ohms <= 1e9 else None


def settle(
    name: str, stated: Sequence[Statement], notes: Sequence[Line], port: int, given: float | None
) -> float:
    """The reference of a reflection at `port`: the stated one, the user's, or else 50 ohm."""
    stated = [each for each in stated if each.port == port] or [
        each for each in stated if each.port is None
    ]
    values = {each.ohms for each in stated}
    if given is not None:
        if values and not values & {given, None}:
            raise fault(
                name,
                stated[0].line[0],
                f"the file states a reference impedance of {stated[0].ohms:g} ohm, not {given:g}; "
                "leave out `z0`, or mend this line",
            )
        return given
    if not stated:
        _doubt(name, notes)
        return USUAL_Z0
    odd = next((each for each in stated if each.ohms is None or each.ohms != stated[0].ohms), None)
    if odd or stated[0].ohms is None:
        number, text = (odd or stated[0]).line
        raise fault(
            name,
            number,
            f"{text.strip()[:60]!r} does not give one real reference impedance; "
            "if there is one, give it (`z0`), or else save the sweep as an impedance",
        )
    if stated[0].ohms != USUAL_Z0:
        warn(f"{name} states a reference impedance of {stated[0].ohms:g} ohm, which is used")
    return stated[0].ohms


def _doubt(name: str, notes: Sequence[Line]) -> None:
    for number, text in notes:
        for digits, unit in _MENTION.findall(text):
            if _ohms(digits + unit) != USUAL_Z0:
                warn(
                    f"{name}, line {number}, mentions {digits} {unit}, but S11 is read against "
                    "50 ohm; give the reference impedance (`z0`) to confirm or change"
                )
                return
