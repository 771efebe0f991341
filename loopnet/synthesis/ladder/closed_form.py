"""A passive ladder from the physics, with no nonlinear fitting.

The field of mode n is a sum of spherical waves, and each loads the wire with an exactly passive
cell: Chu's ladder for the outside of the sphere through the loop, in parallel with a lossless
ladder for the inside. With Riccati-Bessel functions Ĵ and Ĥ of order l, a TE cell is Ĵ·Ĥ and a TM
cell is Ĵ'·Ĥ'. What is left of z_n is lossless, or skin effect. Non-negative least squares gives
each cell its weight.
"""

import math

import numpy as np
from scipy.optimize import nnls

from loopnet.base.arrays import Array
from loopnet.synthesis.ladder.target import Samples
from loopnet.synthesis.ladder.tree import CONSTANT, Node, chain

_ROUNDING = 1e-14
_SHARE = 10  # each approximation may cost the tolerance over this
_NO_WORSE = 1.05  # a fit that is this much worse is as good, if it saves a cell
_TANKS = 32  # lossless cells on offer, which resonate above the band
_NEAREST_TANK, _FARTHEST_TANK = 0.08, 30  # their distance from the top of the band, over that top
_SKIN_REACH = 100  # the ratio by which the corners of skin cells go beyond each end of the band
_MOST_ORDERS = 40  # of spherical waves, for one mode
_HEAVIEST, _HEAVY = 5, 2  # no cell's weight exceeds the first; beyond the first few, the second
_BRIDGE_SHARE = 0.1  # of the allowed error, for each resistor that gives a path at DC


def closed_form(samples: Samples, tolerance: float) -> Node:
    """A ladder in which each approximation costs a small part of `tolerance`."""
    allowed = tolerance / _SHARE
    root = Node([0.0, 0.0, 0.0])
    rest = samples.y
    for n, z in samples.radiating(allowed).items():
        if arm := _arm(samples, z, _spherical_cells(samples, n, z, allowed), n, allowed):
            root.children.append(arm)
            rest = rest - 1 / z
    # The modes that do not radiate fold into one arm, which rids the circuit of negative 𝔏_n.
    # With few terms there may be none, and then only rounding is left.
    is_needed = rest.imag[0] > 0 and np.median(abs(rest / samples.y)) > _ROUNDING and rest.all()
    if is_needed and (arm := _arm(samples, 1 / rest, cells=[], mode=None, allowed=allowed)):
        root.children.append(arm)
    root.simplify()
    return root


def weigh(samples: Samples, z: Array, shapes: Array, mode: int | None) -> tuple[Array, Array]:
    """The non-negative weights with which `shapes` best make an arm `z`, and the residuals."""
    given = samples.target.dc_resistance if mode == 0 else 0
    columns, wanted = samples.rows(shapes / z**2), samples.rows((z - given) / z**2)
    norms = np.linalg.norm(columns, axis=1)
    try:
        weights = nnls((columns / norms[:, None]).T, wanted, maxiter=50 * len(norms))[0] / norms
    except RuntimeError:
        weights = np.zeros(len(norms))
    return weights, weights @ columns - wanted


def assemble(samples: Samples, cells: list[Node], weights: Array, mode: int | None) -> Node:
    """An arm of `cells` in series, each given as an admittance, with these impedance weights."""
    chosen = [cell.scaled(1 / w) for cell, w in zip(cells, weights.tolist(), strict=True) if w > 0]
    arm = Node([samples.target.dc_resistance if mode == 0 else 0.0, 0.0, 0.0], chosen, mode)
    arm.simplify()
    return arm


def plain_cells(mode: int | None) -> list[Node]:
    """An arm's series inductor and, but for mode 0, its series capacitor."""
    inductor, capacitor = Node([0.0, 0.0, 1.0]), Node([0.0, 1.0, 0.0])
    return [inductor] if mode == 0 else [inductor, capacitor]


def skin_cells(samples: Samples, per_decade: float) -> list[Node]:
    """Parallel RL cells with corners spread over the band and a little beyond."""
    if not samples.target.dc_resistance:
        return []
    low, high = samples.target.low / _SKIN_REACH, samples.target.high * _SKIN_REACH
    corners = np.geomspace(low, high, math.ceil(per_decade * math.log10(high / low)))
    return [Node([1.0, 0.0, corner]) for corner in corners.tolist()]


def _arm(
    samples: Samples, z: Array, cells: list[Node], mode: int | None, allowed: float
) -> Node | None:
    top = samples.target.high
    tanks = top + np.geomspace(_NEAREST_TANK * top, _FARTHEST_TANK * max(top, 1), _TANKS)
    cells = [*plain_cells(mode), *cells, *skin_cells(samples, per_decade=5)]
    cells += [Node([0.0, 1 / tank, tank]) for tank in tanks.tolist()]
    shapes = np.array([1 / cell.value(1j * samples.x) for cell in cells])
    weights, residuals = weigh(samples, z, shapes, mode)
    # Least squares spends every cell it is given, so take back those that buy nothing.
    limit = max(allowed, _NO_WORSE * abs(residuals).max())
    effects = weights * abs(samples.rows(shapes / z**2)).max(axis=1)
    for cell in np.argsort(effects)[np.count_nonzero(weights == 0) :]:
        others = np.setdiff1d(np.flatnonzero(weights), [cell])
        if cell < len(plain_cells(mode)) or not others.size:
            continue
        fewer, residuals = weigh(samples, z, shapes[others], mode)
        if abs(residuals).max() <= limit:
            weights[cell], weights[others] = 0, fewer
    if not weights.any():
        return None
    arm = assemble(samples, cells, weights, mode)
    _give_dc_paths(samples, arm, z, allowed)
    return arm


def _spherical_cells(samples: Samples, n: int, z: Array, allowed: float) -> list[Node]:
    """The cells of mode n whose radiation matters, each with as little inside as will do."""
    p = 1j * samples.x
    cells: list[Node] = []
    converged = 2 * math.ceil(samples.target.high) + 20  # a depth at which the inside is exact
    for order in range(max(n, 1), n + _MOST_ORDERS):
        exact = 1 / _cell(order, n, converged).value(p)
        is_fading = bool(cells) and order > samples.target.high
        if is_fading and samples.effect(_HEAVIEST * exact.real / z**2) < allowed:
            break
        for depth in range(1, converged):
            cell = _cell(order, n, depth)
            if samples.effect(_HEAVY * (1 / cell.value(p) - exact) / z**2) < allowed:
                break
        if n or order % 2:
            cells.append(cell)
    return cells


def _cell(order: int, n: int, depth: int) -> Node:
    """The admittance of the wave of this order, its inside cut after `depth` elements."""
    outside = chain([order, *range(2 * order - 1, 0, -2)], 1.0)
    inside = chain([order + 1, *range(2 * order + 3, 2 * (order + depth) + 1, 2)])
    if (order + n) % 2:
        return Node([0.0, 0.0, 2 * order + 1.0], outside.children + inside.children)
    return Node([0.0, 0.0, 0.0], [outside, inside])


def _give_dc_paths(samples: Samples, arm: Node, z: Array, allowed: float) -> None:
    """Bridge each TM cell with the least resistance that does no harm, so that no node floats."""
    for cell in arm.children:
        if cell.order_at_dc() == 1:
            voltage = 1 / (cell.value(1j * samples.x) * z)
            cell.k[CONSTANT] = _BRIDGE_SHARE * allowed / samples.effect(voltage**2)
