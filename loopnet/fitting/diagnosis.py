"""How far a fit can be trusted: standard errors, and what is wrong with model or data."""

import math

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.units import engineering
from loopnet.fitting.problem import Problem, Values
from loopnet.model.antenna import Antenna

# No VNA is better than this in S11, however clean a computed sweep is.
_CALIBRATION = 1e-3


def rms_of(values: Array) -> float:
    return math.sqrt(np.mean(abs(values) ** 2))


def inverse_normal(jacobian: Array) -> tuple[Array, Array]:
    """(JᵀJ)⁻¹, and by what factor each variance is inflated by the other parameters."""
    norms = np.linalg.norm(jacobian, axis=0) + 1e-100
    _, singular, rotation = np.linalg.svd(jacobian / norms, full_matrices=False)
    inverse = (rotation.T / np.maximum(singular, 1e-12) ** 2) @ rotation
    return inverse / np.outer(norms, norms), inverse.diagonal()


def variance(residuals: Array, free: int) -> float:
    """The variance of each real residual, raised when neighbours move together.

    Residuals that follow a smooth curve do not average out, and count as fewer points.
    """
    total = float(np.vdot(residuals, residuals).real)
    plain = total / (2 * residuals.size - free)
    likeness = np.vdot(residuals[:-1], residuals[1:]).real / (total + 1e-300)
    if likeness < 3 / math.sqrt(2 * residuals.size):
        return plain
    return float(plain * min((1 + likeness) / (1 - likeness), residuals.size))


def spikes(residuals: Array) -> Array:
    """Which points stand out from the rest by more than noise does once in a million."""
    sizes = abs(residuals)
    return sizes > 4.5 * max(float(np.median(sizes)), _CALIBRATION / 10)


def noise_level(residuals: Array) -> float:
    """The RMS of the part of the residuals that changes from point to point."""
    if residuals.size < 5:
        return 0.0
    # Second differences take out what is smooth. For Rayleigh noise, median² = ln 2 · mean square.
    return float(np.median(abs(np.diff(residuals, 2)))) / math.sqrt(6 * math.log(2))


def shorts_the_loop(problem: Problem, values: Values) -> bool:
    """Whether the fit has hidden the loop behind C_T, to follow the data with the zone alone."""
    shunt = 2 * np.pi * problem.f * abs(values["ct"])
    swamped = np.median(shunt / abs(problem.bare_admittance(values))) > 100
    return bool(swamped and "ct" in problem.free and abs(values["ct"]) > 100 * problem.scales["ct"])


def mismatch(residuals: Array, s: Array, *, shorted: bool) -> str | None:
    """Say so if the model does not describe the reflections `s` at the antenna's terminals."""
    rms = rms_of(residuals)
    noise = noise_level(residuals)
    # Near the rim of the Smith chart a small error in S11 is a large one in Z; allow 4 % there.
    allowed = np.clip(0.04 * rms_of(1 - s * s) / 2, 0.003, 0.025)
    close = rms < 0.1 and (rms < 1.5 * noise or rms**2 - noise**2 < allowed**2)
    if close and not shorted:
        return None
    causes = (
        "a tuning capacitor, a coupling loop, an uncalibrated cable (free the delay), radius taken "
        "for diameter, nearby ground or metal, or a loop that is not one circular turn"
    )
    if rms_of(residuals[~spikes(residuals)]) < max(allowed, 1.5 * noise) < rms:
        causes = "spikes such as broadcast pickup (fit with --robust), " + causes
    sign = "it fits only with the loop shorted by C_T" if close else f"S11 is off by {rms:.2g} rms"
    return f"the model does not describe the data: {sign}. Likely causes: {causes}"


def undetermined(problem: Problem, values: Values, jacobian: Array, spread: float) -> list[str]:
    """Name the parameters that the sweep cannot separate, or does not feel."""
    free = problem.free
    inverse, inflation = inverse_normal(jacobian)
    # An error matters when it is above a tenth of the value, and above these.
    slight = {"lt": problem.scales["lt"] / 2, "ct": problem.scales["ct"] / 10, "rt": 0.5}
    slight |= {"delay": 2e-11}
    limits = {name: max(abs(values[name]) / 10, slight.get(name, 0)) for name in free}
    limits |= {"radius": values["radius"] / 100, "conductivity": values["conductivity"] / 3}
    sigmas = np.sqrt(inverse.diagonal())
    errors = sigmas * max(spread, _CALIBRATION) * [problem.scales[name] for name in free]
    correlation = abs(inverse / np.outer(sigmas, sigmas)) - np.eye(len(free))
    tangled: set[int] = set()
    faint = []
    for i, name in enumerate(free):
        loose = errors[i] > limits[name]
        if inflation[i] > (25 if loose else 1e4):
            tangled |= {i, int(correlation[i].argmax())}
        elif loose:
            faint.append(name)
    findings = []
    wider = f"measure past the first resonances, to {engineering(problem.f_wanted, 'Hz', 2)}"
    if tangled:
        *others, last = (free[i] for i in sorted(tangled))
        names = f"{', '.join(others)} and {last}"
        advice = (
            f"{wider}, or fix"
            if problem.f.max() < problem.f_wanted
            else "measure a wider band, or fix"
        )
        findings.append(f"the data cannot separate {names}; {advice} one of them at a known value")
    if faint:
        findings.append(
            f"the data hardly depends on {' and '.join(faint)}; leave it fixed, "
            "or measure a wider band with less noise"
        )
    return findings


def implausible(antenna: Antenna, given: Antenna, free: tuple[str, ...]) -> list[str]:
    """Name fitted values that no feed has, and so stand in for something else."""
    loop, findings = antenna.loop, []
    share = antenna.lt / float(loop.inductance(0))
    if "lt" in free and (share < -0.15 or (share > 0.25 and antenna.lt > 50e-9)):
        findings.append(
            f"L_T is {100 * share:.0f} % of the loop's own inductance, too much for a feed; "
            "check for radius taken for diameter, more than one turn, or a cable"
        )
    own = float(loop.capacitance(1))
    if "ct" in free and (antenna.ct < -5 * own or antenna.ct > max(10 * own, 10e-12)):
        findings.append(
            f"C_T of {engineering(antenna.ct, 'F')} is too much for a feed; "
            "check for a tuning capacitor, a cable, or a wrong radius"
        )
    if abs(math.log(loop.radius / given.loop.radius)) > 0.2:
        findings.append(
            f"the fitted radius is {loop.radius / given.loop.radius:.2f} times the one given; "
            "check for radius taken for diameter"
        )
    return findings
