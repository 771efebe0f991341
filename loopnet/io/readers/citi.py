"""CITIfile: packages that declare their variables and arrays, and then list them in that order."""

import math
import re
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.errors import InputError
from loopnet.io.readers import quantities, reference
from loopnet.io.readers.headings import DEGREE, Heading, understand
from loopnet.io.readers.rows import Line, Numbers, at_line, fault, numbered
from loopnet.io.readers.touchstone_header import floats
from loopnet.io.readers.traces import MAX_TRACES, USUAL_Z0, Hints, Run, Trace, joined, referred

_START = re.compile(r"(?:[ \t]*(?:[!#][^\n]*)?\n)*[ \t]*CITIFILE\b", re.IGNORECASE)
_ENDS = {"BEGIN": "END", "VAR_LIST_BEGIN": "VAR_LIST_END", "SEG_LIST_BEGIN": "SEG_LIST_END"}
_PORT_IMPEDANCE = re.compile(r"PORTZ(?:\[([0-9]{1,3})\])?", re.IGNORECASE)
_MAX_VARIABLES = 16


def is_citi(text: str) -> bool:
    return _START.match(text[:10_000]) is not None


@dataclass
class _Package:
    file: str
    line: int
    name: str = ""
    variables: list[tuple[str, int]] = field(default_factory=list)  # each name and length
    declared: list[tuple[str, str]] = field(default_factory=list)  # each array's name and form
    lists: list[list[Line]] = field(default_factory=list)  # the variables' values
    arrays: list[list[Line]] = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)

    def runs(self, index: int, heading: Heading, hints: Hints) -> list[Run]:
        """One run for each combination of the variables other than the frequency."""
        values = self._array(index)
        names = [name.upper() for name, _ in self.variables]
        axis = names.index("FREQ")
        axes = [self._variable(each) for each in range(len(names))]
        f, others = axes[axis], [each for each in range(len(names)) if each != axis]
        if values.size > MAX_TRACES * f.size:
            raise InputError(f"{self.file} holds over {MAX_TRACES:,} runs; save one of them alone")
        values = np.moveaxis(values, axis, -1)
        if heading.of == "s":
            references = np.moveaxis(self._references(heading.port or 1, hints), axis, -1)
        else:
            references = np.full(values.shape, hints.z0 or USUAL_Z0)
            values = quantities.reflection(heading.of, values, hints.z0 or USUAL_Z0)
        runs = []
        for at in np.ndindex(values.shape[:-1]):
            settings = (
                f"{self.variables[k][0]} = {axes[k][i]:g}" for k, i in zip(others, at, strict=True)
            )
            run = referred(f, values[at], references[at])
            runs.append(Run(run.f, run.s, run.z0, joined(*settings)))
        return runs

    @property
    def _shape(self) -> list[int]:
        return [length for _, length in self.variables]

    def _table(self, lines: list[Line], width: int, count: int) -> Array:
        if len(lines) != count:
            raise fault(
                self.file,
                lines[-1][0] if lines else self.line,
                f"{len(lines)} values where {count} are declared; save the sweep again",
            )
        numbers = Numbers(self.file)
        for number, line in lines:
            cells = line.replace(",", " ").split()
            if len(cells) != width:
                raise fault(
                    self.file, number, f"{len(cells)} numbers where {width} belong; mend it"
                )
            numbers.add(cells, number, end=cells[-1])
        return numbers.table(width, ends_in_line_end=True)

    def _variable(self, index: int) -> Array:
        lines, length = self.lists[index], self.variables[index][1]
        if not any(line.upper().split()[0] == "SEG" for _, line in lines):
            return self._table(lines, 1, length)[:, 0]
        segments = []
        for number, line in lines:
            with at_line(self.file, number):
                numbers = floats(line.split()[1:])
                if len(numbers) != 3 or not (numbers[2].is_integer() and numbers[2] >= 1):
                    raise InputError("this is no segment; write it like 'SEG 1e6 3e7 201'")
            segments.append(numbers)
        if sum(count for _, _, count in segments) != length:
            raise fault(
                self.file, lines[0][0], f"the segments lack the {length} declared points; mend them"
            )
        return np.concatenate([np.linspace(a, b, int(count)) for a, b, count in segments])

    def _array(self, index: int) -> Array:
        form = self.declared[index][1]
        if form not in ("RI", "MAGANGLE", "DBANGLE"):
            cause = "has no phase" if form in ("MAG", "DB") else "is unknown"
            raise fault(self.file, self.line, f"the form {form[:20]!r} {cause}; save it as RI")
        a, b = self._table(self.arrays[index], 2, math.prod(self._shape)).T
        size = 10 ** (a / 20) if form == "DBANGLE" else a
        values = a + 1j * b if form == "RI" else size * np.exp(1j * DEGREE * b)
        return values.reshape(self._shape)

    def _references(self, port: int, hints: Hints) -> Array:
        for index, (name, _) in enumerate(self.declared):
            if (found := _PORT_IMPEDANCE.fullmatch(name)) and int(found[1] or port) == port:
                ohms = self._array(index)
                if ohms.imag.any() or not (ohms.real > 0).all():
                    raise InputError(
                        f"{self.file}: {name} is not a positive resistance; "
                        "export the data renormalised to 50 ohm"
                    )
                if hints.z0 is not None and (ohms != hints.z0).any():
                    raise InputError(
                        f"{self.file} states another reference in {name}; leave out `z0`"
                    )
                return ohms
        stated = reference.statements(self.notes)
        return np.full(self._shape, reference.settle(self.file, stated, self.notes, port, hints.z0))


