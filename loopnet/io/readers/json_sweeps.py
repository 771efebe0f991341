"""Sweeps in JSON: AntScope's .asd, scikit-rf's, and what `loopnet impedance --json` prints."""

import json
import re
from functools import partial
from typing import Any

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.errors import InputError
from loopnet.io.readers.headings import HERTZ
from loopnet.io.readers.quantities import reflection
from loopnet.io.readers.rows import fault
from loopnet.io.readers.traces import USUAL_Z0, Hints, Run, Trace, referred


def is_json(text: str) -> bool:
    return re.match(r'\s*\{\s*"', text[:1000]) is not None


def traces(name: str, text: str, hints: Hints) -> list[Trace]:
    """A trace for each port."""
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise fault(name, error.lineno, "the JSON is broken or cut off; save it again") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} is JSON of no known sweep; save it as Touchstone") from None
    if data.get("format") == "loopnet-model":
        raise InputError(f"{name} is a model, not a measurement; give it as the model (`model`)")
    if hints.names or hints.hertz or (hints.z0 and "_s" in data):
        raise InputError(f"{name} states its own columns, unit and z0; leave them out")
    try:
        runs = _runs(data, hints.z0 or USUAL_Z0)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        runs = []
    if not runs or any(
        run.f.ndim != 1 or run.f.shape != run.s.shape or not run.f.size for run in runs
    ):
        raise InputError(f"{name} is JSON of no known sweep; save it as Touchstone")
    return [Trace(partial(list, [run]), port) for port, run in enumerate(runs, 1)]


def _runs(data: dict[str, Any], z0: float) -> list[Run]:
    if "Measurements" in data:
        megahertz, r, x = (
            _floats([point[key] for point in data["Measurements"]]) for key in ("fq", "r", "x")
        )
        return [Run(megahertz * HERTZ["mhz"], reflection("z", r + 1j * x, z0), z0)]
    if "_s" in data:
        f = _floats(data["_frequency"]["flist"]) * HERTZ[data["_frequency"]["funit"].lower()]
        s, references = (_floats(data[key]) @ np.array([1, 1j]) for key in ("_s", "_z0"))
        is_power = data["s_def"] == "power"
        if not (references.real > 0).all():
            return []
        return [
            referred(f, s[:, port, port], references[:, port], power_waves=is_power)
            for port in range(s.shape[1])
        ]
    z = _floats(data["resistance"]) + 1j * _floats(data["reactance"])
    return [Run(_floats(data["frequency"]), reflection("z", z, z0), z0)]


def _floats(values: object) -> Array:
    return np.array(values, float)
