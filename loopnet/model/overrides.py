"""Options on top of a saved model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from loopnet.base.errors import InputError
from loopnet.base.notices import warn
from loopnet.model import tuning
from loopnet.model.assembly import Assembly, Model, as_assembly
from loopnet.model.describe import options_of
from loopnet.model.shorthand import (
    ALTERNATIVES,
    TUNING,
    ZONE,
    Options,
    build,
    given,
    with_tuning,
)
from loopnet.model.wire import highest_term

_OF_WIRES = ("conductivity", "terms", "psi_min", "gap")
_OF_WHOLE = ("ground", "eps_r", "mu_r")
_OF_COUPLING = ("coupling_diameter", "coupling_clearance")


def model_of(options: Mapping[str, Any], saved: Model | None = None) -> Model:
    """The model that the options describe, or the `saved` one as they change it."""
    if saved is None:
        return build(options)
    values = given(options)
    if (before := options_of(saved)) is None:
        model: Model = _edited(as_assembly(saved), values)
    else:
        replaced = {
            k for group in ALTERNATIVES if not values.keys().isdisjoint(group) for k in group
        }
        if "rectangle" not in values:
            replaced -= {"sides"}
        model = build({k: v for k, v in before.items() if k not in replaced} | values)
    if "ct" not in values and as_assembly(saved).ports[0].ct and _feed(model) != _feed(saved):
        warn("the model's C_T goes with its own gap and terms; fit again, or give `ct` too")
    return model


def _feed(model: Model) -> tuple[int | None, float | None]:
    assembly = as_assembly(model)
    wire = next(each for each in assembly.wires if each.name == assembly.ports[0].wire)
    return wire.terms if wire.psi_min else highest_term(wire), wire.psi_min


def _edited(assembly: Assembly, values: Options) -> Assembly:
    """Apply the options that mean the same for any assembly, to every part that they fit."""
    for key in values:
        if key not in (*_OF_WIRES, *_OF_WHOLE, *_OF_COUPLING, *ZONE, *TUNING):
            raise InputError(
                f"`{key}` does not say which part of this model to change; edit its file"
            )

    def chosen(keys: tuple[str, ...]) -> Options:
        return {key: values[key] for key in keys if key in values}

    of_wires = chosen(_OF_WIRES)
    if "gap" in values:
        of_wires["psi_min"] = None
    assembly = replace(
        assembly,
        wires=[replace(wire, **of_wires) for wire in assembly.wires],
        ports=[replace(port, **chosen(ZONE)) for port in assembly.ports],
        **chosen(_OF_WHOLE),
    )
    if chosen(_OF_COUPLING):
        assembly = tuning.with_coupling(assembly, *map(values.get, _OF_COUPLING))
    if chosen(TUNING):
        fresh = not tuning.capacitors(assembly)
        if fresh and not chosen(TUNING[:2]):
            raise InputError("the model has no capacitor; give `capacitor` or `tune` too")
        assembly = with_tuning(assembly, values, fresh=fresh)
    return assembly