def traces(name: str, text: str, hints: Hints) -> list[Trace]:
    """A trace for each array that is a reflection, an impedance or an admittance."""
    if hints.names or hints.hertz:
        raise InputError(f"{name} is a CITIfile, which states its columns and unit; leave them out")
    packages = _packages(name, text)
    found, has_transmission = [], False
    for package in packages:
        _check(package)
        headings = [understand(array) for array, _ in package.declared]
        has_transmission |= any(each.of == "through" for each in headings)
        # Where a package holds S beside Z or Y, they are one network.
        roles = {each.role for each in headings if not each.unknown}
        best = next((role for role in ("s whole", "z whole", "y whole") if role in roles), None)
        found += [
            Trace(
                read=partial(package.runs, index, heading, hints),
                port=heading.port or 1,
                name=package.name,
                is_spare="MEM" in package.name.upper(),
            )
            for index, heading in enumerate(headings)
            if heading.role == best and not heading.unknown
        ]
    if not found:
        cause = "is a transmission sweep" if has_transmission else "has no array of S, Z or Y"
        raise InputError(f"{name} {cause}; measure and save the reflection, S11")
    return found


def _check(package: _Package) -> None:
    names = [name.upper() for name, _ in package.variables]
    with at_line(package.file, package.line):
        if "FREQ" not in names:
            kind = "a time sweep" if "TIME" in names else "no frequency sweep"
            raise InputError(f"this is {kind}; save a frequency sweep of S11")
        if len(package.lists) != len(names):
            raise InputError(
                "a variable's values are not listed; save the data with its frequencies"
            )
        if len(package.arrays) != len(package.declared):
            raise InputError(
                f"{len(package.arrays)} arrays where {len(package.declared)} are declared; "
                "save the sweep again"
            )


def _packages(name: str, text: str) -> list[_Package]:
    packages = [_Package(name, 1)]
    end, lines = "", list[Line]()
    for number, line in numbered(name, text):
        package, (word, *rest) = packages[-1], line.split() or [""]
        word = word.upper()
        if end and word == end:
            end = ""
        elif word.startswith(("!", "#")) or word in ("COMMENT", "CONSTANT"):
            package.notes.append((number, line))
        elif end:
            lines.append((number, line))
        elif word in _ENDS:
            end, lines = _ENDS[word], []
            (package.arrays if word == "BEGIN" else package.lists).append(lines)
        elif word == "CITIFILE" and package.declared:
            packages.append(_Package(name, number))
        elif word == "NAME":
            package.name = " ".join(rest)
        elif word == "DATA" and len(rest) >= 2:
            package.declared.append(("".join(rest[:-1]), rest[-1].upper()))
        elif word == "VAR" and len(rest) == 3 and re.fullmatch("[1-9][0-9]{0,8}", rest[2]):
            package.variables.append((rest[0], int(rest[2])))
        elif word != "CITIFILE":
            raise fault(name, number, f"{line.strip()[:30]!r} is no line of a CITIfile; mend it")
        if len(package.variables) > _MAX_VARIABLES or len(packages) > MAX_TRACES:
            raise fault(name, number, "there are too many variables or packages; save one sweep")
    if end:
        raise InputError(f"{name} is cut off before its last {end}; save the sweep again")
    return packages
