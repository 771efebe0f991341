"""JSON in pieces, so that a long sweep needs little memory."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from loopnet.base.arrays import blocks

_NUMBERS_AT_A_TIME = 8192


def plain(value: Any) -> Any:
    """`value` in Python's own types, with None for each number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "f" and not np.isfinite(value).all():
            return np.where(np.isfinite(value), value.astype(object), np.array(None)).tolist()
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_pieces(data: Mapping[str, Any]) -> Iterator[str]:
    """One JSON object and a line end. Arrays of any shape become nested lists."""
    yield from _pieces(data)
    yield "\n"


def _pieces(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping) and value:
        for i, (key, each) in enumerate(value.items()):
            yield f"{', ' if i else '{'}{json.dumps(str(key))}: "
            yield from _pieces(each)
        yield "}"
    elif isinstance(value, list) and value and isinstance(value[0], Mapping):
        for i, each in enumerate(value):
            yield ", " if i else "["
            yield from _pieces(each)
        yield "]"
    elif isinstance(value, np.ndarray) and value.ndim and value.size:
        for at in blocks(len(value), _NUMBERS_AT_A_TIME // value[0].size):
            yield (", " if at.start else "[") + json.dumps(plain(value[at]))[1:-1]
        yield "]"
    else:
        yield json.dumps(plain(value))
