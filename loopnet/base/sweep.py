"""Frequencies or angles, as typed."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from loopnet.base import units

if TYPE_CHECKING:
    from loopnet.base.arrays import Array


class Sweep(NamedTuple):
    """A value or a range of values, as typed."""

    start: float
    stop: float
    points: int | None = None
    logarithmic: bool = False

    @property
    def is_single(self) -> bool:
        return self.start == self.stop

    @property
    def band(self) -> tuple[float, float]:
        return self.start, self.stop

    def values(self, default_points: int) -> Array:
        import numpy as np

        spacing = np.geomspace if self.logarithmic else np.linspace
        return np.unique(spacing(self.start, self.stop, self.points or default_points))

    def text(self) -> str:
        ends = dict.fromkeys(units.exact(end, "Hz") for end in self.band)
        return ":".join(
            [*ends, *[str(self.points)] * bool(self.points), *["log"] * self.logarithmic]
        )
