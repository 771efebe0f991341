"""Closed wires in space, with ports and loads in their gaps, and perhaps a ground."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from loopnet.base import networks
from loopnet.base.arrays import Array
from loopnet.base.constants import MAX_LOADS, MAX_PORTS, MAX_WIRES
from loopnet.base.errors import InputError
from loopnet.base.notices import quiet
from loopnet.base.views import Facts, Viewable
from loopnet.model import clearances, solver
from loopnet.model.antenna import Antenna, check_efficiency
from loopnet.model.currents import wire_current
from loopnet.model.keys import Part, part_from
from loopnet.model.layout import Layout
from loopnet.model.part_text import part_facts
from loopnet.model.parts import Ground, Load, Port, ground_named, settle
from loopnet.model.response import Response
from loopnet.model.wire import Wire
from loopnet.model.wording import medium_facts

if TYPE_CHECKING:
    import skrf


@dataclass(frozen=True)
class Assembly(Viewable):
    """Wires that couple through the paper's modes, seen at their ports.

    What is one number for each frequency, such as the efficiency, is that of port 1 with the
    other ports open.

    Parameters
    ----------
    wires, ports, loads : sequences of Wire, Port and Load
        Each may also be a dict of its keys.
    ground : Ground or str, optional
        What lies below z = 0. Text is a kind, such as "perfect" or "average".
    eps_r, mu_r : float
        Of the lossless medium around the wires, where there is no ground.

    Examples
    --------
    A magnetic loop with its capacitor and its coupling loop:

    >>> loop = Assembly(
    ...     wires=[
    ...         Wire("main", "0.5m", "22mm", "copper"),
    ...         Wire("feed", "0.1m", "6mm", "copper", center=(-0.37, 0, 0)),
    ...     ],
    ...     ports=[Port("feed")],
    ...     loads=[Load("tune", "main", c="47pF", r=0.1)],
    ... )
    >>> print(f"{loop.efficiency(14.3e6):.0%}")
    43%
    """

    wires: Sequence[Wire]
    ports: Sequence[Port]
    loads: Sequence[Load] = ()
    ground: Ground | None = None
    eps_r: float = 1.0
    mu_r: float = 1.0
    _solver: solver.Solver = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        wires = _parts(Wire, self.wires, 1, MAX_WIRES)
        ports = _parts(Port, self.ports, 1, MAX_PORTS)
        loads = _parts(Load, self.loads, 0, MAX_LOADS)
        ground = ground_named(self.ground) if isinstance(self.ground, str) else self.ground
        ground = None if ground is None else part_from(Ground, ground, "the ground")
        for key in ("eps_r", "mu_r"):
            settle(self, key, 1e-3, 1e6)
        if ground is not None and (self.eps_r, self.mu_r) != (1, 1):
            raise InputError("above a ground the medium is air; leave out `eps_r` and `mu_r`")
        clearances.check_names(wires, ports, loads)
        numbers = {wire.name: i for i, wire in enumerate(wires)}
        parts: list[Port | Load] = [*ports, *loads]
        gaps = tuple((numbers[part.wire], part.angle) for part in parts)
        layout = Layout(wires, gaps, ground, self.eps_r, self.mu_r)
        clearances.check_size(layout)
        clearances.check_gaps(wires, ports, loads)
        clearances.check_wires(wires, over_ground=ground is not None)
        settled = {"wires": wires, "ports": ports, "loads": loads, "ground": ground}
        for key, value in (settled | {"_solver": solver.Solver(layout, ports, loads)}).items():
            object.__setattr__(self, key, value)

    def _facts(self) -> Facts:
        facts = part_facts(self.wires, self.ports, self.loads, self.ground)
        return facts + medium_facts(self.eps_r, self.mu_r)

    def impedance(self, f: ArrayLike) -> Array:
        """Z in Ω at frequencies `f` in Hz, shaped like `f`; several ports add two axes."""
        shape, response = self._solve(f)
        count = len(self.ports)
        return response.z.reshape(shape if count == 1 else (*shape, count, count))[()]

    def admittance(self, f: ArrayLike) -> Array:
        """The inverse of `impedance`, in S."""
        z = self.impedance(f)
        return 1 / z if len(self.ports) == 1 else np.linalg.inv(z)

    def to_network(self, f: ArrayLike, z0: float = 50.0) -> skrf.Network:
        """The ports as a scikit-rf Network with reference impedance `z0`."""
        return networks.n_port(f, self._solve(f)[1].z, z0, "loop")

    def radiation_resistance(self, f: ArrayLike) -> Array:
        """The part of the resistance that radiates, in Ω; over a ground, to the sky."""
        shape, response = self._solve(f)
        return response.share("radiation").reshape(shape)[()]

    def loss_resistance(self, f: ArrayLike) -> Array:
        """The part of the resistance that heats the wires, the loads and the ground, in Ω."""
        shape, response = self._solve(f)
        return response.loss.reshape(shape)[()]

    def efficiency(self, f: ArrayLike) -> Array:
        """Radiated power over the power accepted at the terminals."""
        shape, response = self._solve(f)
        check_efficiency(response.share("radiation"), response.loss)
        return response.efficiency.reshape(shape)[()]

    def unloaded_q(self, f: ArrayLike) -> Array:
        """ω·|dZ/dω + j|X|/ω|/(2R). At a tuned loop's resonance this is the loop's own Q."""
        shape, response = self._solve(f, slope=True)
        return response.unloaded_q.reshape(shape)[()]

    def resonances(
        self, f_min: float | None = None, f_max: float | None = None
    ) -> list[tuple[float, str]]:
        """Each frequency in the band at which X is zero, with its kind: "series" or "parallel".

        A tuned loop that is coupled too loosely to bring X to zero has the kind "coupled".
        """
        band = self._solver.band(f_min, f_max)
        self._solver.check(band)
        return self._solver.resonances(*band)

    def current(
        self, psi: ArrayLike, f: ArrayLike, form: str | None = None, *, wire: str | None = None
    ) -> Array:
        """The current in A at angle `psi` in rad of a `wire`, for 1 V at port 1.

        `psi` and `f` broadcast, `form` is as in `Antenna.current`, and `wire` defaults to the
        first. Inside a gap, the result is the current at its edge.
        """
        return wire_current(self._solver, psi, f, form, wire)

    def exposed(self) -> Assembly:
        """The same wires with each load taken out and its gap made a port, after the others."""
        if (count := len(self.ports) + len(self.loads)) > MAX_PORTS:
            raise InputError(
                f"exposing the loads makes {count} ports, and the limit is {MAX_PORTS}; "
                "leave them in place"
            )
        ports = [*self.ports, *(Port(load.wire, load.angle) for load in self.loads)]
        with quiet():
            return Assembly(self.wires, ports, (), self.ground, self.eps_r, self.mu_r)

    def _solve(self, f: ArrayLike, *, slope: bool = False) -> tuple[tuple[int, ...], Response]:
        f = self._solver.check(f)
        return f.shape, self._solver.solve(f.ravel(), slope=slope)


Model = Antenna | Assembly


def solver_of(model: Model) -> solver.Solver:
    """What solves a model of either kind."""
    if isinstance(model, Antenna):
        return solver.for_antenna(model)
    return model._solver  # noqa: SLF001


def as_assembly(model: Model) -> Assembly:
    """The model as an assembly; an antenna lies in the xy plane, with its gap on the x axis."""
    if isinstance(model, Assembly):
        return model
    found = solver_of(model)
    with quiet():
        return Assembly(
            found.layout.wires, found.ports, (), None, model.loop.eps_r, model.loop.mu_r
        )


def as_antenna(model: Model) -> Antenna | None:
    """The model as an Antenna, if it is one bare circle with one port."""
    return solver_of(model).antenna


def check_model(model: object, caller: str) -> None:
    if not isinstance(model, Antenna | Assembly):
        raise InputError(f"{caller} needs an Antenna or an Assembly; wrap a Loop as Antenna(loop)")


def _parts(kind: type[Part], values: object, least: int, most: int) -> tuple[Part, ...]:
    word = kind.__name__.lower()
    values = [values] if isinstance(values, kind) else [] if values is None else values
    if not isinstance(values, list | tuple):
        raise InputError(f"{word}s is {values!r:.40}; give a list")
    if not least <= len(values) <= most:
        raise InputError(f"there are {len(values):,} {word}s; give from {least} to {most}")
    return tuple(part_from(kind, value, f"{word} {i}") for i, value in enumerate(values, 1))
