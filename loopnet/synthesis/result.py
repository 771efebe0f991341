"""A synthesised circuit, with the band it was made for and its measured error."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from numpy.typing import ArrayLike

from loopnet.base import checks
from loopnet.base.arrays import Array
from loopnet.base.constants import SLACK
from loopnet.base.networks import one_port
from loopnet.base.notices import warn
from loopnet.base.units import span
from loopnet.circuit.dialects import check_name, write
from loopnet.circuit.netlist import Netlist
from loopnet.circuit.parts import Branch
from loopnet.model.antenna import Antenna
from loopnet.synthesis.header import header

if TYPE_CHECKING:
    import skrf


class Design(NamedTuple):
    """What a Circuit holds for the rest of loopnet."""

    netlist: Netlist
    frequencies: Array  # in Hz, where the error was measured


@dataclass(frozen=True, eq=False)
class Circuit:
    """A two-pin circuit that stands for an antenna. `loopnet.synthesize` makes one.

    Attributes
    ----------
    antenna : Antenna
    f_min, f_max : float
        The band in Hz.
    tolerance : float
        The error aimed at.
    max_error : float
        The largest |Z_circuit/Z − 1| or |R_circuit/R − 1| measured over the band.
    """

    antenna: Antenna
    f_min: float
    f_max: float
    tolerance: float
    max_error: float
    _design: Design = field(repr=False)

    @property
    def elements(self) -> list[Branch]:
        """Each element, with its `name`, `kind` ("R", "L" or "C"), `nodes` and SI `value`."""
        return list(self._design.netlist.branches)

    @property
    def passive(self) -> bool:
        """Whether every element is positive."""
        return self._design.netlist.passive

    def impedance(self, f: ArrayLike) -> Array:
        """The circuit's impedance in Ω at frequencies `f` in Hz."""
        f = checks.frequencies(f)
        if (f * SLACK < self.f_min).any() or (f > self.f_max * SLACK).any():
            warn(f"the circuit holds for {span(self.f_min, self.f_max)}; outside, it may be wrong")
        return self._design.netlist.impedance(f)[..., 0, 0][()]

    def to_network(self, f: ArrayLike, z0: float = 50.0) -> skrf.Network:
        """The circuit as a scikit-rf one-port with reference impedance `z0`."""
        return one_port(f, self.impedance(f), z0, "loop")

    def to_spice(self, name: str = "loop", dialect: str = "spice") -> str:
        """A subcircuit `name` with pins p and n; `dialect` is "spice", "ltspice" or "spectre"."""
        netlist = replace(self._design.netlist, name=check_name(name))
        return write(netlist, header(self, name, dialect), dialect)


def design_of(circuit: Circuit) -> Design:
    return circuit._design  # noqa: SLF001
