"""What a column holds, by its heading.

Every word and sign of a heading must be accounted for. One that is not, as in "R/1000" or
"radiation resistance", may change the meaning, so that column is never read on its heading's word.
"""

import math
import re
from dataclasses import dataclass, field

from loopnet.base import units
from loopnet.base.errors import InputError

HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
DEGREE = math.pi / 180
LONGEST = 200


@dataclass
class Heading:
    """The meaning of one heading."""

    text: str
    # "s" for a reflection, "z", "y", "through" for a transmission, "reference", or "" if unsaid.
    of: str = ""
    # "f", "time"; "re", "im", "mag", "db", "loss", "swr", "phase" or "whole" of the quantity;
    # an element "rp", "xp", "ls", "lp", "l", "cs", "cp", "c", "q" or "d"; or "" if unsaid.
    part: str = ""
    unit: str = ""  # "Hz", "ohm", "S", "H", "F", "rad", "dB", "1", or "" if unsaid
    scale: float = 1.0  # from the file's numbers to that unit
    sign: int = 1
    port: int | None = None
    label: str = ""  # the name of its trace
    reference: str = ""  # a reference impedance that it states
    is_presumed: bool = False  # bare dB are taken for a reflection
    is_unsigned: bool = False
    is_normalised: bool = False
    unknown: list[str] = field(default_factory=list)

    @property
    def role(self) -> str:
        return f"{self.of} {self.part}".strip()

    @property
    def says_something(self) -> bool:
        return bool(self.of or self.part or self.unit)


