"""Touchstone 1 and 2 files as instruments really write them.

scikit-rf's parser does the decoding, but sees only a cleaned copy: it refuses option lines in
another order, takes some comments for data, scales version 1 Y-parameters wrongly, and cannot name
a faulty line.
"""

import io
import re
from dataclasses import dataclass, field

import numpy as np

from loopnet.base.arrays import Array, blocks
from loopnet.base.errors import InputError
from loopnet.base.notices import warn
from loopnet.io.rows import Numbers, fault, is_number, numbered, separator_of, split

_OPTIONS = dict.fromkeys(["hz", "khz", "mhz", "ghz"], "unit")
_OPTIONS |= dict.fromkeys("syzgh", "parameter") | dict.fromkeys(["ri", "ma", "db"], "form")
_PORT_IMPEDANCE = re.compile(r"\s*port impedance\s*([-+.0-9e\s]+)", re.IGNORECASE)


@dataclass
class _Layout:
    options: dict[str, str] = field(default_factory=dict)
    keywords: dict[str, str] = field(default_factory=dict)
    reference: list[float] = field(default_factory=list)
    port_impedances: list[list[float]] = field(default_factory=list)
    ports: int = 0

    @property
    def width(self) -> int:
        full = self.keywords.get("matrix format", "full") == "full"
        return 1 + (2 * self.ports**2 if full else self.ports * (self.ports + 1))


def _words(line: str) -> list[str]:
    """The lower-case words of a line, less its comment and what a spreadsheet adds."""
    plain = re.sub(r"(?<![0-9]),|,(?![0-9])|[;\"=]", " ", line.partition("!")[0].lower())
    return re.sub(r"\br(?=[0-9])", "r ", plain).replace("#", "# ").split()


def is_touchstone(name: str, text: str) -> bool:
    """Whether an option line or a version keyword comes before the data."""
    bare = False
    for _, line in numbered(name, text):
        first, *rest = _words(line) or [""]
        known = sum(word in _OPTIONS or word == "r" or is_number(word) for word in rest)
        if first.startswith("[version]"):
            return True
        if first == "#" and any(word in _OPTIONS for word in rest):
            if known == len(rest) or (known > 2 and rest[0] in _OPTIONS):
                return True
        elif is_number(first) and rest and known == len(rest):
            break
        bare = line.strip() == "#" or (bare and not first)
    return bare


def read(name: str, text: str, port: int | None) -> tuple[Array, Array, float]:
    """Frequency in Hz, the reflection at `port`, and its real reference impedance."""
    layout, table = _scan(name, text)
    if (port or 1) > layout.ports:
        raise InputError(f"{name} has {layout.ports} port(s), so no port {port}; choose another")
    if port is None and layout.ports > 1:
        warn(f"{name} is a two-port: S11 is read; choose the port (--port) to confirm or change")
    index = (port or 1) - 1
    f, matrices = _decode(layout, table)
    reference = np.resize(layout.reference or [50.0], layout.ports)
    if not (reference > 0).all():
        raise InputError(f"{name}: the reference impedance is not positive; mend the option line")
    s = _scattering(name, layout, matrices, reference)[:, index, index]
    if layout.ports > 1 and not s.any():
        raise InputError(f"{name}: port {index + 1} was not measured (all zeros); choose the other")
    if not layout.port_impedances or layout.options.get("parameter", "s") != "s":
        return f, s, float(reference[index])
    own = _port_impedance(name, layout, index, f.size)
    if (own == own[0].real).all():
        return f, s, float(own[0].real)
    incident = own.conj() if "uses the power definition" in text else own
    voltage, current = incident + own * s, 1 - s
    return f, (voltage - 50 * current) / (voltage + 50 * current), 50.0


def _scan(name: str, text: str) -> tuple[_Layout, Array]:
    layout, numbers = _Layout(), Numbers(name)
    section, previous, missing, last, separator = "", "", 0, 0, None
    for number, line in numbered(name, text):
        content, _, comment = line.partition("!")
        content = content.strip()
        if comment and last and (found := _PORT_IMPEDANCE.fullmatch(comment)):
            layout.port_impedances.append(_floats(name, number, found[1].split()))
        start = content.lstrip('"')[:1]
        if not start or (section == "begin information" and "[end" not in content.lower()):
            continue
        if start == "#":
            _option_line(name, number, _words(content)[1:], layout)
        elif start == "[":
            section = _keyword(name, number, content, layout)
        elif section == "reference" and len(layout.reference) < layout.ports:
            layout.reference += _floats(name, number, _words(content))
        elif (
            layout.options
            and section not in ("noise data", "end")
            and _words(content[:5]) != ["end"]
        ):
            if not last:
                separator = separator_of(content)
                separator = None if separator == "\t" else separator
            cells = split(content, separator)
            if not last and not any(map(is_number, cells)):
                continue  # column titles
            layout.ports = layout.ports or (2 if len(cells) == 9 else 1)
            wraps = "version" in layout.keywords and layout.ports == 2
            if len(cells) == 5 and layout.ports == 2 and last and not wraps:
                before, now = _floats(name, number, [previous, cells[0]])
                if now <= before:  # noise data, which starts again from a low frequency
                    section = "noise data"
                    continue
            wanted = missing or layout.width
            if len(cells) > wanted or (len(cells) < wanted and not wraps) or not cells:
                cause = "the row is cut off" if len(cells) < wanted else "it has too many"
                raise fault(
                    name,
                    number,
                    f"{len(cells)} values where {wanted} belong ({cause}); "
                    "mend the row, or save the sweep again as a one-port or two-port",
                )
            numbers.add(cells, number)
            missing, last, previous = wanted - len(cells), number, cells[0]
    if not last:
        raise InputError(f"{name} has no data after an option line; save the sweep again")
    if missing:
        raise fault(name, last, "the row is cut off; save the sweep again")
    rows = len(numbers) // layout.width
    if (stated := layout.keywords.get("number of frequencies", str(rows))).lstrip("0") != str(rows):
        raise fault(
            name, last, f"{rows} frequencies where {stated[:12]} are declared; save the sweep again"
        )
    return layout, numbers.table(layout.width, ends_in_line_end=last <= text.count("\n"))


