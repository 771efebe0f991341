"""Passive circuit models, VNA fits and matching networks for wire loop antennas.

The names listed here, and those of `loopnet.theory`, are the public interface. They load on first
use, so that the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from loopnet._version import __version__
from loopnet.base.errors import InputError, LoopnetWarning, RequirementError

if TYPE_CHECKING:
    from loopnet import theory
    from loopnet.fitting import FitResult
    from loopnet.io.measurement import read_measurement
    from loopnet.io.model_file import load_model, save_model
    from loopnet.matching import Solution, match
    from loopnet.model.antenna import Antenna
    from loopnet.model.assembly import Assembly
    from loopnet.model.loop import Loop
    from loopnet.model.parts import Ground, Load, Port
    from loopnet.model.radiation import Field, field
    from loopnet.model.reception import Reception, receive
    from loopnet.model.wire import Wire
    from loopnet.synthesis import synthesize
    from loopnet.synthesis.result import Circuit
    from loopnet.tasks.display import plot, to_html
    from loopnet.tasks.fit import fit

_HOMES = {
    "Antenna": "model.antenna",
    "Assembly": "model.assembly",
    "Ground": "model.parts",
    "Load": "model.parts",
    "Port": "model.parts",
    "Wire": "model.wire",
    "Circuit": "synthesis.result",
    "Field": "model.radiation",
    "FitResult": "fitting",
    "Loop": "model.loop",
    "Reception": "model.reception",
    "Solution": "matching",
    "field": "model.radiation",
    "fit": "tasks.fit",
    "load_model": "io.model_file",
    "match": "matching",
    "plot": "tasks.display",
    "read_measurement": "io.measurement",
    "receive": "model.reception",
    "save_model": "io.model_file",
    "synthesize": "synthesis",
    "to_html": "tasks.display",
}

__all__ = [
    "Antenna",
    "Assembly",
    "Circuit",
    "Field",
    "FitResult",
    "Ground",
    "InputError",
    "Load",
    "Loop",
    "LoopnetWarning",
    "Port",
    "Reception",
    "RequirementError",
    "Solution",
    "Wire",
    "__version__",
    "field",
    "fit",
    "load_model",
    "match",
    "plot",
    "read_measurement",
    "receive",
    "save_model",
    "synthesize",
    "theory",
    "to_html",
]


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module("loopnet.theory")
    if name not in _HOMES:
        raise AttributeError(f"module 'loopnet' has no attribute {name!r}")
    return getattr(import_module(f"loopnet.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