_SIGNS = {"\u03a9": "ohm", "\u2126": "ohm", "Î©": "ohm", "Â°": "°", "µ": "u", "μ": "u", "−": "-"}
_SIGNS |= {"°": " deg ", "º": " deg ", "θ": " theta ", "Θ": " theta ", "φ": " phi ", "ϕ": " phi "}
_SIGNS |= {"Φ": " phi ", "Γ": " gamma ", "∠": " angle ", "′": "'", "’": "'", "″": "''", "₀": "0"}
_SIGNS |= {"₁": "1", "₂": "2", "∥": "||", "%": " percent ", "–": "-"}
# Spellings that are brought to one form before the words are looked up, in this order.
_PHRASES = [
    (r"(?<=[(\[])(k?)[ωÙ](?=[)\]])", r"\1ohm"),  # Ω in lower case, or in a Greek code page
    (r"\b([ZY])\s?(?:''|\")", r"\1 imag "),
    (r"\b([ZY])\s?'", r"\1 real "),
    (r"\|([^|]+)\|", r" abs \1 "),
    (r"\|\||//", " parallel "),
    (r"\bR ?\+ ?jX\b", " z "),
    (r"\bG ?\+ ?jB\b", " y "),
    (r"\b([RXLC])(?: ([sp])\b|\(((?-i:[sp]))\))", r"\1\2\3"),
    (r"/ ?Z_?[0o]\b|\bnorm(?:ali[sz]ed)?\b", " normalised "),
    (r"\bkilo?[ -]?(?=ohm|hertz|hz)|\bk[ -](?=ohm)", "k"),
    (r"\bmega?[ -]?(?=ohm|hertz|hz)|\b(?-i:M)[ -](?=ohm)", "M"),
    (r"\bmilli[ -]?(?=ohm|siemens)|\b(?-i:m)[ -](?=ohm)", "m"),
    (r"hertz\b", "Hz"),
    (r"(?:siemens|mhos?)\b", "S siemens"),
    (r"\b(freq(?:uency)?)([kmg]?hz)\b", r"\1 \2"),
    (r"\breturn[ _-]?loss", " rl "),
    (r"\b(?:transmission|insertion)(?:[ _-]?loss)?", " transmission "),
    (r"\blog[ _-]?mag(?:nitude)?", " logmag "),
    (r"\blin(?:ear)?[ _-]?mag(?:nitude)?", " lin mag "),
    (r"\bdb ?ohms?\b", " z dB "),
    (r"\b(?:q(?:uality)?)[ -]factor", " q "),
    (r"\bdissipation factor|\btan ?(?:delta|δ)", " d "),
    (
        r"\b(?:ref(?:erence)?|port|system|source|char\w*)\W{0,2}(?:imp(?:edance)?|resistance|z0?)\b",
        " z0 ",
    ),
    (r"\b(?:[zr] ?ref|z 0|zo|zc|r0)\b|^ref(?:erence)?(?=\W*(?:\w?ohms?\W*)?$)", " z0 "),
    (r"\b(re|im|mag|abs|ang|arg|phase)([zy])\b", r"\1 \2"),
    (r"\b([zy])(re|real|im|imag|mag|mod|phase|phz|ang)\b", r"\1 \2"),
    (r"[(\[] ?[-1] ?[)\]]", " "),
]
_PARAMETER = re.compile(
    r"(?:(?<![a-z])|(?<=re|im|db)|(?<=mag|ang|abs|arg)|(?<=real|imag))([szy])[ _]?"
    r"(?:[(\[]? ?([0-9]{1,3}) ?[,_] ?([0-9]{1,3})|[(\[]?([0-9])([0-9]))(?![0-9])",
    re.IGNORECASE,
)
_LABEL = re.compile(
    r"\b(?:(?:trace|trc|tr|channel|ch|run|sweep|loop|antenna|dut)(?: ?#?[0-9]{1,3}| (?-i:[AB])\b)?"
    r"|data|mem(?:ory)?[0-9]?|model|meas(?:ured)?|sim(?:ulated)?|fit(?:ted)?|corrected)\b"
    r"|(?<=[a-z)\]])[ .#]?[1-9]$|(?<=[a-z])[1-9]\b",
    re.IGNORECASE,
)
_ROHDE_SCHWARZ = re.compile(r"(re|im|db|mag|ang):(.+)_([SZY][0-9]{2})", re.IGNORECASE)
# A field solver names its ports, and puts each run's variables after the heading.
_NAMED_PORT = re.compile(r"\b([SZY])t?\(([A-Za-z]\w*),\2\)")
_VARIATION = re.compile(r"(.*\]) - (\w+=.*)")
_REFERENCE = re.compile(r"(?:\b(?:z0|ref)\W{0,3})?\b([0-9]+(?:\.[0-9]+)?) ?ohms?\b", re.IGNORECASE)
_MINUS = re.compile(
    r"(?:^|(?<=[(\[:/]))\s*-(?!\s*[)\]])|(?<=\s)-(?=[^\W\d])|\b(?:minus|neg(?:ative)?)\b",
    re.IGNORECASE,
)
# "?" and U+FFFD are what a code page leaves of a unit's sign.
_WORD = re.compile(r"[^\W_]+|[^\w\s()\[\]{}<>/:,;.\"#?\ufffd-]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")


def _meanings(table: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in table.items() for word in words.split()}


_QUANTITIES = _meanings(
    {
        "s": "gamma rho refl reflection reflexion",
        "z": "z zs zin impedance impedanz",
        "y": "y yin admittance",
        "through": "transmission",
        "reference": "z0",
    }
)
_PARTS = _meanings(
    {
        "f": "f fq freq freqs frequency frequencies frequenz fréquence frequence frequentie "
        "frequenza frequência frequencia stimulus",
        "time": "t time distance",
        "re": "re real",
        "im": "im imag imaginary",
        "mag": "mag magn magnitude abs amplitude modulus mod lin linear",
        "db": "logmag",
        "loss": "rl",
        "swr": "swr vswr",
        "phase": "phase phz ang cang angle arg theta phi",
    }
)
_ELEMENTS = _meanings(
    {
        "r": "r resistance",
        "x": "x jx reactance",
        "g": "g gp conductance",
        "b": "b jb bp susceptance",
        "l": "l inductance",
        "c": "c capacitance",
        "q": "q",
        "d": "d",
        "rs": "rs esr rser",
        "rp": "rp rpar",
    }
    | {name: name for name in ("xs", "xp", "ls", "lp", "cs", "cp")}
)
_CIRCUITS = _meanings({"s": "series serial ser", "p": "parallel par shunt"})
_ELEMENT_ROLES = {"r": "z re", "rs": "z re", "x": "z im", "xs": "z im", "g": "y re", "gp": "y re"}
_ELEMENT_ROLES |= {"b": "y im", "bp": "y im"}
_FILLERS = re.compile(
    r"part|of|in|input|coef+(icient)?|complex|smith|polar|unwrap(ped)?|equivalent|value|j|siemens"
)
_UNITS = {"db": ("dB", 1.0), "u": ("1", 1.0), "mu": ("1", 1e-3), "percent": ("1", 0.01)}
_UNITS |= dict.fromkeys(["deg", "degs", "degree", "degrees"], ("rad", DEGREE))
_UNITS |= dict.fromkeys(["rad", "radian", "radians"], ("rad", 1.0)) | {"mrad": ("rad", 1e-3)}
_UNITS |= {name: ("Hz", scale) for name, scale in HERTZ.items()}
_SIEMENS = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "n": 1e-9}
_IMMITTANCES = {"ohm": "z", "S": "y"}
_UNIT_OF_PART = {"f": "Hz", "phase": "rad", "db": "dB", "loss": "dB", "rp": "ohm", "xp": "ohm"}
_UNIT_OF_PART |= dict.fromkeys(["l", "ls", "lp"], "H") | dict.fromkeys(["c", "cs", "cp"], "F")
_UNIT_OF_PART |= dict.fromkeys(["swr", "q", "d"], "1")


