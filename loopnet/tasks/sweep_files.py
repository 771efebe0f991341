"""The .s1p and .csv files of an antenna's sweep, which `impedance` and `export` both write."""

from collections.abc import Callable, Iterator

from loopnet.base.arrays import Array
from loopnet.base.networks import reflection
from loopnet.base.notices import warn
from loopnet.io.files import Content
from loopnet.model.antenna import Antenna, resistances

POINTS = 1001


def sweep_columns(antenna: Antenna, f: Array) -> dict[str, Array]:
    z = antenna.impedance(f)
    radiation, loss = resistances(antenna, f)
    if (loss < 0).any():
        warn("the loss resistance is negative in this band, so the efficiency means nothing there")
    return {
        "frequency": f,
        "resistance": z.real,
        "reactance": z.imag,
        "radiation_resistance": radiation,
        "loss_resistance": loss,
        "efficiency": radiation / (radiation + loss),
        "unloaded_q": antenna.unloaded_q(f),
    }


def sweep_makers(
    antenna: Antenna, f: Array, z0: float, columns: Callable[[], dict[str, Array]]
) -> dict[str, Callable[[str], Content]]:
    def s1p(_: str) -> Iterator[str]:
        from loopnet.io.sweeps import touchstone

        return touchstone(
            "computed from theory", antenna, f, reflection(antenna.impedance(f), z0), z0
        )

    def csv(_: str) -> Iterator[str]:
        from loopnet.io.sweeps import csv

        units = ["_hz", "_ohm", "_ohm", "_ohm", "_ohm", "", ""]
        return csv(
            {
                name + unit: values
                for (name, values), unit in zip(columns().items(), units, strict=True)
            }
        )

    return {"s1p": s1p, "csv": csv}
