"""The model file: an antenna, and the record of its fit, as plain JSON."""

from __future__ import annotations

import difflib
import json
import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, NamedTuple

from loopnet.base import checks, units
from loopnet.base.errors import InputError
from loopnet.io.files import FilePath, check_writable, read_text, write_all
from loopnet.model.antenna import Antenna
from loopnet.model.loop import Loop

if TYPE_CHECKING:
    from loopnet.fitting import FitResult

FORMAT, VERSION = "loopnet-model", 1
_LOOP_KEYS = ["radius", "wire_diameter", "conductivity", "eps_r", "mu_r"]
_FEED_KEYS = ["terms", "psi_min", "lt", "ct", "rt"]
_UNITS = {"radius": "m", "wire_diameter": "m", "psi_min": "rad", "lt": "H", "ct": "F", "rt": "ohm"}
_FIT_KEYS = ["source", "f_min", "f_max", "points", "rms_error", "max_error", "verdict"]
_FIT_KEYS += ["delay", "line_loss", "parameters"]


class Model(NamedTuple):
    """What a model file holds: the `antenna`, and the `fit` that gave it, as a dict, or None."""

    antenna: Antenna
    fit: dict[str, Any] | None = None


def settings(antenna: Antenna) -> dict[str, Any]:
    """The arguments of the antenna and of its loop, in one flat dict."""
    loop = {key: getattr(antenna.loop, key) for key in _LOOP_KEYS}
    return loop | {key: getattr(antenna, key) for key in _FEED_KEYS}


def from_settings(values: dict[str, Any]) -> Antenna:
    """The antenna that `settings` describes."""
    loop = Loop(**{key: values[key] for key in _LOOP_KEYS if key in values})
    return Antenna(loop, **{key: values[key] for key in _FEED_KEYS if key in values})


def model_text(model: Antenna | Model | FitResult) -> str:
    """The text of the model file."""
    if isinstance(model, Antenna):
        model = Model(model)
    elif not isinstance(model, Model):
        from loopnet.fitting.result import FitResult, record_of

        if not isinstance(model, FitResult):
            raise InputError(
                "this is no model to save; give an Antenna or a FitResult, then the path"
            )
        model = Model(model.antenna, record_of(model))
    values = settings(model.antenna)
    if values["conductivity"] == math.inf:
        values["conductivity"] = "pec"
    content = {"format": FORMAT, "version": VERSION, **values, "fit": model.fit}
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def save_model(model: Antenna | Model | FitResult, path: FilePath) -> None:
    """Write an antenna, the result of `fit` or what `load_model` gave to a model file."""
    check_writable([path])
    write_all({path: model_text(model)})


def load_model(path: FilePath) -> Model:
    """Read a model file. The result has `antenna`, and `fit`: the record of the fit, or None."""
    text = read_text(path, 1_000_000)
    try:
        return _interpret(json.loads(text, object_pairs_hook=_unique, parse_constant=_no_constant))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not valid JSON ({error.msg}); "
            "mend the line, or give a model that loopnet saved"
        ) from None
    except (ValueError, RecursionError):
        raise InputError(f"{path} is no model file; give one that loopnet saved") from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {key!r:.40} stands twice; keep one")
        result[key] = value
    return result


def _no_constant(name: str) -> None:
    raise InputError(f'{name} is not a value; give a finite number, or "pec" for the conductivity')


def _check_keys(content: dict[str, Any], known: Collection[str], needed: Collection[str]) -> None:
    for key in content:
        if key not in known:
            close = difflib.get_close_matches(key[:40].lower(), known, 1)
            remedy = f"did you mean {close[0]!r}?" if close else f"use {', '.join(known)}"
            raise InputError(f"the key {key!r:.40} is unknown; {remedy}")
    for key in needed:
        if key not in content:
            raise InputError(f"the key {key!r} is missing; add it")


def _interpret(content: object) -> Model:
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f'this is no model file; one begins with "format": "{FORMAT}"')
    version = content.get("version", VERSION)
    if type(version) not in (int, float) or version % 1 or version < 1:
        raise InputError(
            f"the version {version!r:.20} is unknown; write it as the number {VERSION}"
        )
    if version > VERSION:
        raise InputError(f"format version {version} is newer than {VERSION}; upgrade loopnet")
    keys = [*_LOOP_KEYS, *_FEED_KEYS]
    _check_keys(content, ["format", "version", *keys, "fit"], ["version", *_LOOP_KEYS[:2]])
    values = {key: _value(key, content[key]) for key in keys if key in content}
    if (record := content.get("fit")) is not None:
        _check_record(record)
    return Model(from_settings(values), record)


def _value(key: str, value: object) -> object:
    """Read a hand-typed quantity, such as "280mm" or "copper"."""
    if not isinstance(value, str):
        return value
    try:
        return (
            units.conductivity(value)
            if key == "conductivity"
            else units.parse(value, _UNITS.get(key, ""))
        )
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _check_record(record: object) -> None:
    if not isinstance(record, dict):
        raise InputError('"fit" is not a record of a fit; set it to null')
    _check_keys(record, _FIT_KEYS, ["f_min", "f_max"])
    for key in ("f_min", "f_max"):
        checks.number(key, record[key], 0, 1e30, "Hz")
    json.dumps(record, allow_nan=False)  # a number too large for a float could not be saved again