def unit_of(of: str, part: str) -> str:
    """The unit that goes with this part of this quantity."""
    return _UNIT_OF_PART.get(part) or {"z": "ohm", "reference": "ohm", "y": "S"}.get(of, "1")


def understand(text: str) -> Heading:
    """Read a heading such as "S11 Log Mag(dB)", "re:Trc1_S11", "-Im(Z)/kOhm" or "Freq (MHz)"."""
    heading = Heading(text)
    if len(text) > LONGEST:
        heading.unknown.append(text[LONGEST:])
        return heading
    words = _words(heading)
    lower = [word.lower() for word in words]
    element = _one(heading, {_ELEMENTS[word] for word in lower if word in _ELEMENTS})
    circuit = _one(heading, {_CIRCUITS[word] for word in lower if word in _CIRCUITS})
    quantity = _one(heading, {_QUANTITIES[word] for word in lower if word in _QUANTITIES})
    if quantity and heading.of != "through":
        heading.of = quantity
    heading.is_normalised = "normalised" in lower
    parts = set()
    for word in words:
        known = word.lower()
        if known in _PARTS and not (known == "f" and element.startswith("c")):
            parts.add(_PARTS[known])
        elif not (
            any(known in table for table in (_ELEMENTS, _CIRCUITS, _QUANTITIES))
            or _FILLERS.fullmatch(known)
            or known == "normalised"
            or _take_unit(heading, word, element, "siemens" in lower)
        ):
            heading.unknown.append(word)
    if {"lin", "linear"} & set(lower) and not heading.unit and heading.of in ("", "s"):
        heading.unit = "1"
    if element:
        _set_element(heading, element, circuit, parts)
    else:
        _set_part(heading, circuit, parts)
    if heading.unit not in ("", unit_of(heading.of, heading.part)) and heading.part != "time":
        heading.unknown.append(heading.unit)
    if heading.is_normalised and heading.unit not in ("", "rad"):
        heading.unknown.append("normalised")
    return heading


def _words(heading: Heading) -> list[str]:
    """The heading's words, less its label, parameter, sign and reference, which are noted."""
    text = heading.text.strip()
    if text.count('"') == 2:
        text = text.strip('"')
    if named := _ROHDE_SCHWARZ.fullmatch(text):
        heading.label, text = named[2], f"{named[1]}:{named[3]}"
    if varied := _VARIATION.fullmatch(text):
        text, heading.label = varied.groups()
    if named := _NAMED_PORT.search(text):
        number = re.findall("[1-9]", named[2])[:1] or ["1"]
        text = text.replace(named[0], f"{named[1]}{number[0] * 2}")
    if text.lower().startswith("ang:"):
        text += " deg"
    for sign, word in _SIGNS.items():
        text = text.replace(sign, word)
    if stated := _REFERENCE.search(text):
        heading.reference, text = stated[1], text.replace(stated[0], " ")
    minuses = len(_MINUS.findall(_LABEL.sub("0", text.replace("_", " "))))
    heading.sign = -1 if minuses % 2 else 1
    if found := _PARAMETER.search(text):
        row, column = (int(number) for number in found.groups()[1:] if number)
        heading.of = found[1].lower() if row == column else "through"
        heading.port = row
        text = f"{text[: found.start()]} {text[found.end() :]}"
    text = _CAMEL.sub(" ", text.replace("_", " "))
    for phrase, plain in _PHRASES:
        text = re.sub(phrase, plain, text, flags=re.IGNORECASE)
    labels = [label.strip(" .#") for label in _LABEL.findall(text.strip())]
    heading.label = heading.label or " ".join(labels)
    return _WORD.findall(_MINUS.sub(" ", _LABEL.sub(" ", text.strip())))


