"""A model in words, and as the options that make it again."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from loopnet.base.errors import InputError
from loopnet.base.flags import flag
from loopnet.base.notices import quiet
from loopnet.base.units import exact
from loopnet.base.views import Facts, facts_of
from loopnet.model import tuning
from loopnet.model.antenna import Antenna
from loopnet.model.assembly import Assembly, Model
from loopnet.model.parts import ground_name
from loopnet.model.record import settings
from loopnet.model.shorthand import ZONE, Options, build
from loopnet.model.wire import frame_of, length_of
from loopnet.model.wording import conductor_name

_DEFAULTS = {"conductivity": math.inf, "eps_r": 1, "mu_r": 1, "turns": 1, "capacitors": 1}
_DEFAULTS |= dict.fromkeys([*ZONE, "spiral", "flat", "offset"], 0)
_UNITS = {"psi_min": "rad", "lt": "H", "ct": "F", "rt": "ohm", "tune": "Hz"}
_UNITS |= {"capacitor": "F", "capacitor_r": "ohm"}
_UNITS |= dict.fromkeys(["conductivity", "eps_r", "mu_r", "capacitor_q"], "")
_UNITS |= dict.fromkeys(["terms", "sides", "turns", "capacitors"], "")


def describe(model: Model) -> Facts:
    """Labelled lines of ASCII that say what the model is."""
    return facts_of(model)


def options_of(model: Model) -> Options | None:
    """The options that give this model to the last bit, or None if it does not fit in them."""
    found = _options_of(model)
    return None if found is None else dict(found)


def option_words(options: Options) -> list[str]:
    """The options as words of a command line."""
    return [
        flag(key) if value is True else f"{flag(key)}={_text(key, value)}"
        for key, value in options.items()
    ]


def model_words(model: Model) -> list[str] | None:
    """Words of a command line that give this model, or None if it needs a file."""
    options = options_of(model)
    return None if options is None else option_words(options)


def _text(key: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if key == "conductivity" and (name := conductor_name(value)):
        return name
    if key == "rectangle":
        return "x".join(exact(side, "m") for side in value)
    if key == "ground":
        return ground_name(value) or f"{exact(value.eps_r, '')}:{exact(value.conductivity, '')}"
    return exact(value, _UNITS.get(key, "m"))


@lru_cache(maxsize=16)
def _options_of(model: Model) -> Options | None:
    if isinstance(model, Antenna):
        return _said(settings(model))
    for options in _guesses(model):
        try:
            with quiet():
                if build(options) == model:
                    return options
        except InputError:
            return None
    return None


def _said(options: Options) -> Options:
    return {k: v for k, v in options.items() if v is not None and v != _DEFAULTS.get(k)}


def _guesses(assembly: Assembly) -> Iterator[Options]:
    """What the options would be, if the assembly came from options."""
    main, port = assembly.wires[0], assembly.ports[0]
    keys = ("radius", "rectangle", "wire_diameter", "conductivity", "sides", "turns", "pitch")
    options = {key: getattr(main, key) for key in (*keys, "spiral", "terms")}
    options |= {"eps_r": assembly.eps_r, "mu_r": assembly.mu_r}
    if coupling := tuning.coupling_of(assembly):
        options["coupling_diameter"] = coupling.diameter
        options["coupling_wire_diameter"] = coupling.feed.wire_diameter
        options["coupling_clearance"] = round(coupling.clearance, 12)
    if parts := [load for load in tuning.capacitors(assembly) if load.wire == main.name]:
        options |= {"capacitor": parts[0].c, "capacitors": len(parts), "capacitor_r": parts[0].r}
    if assembly.ground is not None:
        flat = main.axis == (0, 0, 1)
        options |= {"ground": assembly.ground, "height": main.center[2], "flat": flat}
        if main.rectangle and not flat:
            options["rectangle"] = main.rectangle[::-1]
    if len(assembly.ports) == 2:
        shift = np.subtract(tuning.main_wire(assembly, 1).center, main.center)
        options["pair"] = round(float(shift @ frame_of(main)[2]), 12)
        options["offset"] = float(shift[0])
    options |= {key: getattr(port, key) for key in ZONE}
    yield _said(options | {"psi_min": main.psi_min})
    if main.psi_min is not None:
        yield _said(options | {"gap": float(f"{main.psi_min * length_of(main) / math.pi:.12g}")})
