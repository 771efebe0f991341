"""The schematic of any netlist: a ladder's arms, or coupled meshes."""

from __future__ import annotations

import schemdraw
from schemdraw import elements

from loopnet.base.units import engineering
from loopnet.circuit.netlist import Netlist
from loopnet.circuit.outline import Leaf, Strand, leaves, outline
from loopnet.report.plots.canvas import BLUE, GREY, RED

MOST_PARTS = 400  # beyond which a schematic tells less than the netlist does

# In the drawing's units.
_CELL, _ROW = 2.6, 2.1  # the room of one part
_LEAD = 0.3  # on each side of parts in parallel
_DOT = (0.55, -0.3)  # from the end of a part
_RETURN = 0.9  # from a mesh's last row down to the wire that closes it
_UNITS = {"R": "Ω", "L": "H", "C": "F"}
_SYMBOLS = {"R": elements.Resistor, "L": elements.Inductor2, "C": elements.Capacitor}
_SYMBOLS |= {"T": elements.Inductor, "E": elements.SourceControlled}


def schematic(netlist: Netlist) -> bytes | None:
    """The ports' side as SVG, or None if it has too many parts. Nodes of one name are joined."""
    if len(leaves(netlist)) > MOST_PARTS:
        return None
    sheet = _Sheet(netlist.pins)
    strands, meshes = outline(netlist)
    for strand in strands:
        sheet.open(strand)
    for mesh in meshes:
        sheet.closed(mesh)
    return bytes(sheet.drawing.get_imagedata("svg"))


def _size(strand: Strand) -> tuple[float, float]:
    """The width, and the drop from the top row to the bottom one."""
    if isinstance(strand, Leaf):
        return _CELL, 0.0
    widths, drops = zip(*map(_size, strand.parts), strict=True)
    if strand.in_series:
        return sum(widths), max(drops)
    return max(widths) + 2 * _LEAD, sum(drops) + _ROW * (len(drops) - 1)


def _label(leaf: Leaf) -> str:
    if leaf.kind == "E":
        return leaf.name
    if leaf.kind == "T":
        return f"{leaf.name}\n{leaf.value:.4g}"
    return f"{leaf.name}\n{engineering(leaf.value, _UNITS[leaf.kind], 4)}".replace(" u", " µ")


class _Sheet:
    """A drawing that grows downwards, a strand at a time."""

    def __init__(self, pins: tuple[str, ...]) -> None:
        self.drawing = schemdraw.Drawing(
            canvas="svg", show=False, fontsize=10, lw=1.2, inches_per_unit=0.36, margin=0.5
        )
        self._pins, self._y = pins, 0.0

    def open(self, strand: Strand) -> None:
        width, drop = _size(strand)
        self._lay(strand, 0, self._y)
        self._node(strand.nodes[0], 0, "left")
        self._node(strand.nodes[1], width, "right")
        self._y -= drop + _ROW

    def closed(self, mesh: Strand) -> None:
        width, drop = _size(mesh)
        top, bottom = self._y, self._y - drop - _RETURN
        self._lay(mesh, 0, top)
        self._wire((width, top), (width, bottom), (0, bottom), (0, top))
        self._node(mesh.nodes[0], 0, "left")
        self._y = bottom - _ROW

    def _node(self, name: str, x: float, side: str) -> None:
        is_pin = name in self._pins
        dot = elements.Dot(open=is_pin).at((x, self._y)).right()
        self.drawing.add(dot.label(name, loc=side, color=RED if is_pin else GREY))

    def _wire(self, *points: tuple[float, float]) -> None:
        wire = elements.Element()
        wire.segments.append(schemdraw.Segment(points))
        self.drawing.add(wire.at((0, 0)).right())

    def _lay(self, strand: Strand, x: float, y: float) -> None:
        if isinstance(strand, Leaf):
            self._part(strand, x, y)
        elif strand.in_series:
            for part in strand.parts:
                self._lay(part, x, y)
                x += _size(part)[0]
        else:
            left, right, row = x + _LEAD, x + _size(strand)[0] - _LEAD, y
            self._wire((x, y), (left, y))
            self._wire((right, y), (right + _LEAD, y))
            for part in strand.parts:
                width, drop = _size(part)
                self._lay(part, left, row)
                self._wire((left, y), (left, row))
                self._wire((left + width, row), (right, row), (right, y))
                row -= drop + _ROW

    def _part(self, leaf: Leaf, x: float, y: float) -> None:
        colour = "black" if leaf.kind in _UNITS else BLUE
        symbol = _SYMBOLS[leaf.kind]().at((x, y)).right(_CELL).color(colour)
        self.drawing.add(symbol.label(_label(leaf)))
        if leaf.dot:
            along = _DOT[0] if leaf.dot == leaf.nodes[0] else _CELL - _DOT[0]
            self.drawing.add(elements.Dot(radius=0.06).at((x + along, y + _DOT[1])).color(colour))
