"""The option line and the keywords of a Touchstone file."""

import itertools
import re
from dataclasses import dataclass, field

import numpy as np

from loopnet.base.errors import InputError
from loopnet.base.notices import warn
from loopnet.io.readers.headings import HERTZ
from loopnet.io.readers.rows import is_number, numbered

MAX_PORTS = 999
_OPTIONS = dict.fromkeys(HERTZ, "unit") | dict.fromkeys("syzgh", "parameter")
_OPTIONS |= dict.fromkeys(["ri", "ma", "db"], "form")
_DEFAULTS = {"unit": "ghz", "parameter": "s", "form": "ma"}
_LIKE = "write the line like '# MHz S RI R 50'"


def words_of(line: str) -> list[str]:
    """The lower-case words of a line, less its comment and what a spreadsheet adds."""
    plain = re.sub(r"(?<![0-9]),|,(?![0-9])|[;\"=]", " ", line.partition("!")[0].lower())
    plain = re.sub(r"(?<=[0-9])(?=ohm)", " ", re.sub(r"\br(?=[0-9])", "r ", plain))
    return plain.replace("#", "# ").split()


def is_touchstone(name: str, text: str) -> bool:
    """Whether an option line or a version keyword comes before the data."""
    has_titles, is_partial = False, False
    for _, line in numbered(name, text):
        first, *rest = words_of(line) or [""]
        if first.startswith("[version]"):
            return True
        if rest and all(map(is_number, [first, *rest])):
            break
        if first == "#" and (not rest or _is_option_line(rest)):
            if {"ri", "ma", "db"} & set(rest):
                return True
            is_partial = True
        elif first:
            has_titles = True
    # Among titles or headings, "#" or "# MHz" is a remark, and states no defaults.
    return is_partial and not has_titles


def _is_option_line(words: list[str]) -> bool:
    """Whether the words after a # are options, even faulty ones, and not a table's headings."""
    kinds = {_OPTIONS.get(word) for word in words}
    has_resistance = any(a == "r" and is_number(b) for a, b in itertools.pairwise(words))
    known = [word in (*_OPTIONS, "r", "ohm", "ohms") or is_number(word) for word in words]
    if {"parameter", "form"} <= kinds and "deg" not in words:
        return all(known) or (sum(known) > 2 and all(known[1:3]))
    if has_resistance:
        return all(known) or (sum(known) > 3 and words[0] in _OPTIONS)
    return all(known) and kinds - {None} != set() and "r" not in words


def floats(words: list[str]) -> list[float]:
    try:
        values = [float(word.replace(",", ".")) for word in words]
    except ValueError:
        values = [np.nan]
    if not np.isfinite(values).all():
        raise InputError(f"{' '.join(words)[:40]!r} is not a finite number; mend the line")
    return values


@dataclass
class Header:
    """What a file says of its data. `options["r"]` is there if the option line has an R."""

    name: str
    options: dict[str, str] = field(default_factory=dict)
    keywords: dict[str, str] = field(default_factory=dict)
    reference: list[float] = field(default_factory=list)
    ports: int = 0
    is_default: bool = False  # the option line is a lone #

    @property
    def is_version_2(self) -> bool:
        return not self.keywords.get("version", "1").startswith("1")

    @property
    def entries(self) -> list[tuple[int, int]]:
        """The row and column of each pair of numbers, in the file's order.

        A two-port may be listed by columns. That is ignored, as a transposed matrix has the same
        reflections.
        """
        shape = self.keywords.get("matrix format", "full")
        ports = range(self.ports)
        cells = [(row, column) for row in ports for column in ports]
        if shape != "full":
            return [(i, j) for i, j in cells if (j <= i if shape == "lower" else j >= i)]
        return cells

    def take_options(self, words: list[str], number: int, *, after_data: bool) -> None:
        """Read the words that follow a #."""
        if words and not any(word in _OPTIONS or word == "r" for word in words):
            return  # a remark, or the length of an instrument's data block
        options = _options(words)
        if self.options and (after_data or not self.is_default):
            if not words or _same(options, self.options):
                return
            if after_data:
                raise InputError(
                    "a second option line differs from the first; keep one sweep a file"
                )
            warn(
                f"{self.name}, line {number}: a second option line differs from the first, "
                "and is ignored, as Touchstone requires"
            )
            return
        self.options, self.is_default = options, not words
        if "reference" not in self.keywords:
            self.reference = floats(options.get("r", "").split())

    def take_keyword(self, content: str) -> str:
        """Read a line that starts with a bracket, and give its keyword."""
        keyword, _, rest = content.lstrip('"[').partition("]")
        keyword, words = " ".join(keyword.lower().replace("_", " ").split()), words_of(rest)
        if keyword == "version" and keyword in self.keywords:
            raise InputError("a second file starts here; keep one sweep a file")
        self.keywords[keyword] = value = " ".join(words)
        if keyword == "version" and not re.fullmatch(r"[12]([.,][0-9])?", value):
            raise InputError(f"version {value[:12]!r} is unknown; save Touchstone 1 or 2")
        if keyword == "number of ports":
            if not (re.fullmatch("[0-9]{1,9}", value) and 1 <= int(value) <= MAX_PORTS):
                raise InputError(f"the number of ports is not from 1 to {MAX_PORTS}; mend the line")
            self.ports = int(value)
        elif keyword == "reference":
            self.reference = floats(words)
        elif keyword == "mixed-mode order":
            raise InputError(
                "mixed-mode data is not read; save the differential port as a one-port"
            )
        elif keyword == "matrix format" and value not in ("full", "lower", "upper"):
            raise InputError("the matrix format is unknown; use Full, Lower or Upper")
        return keyword


def _same(a: dict[str, str], b: dict[str, str]) -> bool:
    ohms = [floats(each.get("r", "50").split()) for each in (a, b)]
    return ohms[0] == ohms[1] and all(a[key] == b[key] for key in _DEFAULTS)


def _options(words: list[str]) -> dict[str, str]:
    if words.count("s") > 1 or {"ms", "us", "ns", "ps", "sec"} & set(words):
        raise InputError("this is a time sweep; save a frequency sweep of S11")
    given: dict[str, str] = {}
    for word in words:
        if is_number(word) and list(given)[-1:] == ["r"]:
            given["r"] = f"{given['r']} {word}".strip()
        elif word not in ("ohm", "ohms"):
            kind = "r" if word == "r" else _OPTIONS.get(word)
            if kind is None or kind in given:
                raise InputError(f"the option {word[:20]!r} is unknown or repeats; {_LIKE}")
            given[kind] = "" if kind == "r" else word
    return _DEFAULTS | given
