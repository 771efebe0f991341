"""Phrases, in ASCII, that every description of a model uses."""

import math

from loopnet.base.constants import CONDUCTORS
from loopnet.base.units import engineering
from loopnet.base.views import Facts


def conductor_name(conductivity: float) -> str | None:
    return next((name for name, value in CONDUCTORS.items() if value == conductivity), None)


def conductor_text(conductivity: float) -> str:
    if conductivity == math.inf:
        return "pec (a perfect conductor, no loss)"
    return f"{conductor_name(conductivity) or 'conductivity'} {conductivity:.4g} S/m"


def medium_facts(eps_r: float, mu_r: float) -> Facts:
    return [] if (eps_r, mu_r) == (1, 1) else [("Medium", f"eps_r {eps_r:g}, mu_r {mu_r:g}")]


def zone_text(lt: float, ct: float, rt: float) -> str:
    zone = (("L_T", lt, "H"), ("C_T", ct, "F"), ("R_T", rt, "ohm"))
    return ", ".join(f"{name} {engineering(value, unit, 6)}" for name, value, unit in zone if value)
