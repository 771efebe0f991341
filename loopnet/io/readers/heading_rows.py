"""Which of the lines above a table head its columns."""

import re
from collections.abc import Sequence

from loopnet.io.readers.headings import LONGEST, understand
from loopnet.io.readers.rows import Line, is_value, split

COMMENT = re.compile(r'\s*"?(?:[!#%*]|//)')
RULE = re.compile(r"\W*(?:(?:BEGIN|END)\b\W*)?")
_COMMENT_MARK = re.compile(r"^\s*(?:!\s*DATA\s+(?!UNIT)|[!#%*]+|//)")
_INNER_COMMA = re.compile(r"([(\[] ?[0-9]+|\b[SZY][0-9]),(?= ?[0-9]+[^0-9,])")
# Where single blanks part the headings, a unit stays with its name.
_WORD_AND_UNIT = r"\S+(?:\s[(\[][^)\]]{0,30}[)\]]|\s/\s\S+)?"
_BY_BLANKS = [
    re.compile(rf'"[^"]*"|{_WORD_AND_UNIT}'),
    re.compile(rf"(?:-?(?:[SZY][0-9][0-9]|Re|Im)\s)?{_WORD_AND_UNIT}"),
]
_SEARCHED_CELLS = 40  # of a line, for words that show it to be headings


def find_headings(
    notes: Sequence[Line], separator: str | None, width: int
) -> tuple[set[int], list[str]]:
    """The numbers of the lines that head the columns, and each column's heading.

    The main line is the one of which most is understood. Rows of units or other words below it,
    and names over groups of columns above it, are part of the headings.
    """
    rows = [_cells(line, separator, width) for _, line in notes]
    scores = {}
    for at, cells in enumerate(rows):
        if len(cells) > 1 and not _has_number(cells):
            meanings = [understand(cell) for cell in cells[:_SEARCHED_CELLS]]
            named = sum(each.says_something for each in meanings)
            has_units = at + 1 < len(rows) and _is_unit_row(rows[at + 1])
            # Too few headings are still the headings; the rows will show the fault.
            if ((named or has_units) and len(cells) >= width - 1) or named == len(cells) > 2:
                understood = sum(each.says_something and not each.unknown for each in meanings)
                fits = separator is not None or len(cells) == width
                scores[at] = (not _is_unit_row(cells), fits, understood, at)
    if not scores:
        return set(), []
    main = max(scores, key=scores.__getitem__)
    used, headings = {notes[main][0]}, rows[main]
    if main and (groups := _groups(notes[main - 1][1], separator, headings)):
        used.add(notes[main - 1][0])
        headings = _stacked(groups, headings)
    for (number, line), cells in zip(notes[main + 1 :], rows[main + 1 :], strict=True):
        is_row = separator in line if separator else len(cells) == width
        if COMMENT.match(line):
            is_row = is_row and (_is_unit_row(cells) or understand(cells[0]).part == "f")
        if is_row and not (RULE.fullmatch(line) or _has_number(cells)):
            used.add(number)
            headings = _stacked(headings, [f"({cell})" if cell else "" for cell in cells])
    return used, headings


def _cells(line: str, separator: str | None, width: int) -> list[str]:
    """A heading line's cells. They may be parted otherwise than the numbers are."""
    line = _INNER_COMMA.sub(r"\1_", _COMMENT_MARK.sub("", line) + " ").rstrip(" ")
    if separator and separator in line:
        ways = [split(line, separator), *(split(line, each) for each in ";\t" if each in line)]
        return next((cells for cells in ways if len(cells) == width), ways[0]) or [""]
    by_blanks = [pattern.findall(line) for pattern in _BY_BLANKS]
    ways = [re.split(r"\s{2,}|\t", line.strip())]
    ways += [*(split(line, each) for each in ";," if each in line), *by_blanks]
    fitting = (cells for cells in ways if len(cells) == width)
    if separator is None:
        return next(fitting, by_blanks[0]) or [""]
    # A remark may have as many words as there are columns.
    return next((cells for cells in fitting if all(map(_is_heading, cells))), [line])


def _is_heading(cell: str) -> bool:
    heading = understand(cell)
    return bool(heading.says_something or heading.label) and not heading.unknown


def _has_number(cells: list[str]) -> bool:
    return any(is_value(cell) and cell != "1" for cell in cells) or cells[0] == "1"


def _is_unit_row(cells: list[str]) -> bool:
    """Whether the cells are units, such as stand in a row of their own below the headings."""
    words = [re.sub(r'[()\[\]"]', "", cell).strip() for cell in cells[:_SEARCHED_CELLS]]
    is_name = words[0].lower() in ("f", "r", "x") or "freq" in words[0].lower()
    has_name_and_unit = r"\w{2}.*[(\[/_]\w|^\w ?[(\[/_]"
    if is_name or any(re.search(has_name_and_unit, cell[:LONGEST]) for cell in cells):
        return False
    return len(cells) > 1 and any(understand(word).unit for word in words)


def _groups(line: str, separator: str | None, below: list[str]) -> list[str]:
    """The names in a row above the headings, each over its own column and the empty ones after."""
    if not separator or separator not in line:
        return []
    cells = split(_COMMENT_MARK.sub("", line), separator)
    if not 1 < len(cells) <= len(below) or (cells[0] and below[0]):
        return []
    # Over bare "Real" and "Imag", even words that are not understood say what the columns hold.
    is_needed = not any(understand(cell).of for cell in below[:_SEARCHED_CELLS])
    if not (is_needed or all(_is_heading(cell) for cell in cells[:_SEARCHED_CELLS] if cell)):
        return []
    groups = cells[:1]
    for cell in cells[1:] + [""] * (len(below) - len(cells)):
        groups.append(cell or (groups[-1] if groups[1:] else ""))
    return groups


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    count = max(len(upper), len(lower))
    padded = (cells + [""] * (count - len(cells)) for cells in (upper, lower))
    return [f"{a} {b}".strip() for a, b in zip(*padded, strict=True)]
