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
    _source: str | None = field(repr=False)  # None for a fit to theory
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

    def _record(self) -> dict[str, Any]:
        """The fit as a model file keeps it."""
        return {
            "source": self._source,
            "f_min": self.f_min,
            "f_max": self.f_max,
            "points": int(self._comparison.used.sum()),
            "rms_error": self.rms_error,
            "max_error": self.max_error,
            "verdict": self.verdict,
            "delay": self.delay,
            "line_loss": self.line_loss,
            "parameters": {name: vars(each).copy() for name, each in self.parameters.items()},
        }