def _floats(name: str, number: int, words: list[str]) -> list[float]:
    try:
        values = [float(word.replace(",", ".")) for word in words]
    except ValueError:
        values = [np.nan]
    if not np.isfinite(values).all():
        raise fault(name, number, f"{' '.join(words)[:40]!r} is not a finite number; mend the line")
    return values


def _option_line(name: str, number: int, words: list[str], layout: _Layout) -> None:
    if words and not any(word in _OPTIONS or word == "r" for word in words):
        return  # a remark, or the length of an instrument's data block
    options = {"unit": "ghz", "parameter": "s", "form": "ma"}
    given: dict[str, str] = {}
    resistances: list[str] = []
    for word in words:
        if is_number(word) and list(given)[-1:] == ["r"]:
            resistances.append(word)
        elif word not in ("ohm", "ohms"):
            kind = "r" if word == "r" else _OPTIONS.get(word)
            if kind is None or kind in given:
                raise fault(
                    name,
                    number,
                    f"the option {word[:20]!r} is unknown or repeats; "
                    "write the line like '# MHz S RI R 50'",
                )
            given[kind] = word
    if "r" in given and not resistances:
        raise fault(name, number, "R lacks its resistance; write the line like '# MHz S RI R 50'")
    options |= given | {"r": " ".join(resistances)}
    if layout.options and options != layout.options:
        raise fault(
            name, number, "a second option line differs from the first; keep one sweep a file"
        )
    if options["parameter"] in "gh":
        raise fault(name, number, "G and H parameters are not read; save S, Y or Z parameters")
    layout.options = options
    if "reference" not in layout.keywords:
        layout.reference = _floats(name, number, resistances)


def _keyword(name: str, number: int, content: str, layout: _Layout) -> str:
    keyword, _, rest = content.lstrip('"[').partition("]")
    keyword, words = " ".join(keyword.lower().split()), _words(rest)
    layout.keywords[keyword] = value = " ".join(words)
    if keyword == "number of ports":
        if value not in ("1", "2"):
            raise fault(
                name, number, "only one-ports and two-ports are read; save the antenna's port alone"
            )
        layout.ports = int(value)
    elif keyword == "reference":
        layout.reference = _floats(name, number, words)
    elif keyword == "mixed-mode order":
        raise fault(
            name, number, "mixed-mode data is not read; save the differential port as a one-port"
        )
    elif keyword == "matrix format" and value not in ("full", "lower", "upper"):
        raise fault(name, number, "the matrix format is unknown; use Full, Lower or Upper")
    return keyword


def _decode(layout: _Layout, table: Array) -> tuple[Array, Array]:
    """Frequencies and complex matrices, by scikit-rf, from a file that holds nothing but those."""
    from skrf.io.touchstone import Touchstone

    options, keywords = layout.options, layout.keywords
    triangular = layout.ports == 2 and layout.width == 7
    order = "12_21" if triangular or keywords.get("two-port data order") == "12_21" else "21_12"
    head = (
        f"[Version] 2.0\n# {options['unit']} S {options['form']} R 50\n"
        f"[Number of Ports] {layout.ports}\n[Two-Port Data Order] {order}\n"
        f"[Matrix Format] {keywords.get('matrix format', 'full')}\n[Network Data]\n"
    )
    pieces = []
    for at in blocks(len(table), 20_000):
        rows = table[at].tolist()
        clean = io.StringIO(head + "\n".join(" ".join(map(repr, row)) for row in rows))
        clean.name = "clean.ts"
        pieces.append(Touchstone(clean).get_sparameter_arrays())
    return np.concatenate([f for f, _ in pieces]), np.concatenate([s for _, s in pieces])


def _scattering(name: str, layout: _Layout, matrices: Array, reference: Array) -> Array:
    parameter = layout.options["parameter"]
    if parameter == "s":
        return matrices
    if layout.keywords.get("version", "1").startswith("2"):  # version 1 values come normalised
        scale = np.sqrt(np.outer(reference, reference))
        matrices = matrices / scale if parameter == "z" else matrices * scale
    one = np.eye(layout.ports)
    try:
        s = np.linalg.solve(matrices + one, matrices - one)
    except np.linalg.LinAlgError:
        raise InputError(
            f"{name} holds an impedance of -Z0, which no antenna has; check it"
        ) from None
    return s if parameter == "z" else -s


def _port_impedance(name: str, layout: _Layout, index: int, rows: int) -> Array:
    """The reference at each frequency, from the comments that field solvers put after each row."""
    values = layout.port_impedances
    if len(values) == rows and all(len(pairs) == 2 * layout.ports for pairs in values):
        own = np.array(values).view(complex)[:, index]
        if (own.real > 0).all():
            return own
    raise InputError(
        f"{name}: the 'Port Impedance' comments do not give one for each port and frequency; "
        "export the data renormalised to 50 ohm"
    )