def _one(heading: Heading, meanings: set[str]) -> str:
    """The one meaning of a kind. Several, as in "R/X", are not understood."""
    if len(meanings) > 1:
        heading.unknown.append(" with ".join(sorted(meanings)))
    return min(meanings, default="")


def _take_unit(heading: Heading, word: str, element: str, says_siemens: bool) -> bool:
    """Note the unit that `word` names, if it names one."""
    unit, scale = _UNITS.get(word.lower(), ("", 1.0))
    if word in ("mHz", "MU"):
        return False
    electric = {"l": "H", "c": "F"}.get(element[:1], "ohm")
    if re.fullmatch(f"[fpnumk]?{electric}s?", word, re.IGNORECASE):
        try:
            unit, scale = electric, units.parse(f"1{word}", electric)
        except InputError:
            return False
    elif word[-1] in "sS" and word[:-1] in _SIEMENS:
        if says_siemens or element in ("g", "b") or heading.of == "y" or heading.port:
            unit, scale = "S", _SIEMENS[word[:-1]]
        elif word in "sS" and not (element or heading.of):
            # In "Real (S)" the letter may be the parameter or the unit, so it says nothing.
            heading.of = "" if re.search(r" [(\[][sS][)\]]", heading.text) else "s"
            return True
        elif word in ("mS", "uS"):
            unit, scale = "S", _SIEMENS[word[:-1]]
    if not unit or (heading.unit and (heading.unit, heading.scale) != (unit, scale)):
        return False
    heading.unit, heading.scale = unit, scale
    return True


def _set_element(heading: Heading, element: str, circuit: str, parts: set[str]) -> None:
    if circuit and element in ("r", "x", "l", "c"):
        element += circuit
    elif circuit and circuit != ("p" if element in ("g", "b") else element[-1]):
        heading.unknown.append(f"{element} with {circuit}")
    of, _, heading.part = _ELEMENT_ROLES.get(element, element).rpartition(" ")
    if heading.of not in ("through", "reference"):
        heading.of = of
    heading.is_unsigned = "mag" in parts and element[0] in "xblc"
    repeated = {"r": {"re", "mag"}, "x": {"im", "mag"}}.get(element[0], set())
    heading.unknown += sorted(parts - repeated)


def _set_part(heading: Heading, circuit: str, parts: set[str]) -> None:
    if heading.unit == "dB" and parts <= {"mag", "db"}:
        parts = {"db"}
    elif "mag" in parts and parts & {"im", "phase"}:
        heading.is_unsigned = True
        parts = parts - {"mag"}
    elif not parts:
        parts = {{"Hz": "f", "rad": "phase"}.get(heading.unit, "")}
    heading.part = _one(heading, parts)
    if heading.unit in _IMMITTANCES and heading.of in ("", "s"):
        heading.of = _IMMITTANCES[heading.unit]  # a Smith chart's read-out of S11
    if heading.part in ("loss", "swr", "db"):
        heading.is_presumed = heading.part == "db" and not heading.of
        heading.of = heading.of or "s"
    if heading.part in ("f", "time"):
        heading.of, heading.port = "", None
    if heading.of and not heading.part:
        heading.part = "whole"
    if circuit and (heading.of, circuit) not in (("z", "s"), ("y", "p")):
        heading.unknown.append("parallel" if circuit == "p" else "series")
