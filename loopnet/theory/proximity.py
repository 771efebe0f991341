"""What close turns do to each other, from the two-dimensional field of a row of round wires.

Each wire has a line current and a series of multipoles, which answer the field of the others. Wire
of radius b reflects multipole m by I_(m+1)(γb)/I_(m−1)(γb): not at all at DC, and wholly in strong
skin effect. The result is a matrix P between the turns. It adds jωμ·P/2π to their impedance per
metre, and, with whole reflection, P/2πε to their elastance per metre.
"""

import math

import numpy as np

from loopnet.base.arrays import Array
from loopnet.theory.bessel import i_ratios

_MOST_ORDERS = 24
_E_FOLDINGS = 6  # of the multipoles' strength; their effect falls twice as fast


def row_matrices(turns: int, pitch: float, depths: Array) -> Array:
    """P for each of `depths`, which is |γ|·b and may be infinite; `pitch` is in wire diameters."""
    orders = min(math.ceil(_E_FOLDINGS / math.acosh(pitch)), _MOST_ORDERS)
    m = np.arange(1, orders + 1)
    apart = 2.0 * pitch * np.subtract.outer(np.arange(turns), np.arange(turns))
    nearness = np.divide(1, apart, out=np.zeros_like(apart), where=apart != 0)
    # By the wire that feels it, its order, the wire that makes it, and that one's order.
    felt = (-nearness[:, None, :]) ** m[:, None]
    made = nearness[:, :, None] ** m
    binomials = np.array([[math.comb(i + j - 1, i) for j in m] for i in m], float)
    mutual = felt[:, :, :, None] * made[:, None] * binomials[:, None, :]
    mutual = mutual.reshape(turns * orders, -1)
    of_currents = (felt / m[:, None]).reshape(-1, turns)
    reflections = np.ones((depths.size, orders), complex)
    finite = np.isfinite(depths)
    if finite.any():
        ratios = i_ratios(depths[finite] * np.exp(0.25j * np.pi), orders + 1)
        reflections[finite] = (ratios[1:] * ratios[:-1]).T
    multipoles = [
        np.linalg.solve(mutual + np.diag(1 / np.tile(each, turns)), -of_currents)
        for each in reflections
    ]
    return made.reshape(turns, -1) @ np.array(multipoles)
