"""Models beside their likes in nec2c, and what nec2c says that those receive and radiate."""

import re
from typing import NamedTuple

import numpy as np

from loopnet import Antenna, Assembly, Ground, Load, Loop, Port, Wire

import nec

C0, ETA = 299_792_458.0, 376.730313412
RADIUS, THICKNESS = 0.3, 0.002
X, Y, Z = np.eye(3)


def at_ka(ka):
    return np.asarray(ka) * C0 / (2 * np.pi * RADIUS)


class Scene(NamedTuple):
    """`port` is a wire's tag and a segment's number."""

    model: Antenna | Assembly
    wires: list
    port: tuple[int, int] = (1, 1)
    cards: tuple[str, ...] = ()

    def report(self, f, cards):
        end = "GE 0" if getattr(self.model, "ground", None) is None else "GE 1"
        tuning = f"FR 0 1 0 0 {f / 1e6:.10g} 0"
        return nec.report(self.wires, ["EK", *self.cards, tuning, *cards], end)

    def voltages(self, f, waves, load):
        """Across the load, for each (theta, phi, polarization) in degrees; phase 0 at (0, 0, 0)."""
        place = "{0} {1} {1}".format(*self.port)
        cards = [f"LD 4 {place} {load:g} 0", f"PT 0 {place}"]
        for theta, phi, polarization in waves:
            cards += [f"EX 1 1 1 0 {theta} {phi} {90 if polarization == 'phi' else 0}", "XQ"]
        # nec2c forgets earlier loads unless their cards stand together.
        loads = [card for card in self.cards if card.startswith("LD")]
        text = self.report(f, [*loads, *cards])
        rows = [_rows(part, 10)[0] for part in text.split("CURRENTS AND LOCATION")[1:]]
        # The wave pushes this current out of the port's second pin.
        return np.array([-load * complex(*row[6:8]) for row in rows])

    def driven(self, f, cards):
        return self.report(f, ["PT -1", "EX 0 {} {} 0 1 0".format(*self.port), *cards])

    def gains(self, f, thetas, phis):
        """Rows of theta and phi in degrees, and of the theta, phi and total gains in dBi."""
        steps = f"{thetas.start} {phis.start} {thetas.step} {phis.step}"
        text = self.driven(f, [f"RP 0 {len(thetas)} {len(phis)} 1000 {steps}"])
        return _rows(text.split("RADIATION PATTERNS")[1], 5)[: len(thetas) * len(phis)].T

    def fields(self, f, points):
        """E and H at each point for 1 W, RMS, with the port's current at phase zero."""
        places = ["0 1 1 1 {:.6f} {:.6f} {:.6f} 0 0 0".format(*point) for point in points]
        text = self.driven(f, [f"{kind} {place}" for place in places for kind in ("NE", "NH")])
        current = complex(*_rows(text.split("ANTENNA INPUT PARAMETERS")[1], 11)[0, 4:6])
        scale = abs(current) / current / np.sqrt(current.real)
        rows = [
            np.array([_rows(part, 9)[0] for part in text.split(f"NEAR {kind} FIELDS")[1:]])
            for kind in ("ELECTRIC", "MAGNETIC")
        ]
        return [scale * row[:, 3::2] * np.exp(1j * np.radians(row[:, 4::2])) for row in rows]


def _rows(text, count):
    """The first `count` numbers of each line that starts with so many."""
    found = re.findall(rf"^(?: +-?\d[\d.E+-]*){{{count}}}", text, re.MULTILINE)
    return np.array([line.split() for line in found], float)


def _ring(center=(0, 0, 0), x=X, y=Y, radius=RADIUS, segments=96):
    return nec.ring(radius, segments, np.array(center), x, y), THICKNESS


def _wire(name="main", **keys):
    return Wire(name, **{"radius": RADIUS, "wire_diameter": THICKNESS} | keys)


def _over(ground, card, *, flat=False):
    x, y, axis = (X, Y, Z) if flat else (-Z, -X, Y)
    wire = _wire(center=(0, 0, 0.8), axis=axis, start=x)
    model = Assembly([wire], [Port("main")], ground=ground)
    return Scene(model, [_ring((0, 0, 0.8), x, y, segments=72)], cards=(card,))


_SIDE = np.pi * RADIUS / 2
_SQUARE = _SIDE / 2 * np.array([(1, -1, 0), (1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)])
_TILT = np.array([0, 0.6, 0.8])
_ASIDE = (0.2, 0.1, 0.45)

FREE = {
    "circle": Scene(Antenna(Loop(RADIUS, THICKNESS)), [_ring(segments=144)]),
    "steel": Scene(Antenna(Loop(RADIUS, THICKNESS, 1.4e6)), [_ring()], cards=("LD 5 0 0 0 1.4e6",)),
    "square": Scene(
        Assembly([_wire(radius=_SIDE / 2, sides=4)], [Port("main")]),
        [(nec.divided(_SQUARE, _SIDE / 40.5), THICKNESS)],
        port=(1, 21),
    ),
    "loaded": Scene(
        Assembly([_wire()], [Port("main")], [Load("tune", "main", "120deg", r=20, c="100pF")]),
        [_ring()],
        cards=("LD 0 1 33 33 20 0 1e-10",),
    ),
    "two": Scene(
        Assembly(
            [_wire(), _wire("other", radius=0.2, center=_ASIDE, axis=np.cross(X, _TILT))],
            [Port("main")],
            [Load("end", "other", r=30)],
        ),
        [_ring(), _ring(_ASIDE, X, _TILT, radius=0.2, segments=64)],
        cards=("LD 4 2 1 1 30 0",),
    ),
}


def grounded(name):
    return {
        "perfect": lambda: _over("perfect", "GN 1"),
        "upright": lambda: _over(Ground(13, 0.005), "GN 2 0 0 0 13 0.005"),
        "flat": lambda: _over(Ground(13, 0.005), "GN 2 0 0 0 13 0.005", flat=True),
    }[name]()
