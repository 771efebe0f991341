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


def closed_form(samples: Samples, tolerance: float) -> Node:
    """A ladder in which each approximation costs a small part of `tolerance`."""
    allowed = tolerance / 10
    root = Node([0.0, 0.0, 0.0])
    rest = samples.y
    for n, z in samples.radiating(allowed).items():
        if arm := _arm(samples, z, _spherical_cells(samples, n, z, allowed), n, allowed):
            root.children.append(arm)
            rest = rest - 1 / z
    # The modes that do not radiate fold into one arm, which rids the circuit of negative 𝔏_n.
    # With few terms there may be none, and then only rounding is left.
    is_needed = rest.imag[0] > 0 and np.median(abs(rest / samples.y)) > _ROUNDING and rest.all()
    if is_needed and (arm := _arm(samples, 1 / rest, [], None, allowed)):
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
    return [Node([0.0, 0.0, 1.0]), Node([0.0, 1.0, 0.0])][: 1 if mode == 0 else 2]


def skin_cells(samples: Samples, per_decade: float) -> list[Node]:
    """Parallel RL cells with corners spread over the band and a little beyond."""
    if not samples.target.dc_resistance:
        return []
    low, high = samples.target.low / 100, samples.target.high * 100
    corners = np.geomspace(low, high, math.ceil(per_decade * math.log10(high / low)))
    return [Node([1.0, 0.0, corner]) for corner in corners.tolist()]


def _arm(
    samples: Samples, z: Array, cells: list[Node], mode: int | None, allowed: float
) -> Node | None:
    top = samples.target.high
    tanks = top + np.geomspace(0.08 * top, 30 * max(top, 1), 32)
    cells = [*plain_cells(mode), *cells, *skin_cells(samples, per_decade=5)]
    cells += [Node([0.0, 1 / tank, tank]) for tank in tanks.tolist()]
    shapes = np.array([1 / cell.value(1j * samples.x) for cell in cells])
    weights, residuals = weigh(samples, z, shapes, mode)
    # Least squares spends every cell it is given, so take back those that buy nothing.
    limit = max(allowed, 1.05 * abs(residuals).max())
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
    for order in range(max(n, 1), n + 40):
        # No weight of a cell exceeds 5, and all beyond the first few are below 2.
        exact = 1 / _cell(order, n, 2 * math.ceil(samples.target.high) + 20).value(p)
        if (
            cells
            and order > samples.target.high
            and samples.effect(5 * exact.real / z**2) < allowed
        ):
            break
        for depth in range(1, 2 * math.ceil(samples.target.high) + 20):
            cell = _cell(order, n, depth)
            if samples.effect(2 * (1 / cell.value(p) - exact) / z**2) < allowed:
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
            cell.k[CONSTANT] = 0.1 * allowed / samples.effect(voltage**2)
