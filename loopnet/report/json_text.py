"""JSON in pieces, so that a long sweep needs little memory."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from loopnet.base.arrays import Array, blocks

_NUMBERS_AT_A_TIME = 8192


def plain(value: Any) -> Any:
    """`value` in Python's own types, with None for each number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "f" and not np.isfinite(value).all():
            return np.where(np.isfinite(value), value.astype(object), None).tolist()
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_pieces(data: Mapping[str, Any]) -> Iterator[str]:
    """One JSON object and a line end. Arrays of any shape become nested lists."""
    yield "{"
    for i, (key, value) in enumerate(data.items()):
        yield f"{', ' if i else ''}{json.dumps(key)}: "
        if isinstance(value, np.ndarray) and value.ndim and value.size:
            yield from _array(value)
        else:
            yield json.dumps(plain(value))
    yield "}\n"


def _array(values: Array) -> Iterator[str]:
    for at in blocks(len(values), _NUMBERS_AT_A_TIME // values[0].size):
        yield (", " if at.start else "[") + json.dumps(plain(values[at]))[1:-1]
    yield "]"
