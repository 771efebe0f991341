"""A model as the plain values of its file: format 1 for an Antenna, and 2 for an Assembly."""

from __future__ import annotations

import json
import math
from typing import Any

from loopnet.base import units
from loopnet.base.errors import InputError
from loopnet.model.antenna import Antenna
from loopnet.model.assembly import Assembly, Model
from loopnet.model.keys import ASSEMBLY_KEYS, FEED_KEYS, LOOP_KEYS, PART_KEYS, check_keys
from loopnet.model.loop import Loop

FORMAT, NEWEST = "loopnet-model", 2

_FRAME_KEYS = ("format", "version", "fit")
_UNSAID = {"turns": 1, "spiral": False, "lt": 0, "ct": 0, "rt": 0, "r": 0, "l": 0}


def settings(antenna: Antenna) -> dict[str, Any]:
    """The arguments of the antenna and of its loop, in one flat dict."""
    loop = {key: getattr(antenna.loop, key) for key in LOOP_KEYS}
    return loop | {key: getattr(antenna, key) for key in FEED_KEYS}


def from_settings(values: dict[str, Any]) -> Antenna:
    """The antenna that `settings` describes; a `gap` may stand for `psi_min`."""
    loop = Loop(**{key: values[key] for key in LOOP_KEYS if key in values})
    return Antenna(loop, **{key: values[key] for key in (*FEED_KEYS, "gap") if key in values})


def content_of(model: Model) -> dict[str, Any]:
    """What the model's file holds, but for the record of a fit."""
    if isinstance(model, Antenna):
        return {"format": FORMAT, "version": 1, **_plain(settings(model))}
    ground: object = model.ground and _part(model.ground)
    if model.ground and model.ground.conductivity == math.inf:
        ground = "perfect"
    medium = {"eps_r": model.eps_r, "mu_r": model.mu_r}
    return {
        "format": FORMAT,
        "version": 2,
        **{key: list(map(_part, getattr(model, key))) for key in ("wires", "ports", "loads")},
        "ground": ground,
        **{key: value for key, value in medium.items() if value != 1},
    }


def compact_text(model: Model) -> str:
    """The model's file on one line. It may be broken at any blank that follows a comma."""
    return json.dumps(content_of(model), allow_nan=False, separators=(", ", ":"))


def model_from(content: object) -> Model:
    """The model that a file's content describes, in any format so far."""
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f'this is no model file; one begins with "format": "{FORMAT}"')
    if "version" not in content:
        raise InputError("the key 'version' is missing; add it")
    version = content["version"]
    if type(version) not in (int, float) or version % 1 or version < 1:
        raise InputError(f"the version {version!r:.20} is unknown; write it as the number 1 or 2")
    if version > NEWEST:
        raise InputError(f"format version {version} is newer than {NEWEST}; upgrade loopnet")
    if ("wires" in content) != (version == 2) and ("wires" in content or "radius" in content):
        raise InputError('"radius" goes with "version": 1, and "wires" with 2; mend the version')
    values = {key: value for key, value in content.items() if key not in _FRAME_KEYS}
    if version == 2:
        check_keys(content, (*_FRAME_KEYS, *ASSEMBLY_KEYS), ("wires", "ports"))
        return Assembly(**values)
    check_keys(content, (*_FRAME_KEYS, *LOOP_KEYS, *FEED_KEYS), ("radius", "wire_diameter"))
    if isinstance(values.get("terms"), str):
        values["terms"] = units.parse(values["terms"], "")
    return from_settings(values)


def _part(part: object) -> dict[str, Any]:
    values = {key: getattr(part, key) for key in PART_KEYS[type(part)]}
    return _plain({k: v for k, v in values.items() if v is not None and v != _UNSAID.get(k)})


def _plain(values: dict[str, Any]) -> dict[str, Any]:
    return values | ({"conductivity": "pec"} if values.get("conductivity") == math.inf else {})
