"""An antenna in words, and as the options that make it again."""

import math

from loopnet.base.constants import CONDUCTORS
from loopnet.base.units import engineering, exact
from loopnet.model.antenna import Antenna, highest_mode


def conductor_name(conductivity: float) -> str | None:
    return next((name for name, value in CONDUCTORS.items() if value == conductivity), None)


def describe(antenna: Antenna) -> list[tuple[str, str]]:
    """Labelled lines of ASCII that say what the antenna is."""
    loop, terms = antenna.loop, highest_mode(antenna)
    radius, wire = (engineering(size, "m", 6) for size in (loop.radius, loop.wire_diameter))
    conductor = f"{conductor_name(loop.conductivity) or 'conductivity'} {loop.conductivity:.4g} S/m"
    if loop.conductivity == math.inf:
        conductor = "pec (a perfect conductor, no loss)"
    feed = "delta gap"
    if antenna.psi_min is not None:
        gap = engineering(2 * loop.radius * antenna.psi_min, "m")
        feed = f"gap of {gap} (psi_min {math.degrees(antenna.psi_min):.4g} deg)"
    lines = [
        ("Loop", f"radius {radius}, wire diameter {wire}"),
        ("Conductor", conductor),
        ("Feed", f"{feed}, {'converged sum' if terms is None else f'modes 0 to {terms}'}"),
    ]
    if (loop.eps_r, loop.mu_r) != (1, 1):
        lines.append(("Medium", f"eps_r {loop.eps_r:g}, mu_r {loop.mu_r:g}"))
    zone = (("L_T", antenna.lt, "H"), ("C_T", antenna.ct, "F"), ("R_T", antenna.rt, "ohm"))
    if parts := [f"{name} {engineering(value, unit, 6)}" for name, value, unit in zone if value]:
        lines.append(("Terminal zone", ", ".join(parts)))
    return lines


def antenna_options(antenna: Antenna) -> list[str]:
    """Command-line options that give this antenna to the last bit."""
    loop = antenna.loop
    values = (
        ("radius", loop.radius, None, "m"),
        ("wire-diameter", loop.wire_diameter, None, "m"),
        ("eps-r", loop.eps_r, 1, ""),
        ("mu-r", loop.mu_r, 1, ""),
        ("psi-min", antenna.psi_min, None, "rad"),
        ("terms", antenna.terms, None, ""),
        ("lt", antenna.lt, 0, "H"),
        ("ct", antenna.ct, 0, "F"),
        ("rt", antenna.rt, 0, "ohm"),
    )
    options = [
        f"--{name}={exact(value, unit)}"
        for name, value, default, unit in values
        if value is not None and value != default
    ]
    if loop.conductivity < math.inf:
        name = conductor_name(loop.conductivity) or exact(loop.conductivity, "")
        options.insert(2, f"--conductor={name}")
    return options
