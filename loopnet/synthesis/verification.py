"""A circuit's error measured again, by ngspice from the written file."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from loopnet.circuit import ngspice
from loopnet.synthesis import accuracy
from loopnet.synthesis.design import Design

_LEEWAY = 1.05  # ngspice is given other frequencies than those of the synthesis


class Verification(NamedTuple):
    error: float
    transfer_error: float
    miss: str | None  # what ngspice finds wrong that the synthesis did not


def verify(design: Design, name: str) -> Verification:
    run = ngspice.simulate(replace(design.netlist, name=name), design.frequencies)
    error, transfer_error = design.worst_errors(run.f, run.z)
    allowed = max(design.tolerance, _LEEWAY * design.least_tolerance)
    found = None
    if error > allowed:
        found = f"{error:.2e}, above the tolerance of {design.tolerance:g}"
    elif accuracy.least_tolerance(error, transfer_error) > allowed:
        found = f"{transfer_error:.2e} in a transfer impedance"
    miss = found and (
        f"ngspice gives an error of {found}, as its arithmetic runs out of digits; "
        "start the band higher or loosen the tolerance"
    )
    return Verification(error=error, transfer_error=transfer_error, miss=miss)
