"""E and H at any distance from a line current and its charge.

With g = exp(−jkR)/(4πR), and R running from the wire to the point,

    H = ∮ I·t × R·(1 + jkR)·g/R² ds,    E = −jη·∮ [k·I·t·g − I′·R·(1 + jkR)·g/(k·R²)] ds.

A panel is halved, for each point on its own, until it is shorter than its distance from that point.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loopnet.base.arrays import Array, blocks
from loopnet.theory.panels import Panels, distances, gauss

_NEAR = 3.0  # half-lengths from a panel's middle, beyond which its own nodes will do
_BLOCK = 2**15  # pairs of a point and a node at a time
_NEAR_POINTS = 2048  # at a time


class NearField(NamedTuple):
    """E/η and H in A/m at each point, and its distance in m from the centre line.

    The distance is never too small, and is right to 1 % for a point that is close.
    """

    electric: Array
    magnetic: Array
    distance: Array


@dataclass(frozen=True, eq=False)
class LineCurrent:
    """The `current` in A, and its `slope` along the wire in A/m, at the nodes of `panels`."""

    panels: Panels
    current: Array
    slope: Array

    def fields(self, k: float, points: Array, closest: float) -> NearField:
        """The fields at `points`; they mean nothing within `closest` of the centre line."""
        panels = self.panels
        electric, magnetic = np.zeros((2, len(points), 3), complex)
        total = NearField(electric, magnetic, np.full(len(points), np.inf))
        middles = panels.path.locate(panels.start + panels.half)[0]
        for at in blocks(len(points), _NEAR_POINTS):
            own = NearField(*(part[at] for part in total))
            is_near = distances(points[at], middles) < _NEAR * panels.half
            self._add_far(own, k, points[at], is_near, closest)
            self._add_near(own, k, points[at], is_near, closest)
        return total

    def _add_far(
        self, total: NearField, k: float, points: Array, is_near: Array, closest: float
    ) -> None:
        panels = self.panels
        # From the wire's own origin, the products below lose no digits however far away that is.
        points, nodes = points - panels.path.origin, panels.position - panels.path.origin
        elements = (self.current * panels.weights)[:, None] * panels.tangent
        charges = (self.slope * panels.weights)[:, None]
        sources = np.hstack([elements, np.cross(elements, nodes), charges * nodes, charges])
        for at in blocks(len(points), _BLOCK // len(nodes)):
            r = distances(points[at], nodes)
            total.distance[at] = r.min(axis=1)
            plain, steep = _kernels(k, np.maximum(r, closest / 2))
            is_far = ~is_near[at].repeat(panels.order, axis=1)
            sums = steep * is_far @ sources
            total.magnetic[at] = np.cross(sums[:, :3], points[at]) - sums[:, 3:6]
            from_charge = sums[:, 9:] * points[at] - sums[:, 6:9]
            total.electric[at] = -1j * (k * (plain * is_far @ elements) - from_charge / k)

    def _add_near(
        self, total: NearField, k: float, points: Array, is_near: Array, closest: float
    ) -> None:
        panels = self.panels
        nodes, weights, to_polynomial = gauss(panels.order)
        values = np.stack([self.current, self.slope], axis=1).reshape(-1, panels.order, 2)
        polynomials = to_polynomial @ values
        point, panel = np.nonzero(is_near)
        middle, half = np.zeros(point.size), 1.0  # each piece, where its panel runs from −1 to 1

        def locate(panel: Array, u: Array) -> tuple[Array, Array]:
            return panels.path.locate(
                panels.start[panel, None] + panels.half[panel, None] * (1 + u)
            )

        while point.size:
            half /= 2
            point, panel = np.tile(point, 2), np.tile(panel, 2)
            middle = np.append(middle - half, middle + half)
            away = np.linalg.norm(points[point] - locate(panel, middle[:, None])[0][:, 0], axis=1)
            is_done = np.maximum(away, closest) >= _NEAR * half * panels.half[panel]
            which, owner = point[is_done], panel[is_done]
            u = middle[is_done, None] + half * nodes
            position, tangent = locate(owner, u)
            sampled = np.polynomial.polynomial.polyvander(u, panels.order - 1) @ polynomials[owner]
            sampled *= (half * panels.half[owner, None] * weights)[:, :, None]
            apart = points[which, None] - position
            r = np.linalg.norm(apart, axis=2, keepdims=True)
            plain, steep = _kernels(k, np.maximum(r, closest / 2))
            elements = sampled[:, :, :1] * tangent
            electric = k * plain * elements - sampled[:, :, 1:] * steep * apart / k
            np.add.at(total.electric, which, -1j * electric.sum(axis=1))
            np.add.at(total.magnetic, which, (steep * np.cross(elements, apart)).sum(axis=1))
            np.minimum.at(total.distance, which, r.min(axis=(1, 2)))
            point, panel, middle = point[~is_done], panel[~is_done], middle[~is_done]


def _kernels(k: float, r: Array) -> tuple[Array, Array]:
    """g, and (1 + jkR)·g/R²."""
    phase = -1j * k * r
    plain = np.exp(phase) / (4 * np.pi * r)
    return plain, plain * (1 - phase) / (r * r)
