"""The centre lines of closed wires, and the distance between two of them.

A path is built about the z axis, starts on the x axis and runs counter-clockwise; `placed` then
puts it anywhere. Lengths are in m.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from loopnet.base.arrays import Array, distinct

_NEWTON_STEPS = 10
_LEAD_PIECES = 2  # before the winding, and after it
_CHORDS_PER_TURN = 16
_DISTANCE_PRECISION = 1e-4  # of the distance that is asked about


@dataclass(frozen=True)
class Arc:
    """Turns about the z axis that `rise`, or else move `inwards`, by so much in each."""

    radius: float
    turns: int = 1
    rise: float = 0.0
    inwards: float = 0.0

    @property
    def length(self) -> float:
        return float(self.along(np.array(2 * math.pi * self.turns)))

    def locate(self, s: Array) -> tuple[Array, Array]:
        """The position and the unit tangent at each distance `s` from the start."""
        shrink, climb = self.inwards / (2 * math.pi), self.rise / (2 * math.pi)
        angle = s * (2 * math.pi * self.turns / self.length)
        for _ in range(_NEWTON_STEPS if shrink else 0):
            angle -= (self.along(angle) - s) / np.hypot(self.radius - shrink * angle, shrink)
        r, cos, sin = self.radius - shrink * angle, np.cos(angle), np.sin(angle)
        position = np.stack([r * cos, r * sin, climb * (angle - math.pi * self.turns)], axis=-1)
        heading = [-shrink * cos - r * sin, r * cos - shrink * sin, np.full_like(r, climb)]
        speed = np.sqrt(r * r + shrink * shrink + climb * climb)
        return position, np.stack(heading, axis=-1) / speed[..., None]

    def along(self, angle: Array) -> Array:
        """The distance from the start at each angle about the axis."""
        c = self.inwards / (2 * math.pi)
        if not c:
            return angle * math.hypot(self.radius, self.rise / (2 * math.pi))
        r = np.stack([np.full_like(angle, self.radius), self.radius - c * angle])
        primitive = (r * np.hypot(r, c) + c * c * np.arcsinh(r / c)) / (2 * c)
        return primitive[0] - primitive[1]


@dataclass(frozen=True, eq=False)
class Path:
    """Straight pieces from corner to corner; but piece number `arc_at` is the `arc`, if any."""

    corners: Array
    turns: int = 1
    arc: Arc | None = None
    arc_at: int = 0
    origin: Array = field(default_factory=lambda: np.zeros(3))
    frame: Array = field(default_factory=lambda: np.eye(3))  # the local x, y and z, by row

    @cached_property
    def breaks(self) -> Array:
        """The distance along the path at which each piece starts, and then the whole length."""
        lengths = np.linalg.norm(np.diff(self.corners, axis=0), axis=1)
        if self.arc:
            lengths[self.arc_at] = self.arc.length
        return np.append(0, lengths.cumsum())

    @property
    def length(self) -> float:
        return float(self.breaks[-1])

    @cached_property
    def reach(self) -> float:
        """The radius of the sphere about `origin` that holds the path."""
        return float(np.linalg.norm(self.corners, axis=1).max())

    @property
    def is_circle(self) -> bool:
        return self.arc is not None and self.turns == 1

    def placed(self, origin: Array, frame: Array) -> Path:
        return replace(self, origin=origin, frame=frame)

    def locate(self, s: Array) -> tuple[Array, Array]:
        """The position and the unit tangent at each distance `s`, from 0 to the length."""
        if self.arc and self.is_circle:
            across = np.exp(1j * s / self.arc.radius)
            outwards, tangent = (
                each[..., None].view(float) @ self.frame[:2] for each in (across, 1j * across)
            )
            return self.origin + self.arc.radius * outwards, tangent
        piece = np.searchsorted(self.breaks[1:-1], s, side="right")
        beyond = s - self.breaks[piece]
        tangent = (np.diff(self.corners, axis=0) / np.diff(self.breaks)[:, None])[piece]
        position = self.corners[piece] + beyond[..., None] * tangent
        if self.arc:
            curved = piece == self.arc_at
            position[curved], tangent[curved] = self.arc.locate(beyond[curved])
        return self.origin + position @ self.frame, tangent @ self.frame

    def wound(self, turns: Array) -> Array:
        """The distance along a coil at which so many turns, whole or not, are done."""
        if self.arc:
            return self.breaks[self.arc_at] + self.arc.along(2 * math.pi * turns)
        winding = self.breaks[_LEAD_PIECES:-_LEAD_PIECES]
        return np.interp(turns, _progress((winding.size - 2) // self.turns, self.turns), winding)

    def cut(self, longest: float) -> Array:
        """Distances that include every corner, and are at most `longest` apart."""
        counts = np.ceil(np.diff(self.breaks) / longest - 1e-9).astype(int).clip(1)
        return np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), self.breaks)

    def outline(self, per_turn: int = 180) -> Array:
        """Points along the path, corners included, for drawing it."""
        return self.locate(self.cut(self.length / (per_turn * self.turns)))[0]


def round_path(radius: float, turns: int = 1, pitch: float = 0.0, *, spiral: bool = False) -> Path:
    """A circle; or a helix or a flat spiral, closed by its lead."""
    if turns == 1:
        return Path(np.array([[radius, 0, 0]] * 2, float), arc=Arc(radius))
    arc = Arc(radius, turns, inwards=pitch) if spiral else Arc(radius, turns, rise=pitch)
    ends = arc.locate(np.array([0, arc.length]))[0] * [1, 0, 1]
    return Path(_with_lead(ends, pitch, spiral), turns, arc, arc_at=_LEAD_PIECES)


def polygon_path(radii: Array, turns: int = 1, pitch: float = 0.0, *, spiral: bool = False) -> Path:
    """Sides that face evenly spaced directions, at the distances `radii` from the axis."""
    sides = radii.size
    half = math.pi / sides
    number = np.arange(sides * turns)
    progress = _progress(sides, turns)
    inwards = pitch * progress if spiral and turns > 1 else np.zeros(progress.size)
    own, following = (radii[(number + step) % sides] - inwards[1:-1] for step in (0, 1))
    across = (following - own * math.cos(2 * half)) / math.sin(2 * half)
    corners = (own + 1j * across) * np.exp(2j * half * number)
    plan = np.concatenate([[radii[0]], corners, [radii[0] - inwards[-1]]])
    height = np.zeros(plan.size)
    if turns > 1 and not spiral:
        along = np.append(0, abs(np.diff(plan)).cumsum())
        height = pitch * turns * (along / along[-1] - 0.5)
    points = np.column_stack([plan.real, plan.imag, height])
    return Path(points if turns == 1 else _with_lead(points, pitch, spiral), turns)


def _progress(sides: int, turns: int) -> Array:
    """The turns done at the start of a winding, at each of its corners, and at its end."""
    return np.concatenate([[0], (np.arange(sides * turns) + 0.5) / sides, [turns]])


def _with_lead(points: Array, pitch: float, spiral: bool) -> Array:
    """Close a winding by a lead one pitch clear of it, and start in the middle of that."""
    clear = np.array([0, 0, pitch] if spiral else [pitch, 0, 0])
    first, last = points[0] + clear, points[-1] + clear
    middle = (first + last) / 2
    return np.vstack([middle, first, points, last, middle])


def lowest(path: Path) -> float:
    """The least z of the path."""
    s = path.cut(path.length / (4 * _CHORDS_PER_TURN * path.turns))
    for _ in range(4):
        z = path.locate(s)[0][:, 2]
        at = int(z.argmin())
        s = distinct(np.linspace(s[max(at - 1, 0)], s[min(at + 1, s.size - 1)], 41), s[[0, at, -1]])
    return float(z.min())


def distance(a: Path, b: Path, below: float) -> float:
    """The least distance between two paths if it is less than `below`, or else `below`.

    Chords stand for the paths, and are halved wherever the bulge of an arc could still matter.
    """
    between = math.dist(a.origin, b.origin)
    inside = [
        outer.reach - between - inner.reach for outer, inner in ((a, b), (b, a)) if outer.is_circle
    ]
    if max(between - a.reach - b.reach, *inside, 0) >= below:
        return below
    cuts = [p.cut(p.length / (_CHORDS_PER_TURN * p.turns)) for p in (a, b)]
    i, j = np.indices((cuts[0].size - 1, cuts[1].size - 1)).reshape(2, -1)
    spans = np.stack([cuts[0][i], cuts[0][i + 1], cuts[1][j], cuts[1][j + 1]])
    best = below
    while spans.size:
        ends = [path.locate(s)[0] for path, s in zip((a, a, b, b), spans, strict=True)]
        gaps = _between_chords(*ends)
        bulge = _bulge(a, spans[0], spans[1]) + _bulge(b, spans[2], spans[3])
        best = min(best, float((gaps + bulge).min()))
        a0, a1, b0, b1 = spans[:, gaps - bulge < best - _DISTANCE_PRECISION * below]
        am, bm = (a0 + a1) / 2, (b0 + b1) / 2
        halves = [(*x, *y) for x in ((a0, am), (am, a1)) for y in ((b0, bm), (bm, b1))]
        spans = np.concatenate([np.stack(each) for each in halves], axis=1)
    return best


def _bulge(path: Path, start: Array, end: Array) -> Array:
    """How far the path may stray from each chord."""
    if not path.arc:
        return np.zeros(start.size)
    tightest = path.arc.radius - path.arc.inwards * path.arc.turns
    return (end - start) ** 2 / (7 * tightest)


def _between_chords(a0: Array, a1: Array, b0: Array, b1: Array) -> Array:
    u, v, w = a1 - a0, b1 - b0, a0 - b0
    uu, uv, vv, uw, vw = ((x * y).sum(axis=1) for x, y in ((u, u), (u, v), (v, v), (u, w), (v, w)))
    skew = uu * vv - uv * uv
    s = ((uv * vw - vv * uw) / np.maximum(skew, 1e-14 * uu * vv)).clip(0, 1)
    t = ((uv * s + vw) / vv).clip(0, 1)
    s = ((uv * t - uw) / uu).clip(0, 1)
    return np.linalg.norm(w + s[:, None] * u - t[:, None] * v, axis=1)
