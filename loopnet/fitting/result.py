"""What a fit gives back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from loopnet.base.arrays import Array
from loopnet.model.antenna import Antenna

UNITS = {
    "lt": "H",
    "ct": "F",
    "rt": "ohm",
    "radius": "m",
    "wire_diameter": "m",
    "conductivity": "S/m",
    "delay": "s",
}


@dataclass(frozen=True)
class Parameter:
    """A fitted `value` in SI units, and its standard error, or None where there is none."""

    value: float
    stderr: float | None


class Comparison(NamedTuple):
    """Data and model as reflections at the antenna's terminals, the feed line taken off."""

    f: Array
    z0: float
    data: Array
    model: Array
    errors: Array
    used: Array  # False where a robust fit left the point out
    source: str | None  # None for a fit to theory


@dataclass(frozen=True, eq=False)
class FitResult:
    """The outcome of `loopnet.fit`.

    Attributes
    ----------
    antenna : Antenna
        The fitted antenna, without the feed line.
    parameters : dict of str to Parameter
        Each free parameter's `value` and `stderr`.
    correlations : dict of (str, str) to float
        For each pair of free parameters, in both orders. Empty for a fit to theory.
    rms_error, max_error : float
        Of |S11 − S11_model| for a measurement, and of ρ_Y for a fit to theory.
    verdict : str
        "good"; "doubtful" when the curves agree but the values should not be relied on; or
        "mismatch" when the model does not describe the data.
    warnings : tuple of str
        The reasons for the verdict.
    f_min, f_max : float
        The band that was fitted, in Hz.
    delay, line_loss : float
        The feed line that was taken off: one way in s, and one way in dB at 100 MHz.
    """

    antenna: Antenna
    parameters: dict[str, Parameter]
    correlations: dict[tuple[str, str], float]
    verdict: str
    warnings: tuple[str, ...]
    delay: float
    line_loss: float
    _comparison: Comparison = field(repr=False)

    @property
    def rms_error(self) -> float:
        return float((self._comparison.errors[self._comparison.used] ** 2).mean() ** 0.5)

    @property
    def max_error(self) -> float:
        return float(self._comparison.errors[self._comparison.used].max())

    @property
    def f_min(self) -> float:
        return float(self._comparison.f.min())

    @property
    def f_max(self) -> float:
        return float(self._comparison.f.max())


def comparison_of(result: FitResult) -> Comparison:
    """The data and the model, point by point."""
    return result._comparison  # noqa: SLF001  # this module's own


def record_of(result: FitResult) -> dict[str, Any]:
    """The fit as a model file keeps it."""
    seen = comparison_of(result)
    return {
        "source": seen.source,
        "f_min": result.f_min,
        "f_max": result.f_max,
        "points": int(seen.used.sum()),
        "rms_error": result.rms_error,
        "max_error": result.max_error,
        "verdict": result.verdict,
        "delay": result.delay,
        "line_loss": result.line_loss,
        "parameters": {
            name: {"value": each.value, "stderr": each.stderr}
            for name, each in result.parameters.items()
        },
    }
