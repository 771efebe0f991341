"""What a matching network sees of its antenna, and where the power that it delivers goes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from loopnet.model.antenna import Antenna, resistances, shunted_admittance, terminal_impedance


class Terminals(NamedTuple):
    """The antenna at one frequency, with 1 A RMS into its port. Powers in W are then in Ω too."""

    impedance: complex
    radiated: float
    wire: float  # R_T included
    loop_current: float


def terminals_of(antenna: Antenna, f: float) -> Terminals:
    """The antenna at a frequency that has been checked."""
    point = np.array(f)
    radiated, wire = resistances(antenna, point)
    in_ct = 2j * np.pi * f * antenna.ct / shunted_admittance(antenna, point)
    return Terminals(
        impedance=complex(terminal_impedance(antenna, point)),
        radiated=float(radiated),
        wire=float(wire),
        loop_current=float(abs(1 - in_ct)),
    )
