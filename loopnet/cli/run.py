"""One run of a command: its antenna, its warnings, its files and what it prints."""

from __future__ import annotations

import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from loopnet.base import checks
from loopnet.base.arrays import blocks
from loopnet.base.constants import SLACK
from loopnet.base.errors import InputError
from loopnet.base.notices import collected, quiet, warn
from loopnet.base.units import span
from loopnet.cli.options import Sweep
from loopnet.io.files import Content, check_writable, write_all
from loopnet.io.model_file import Model, from_settings, load_model, model_text, settings
from loopnet.model.antenna import Antenna, highest_mode
from loopnet.model.loop import band_of
from loopnet.report.text import one_line

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = dict.fromkeys([".lib", ".sub", ".cir", ".sp"], "spice")
_KINDS |= dict.fromkeys([".png", ".svg", ".pdf"], "plot")
_KINDS |= {f".{kind}": kind for kind in ("scs", "asy", "s1p", "s2p", "csv", "json", "html")}


class Run:
    """What every command does before and after its own work."""

    def __init__(
        self,
        options: dict[str, Any],
        kinds: str,
        inputs: Sequence[str],
        notices: list[str],
    ) -> None:
        self.warnings = notices
        self.as_json = options.pop("as_json")
        model = options.pop("model")
        self.outputs = {
            path: _kind(path, [*kinds.split(), "json"]) for path in options.pop("output")
        }
        check_writable(list(self.outputs), [*inputs, model] if model else inputs)
        with quiet():
            self._saved = None if model is None else load_model(model)
        self.antenna = _antenna(options, self._saved)

    def sweep(self, given: Sweep | None) -> Sweep:
        return given or Sweep(*band_of(self.antenna.loop, None, None))

    def check_against_fit(self, band: tuple[float, float]) -> None:
        """Warn if a fitted model is used where, or as, its fit does not vouch for it."""
        record = self._saved.fit if self._saved else None
        if record is None:
            return
        if band[0] * SLACK < record["f_min"] or band[1] > record["f_max"] * SLACK:
            warn(
                f"{span(*band)} goes beyond the band that the model was fitted to, "
                f"{span(record['f_min'], record['f_max'])}; choose the band with --freq"
            )
        if record.get("verdict") in ("doubtful", "mismatch"):
            warn(
                f"the fit that gave this model had the verdict '{record['verdict']}'; "
                "do not rely on it"
            )

    def write(
        self, makers: Mapping[str, Callable[[str], Content]], figure: Callable[[], Figure]
    ) -> None:
        """Write every output, or none. A maker gets the path, and gives the content."""

        def model(_: str) -> str:
            unchanged = self._saved and self._saved.antenna == self.antenna
            return model_text(self._saved if self._saved and unchanged else self.antenna)

        def plot(path: str) -> bytes:
            from loopnet.report.plots.canvas import save

            return save(figure(), path.rpartition(".")[2].lower())

        known: dict[str, Callable[[str], Content]] = {"json": model, "plot": plot, **makers}
        # A page lists the warnings, so it is made after all that may add to them.
        order = sorted(self.outputs, key=lambda path: self.outputs[path] == "html")
        write_all({path: known[self.outputs[path]](path) for path in order})

    def show(self, data: Callable[[], dict[str, Any]], lines: Callable[[], Iterable[str]]) -> None:
        """Print the result as JSON or as text, and then the warnings."""
        if self.as_json:
            sys.stdout.writelines(_json(data() | {"warnings": self.warnings}))
        else:
            sys.stdout.writelines(line + "\n" for line in lines())
            if self.outputs:
                print(f"\nWrote {one_line(', '.join(self.outputs))}")
        sys.stdout.flush()
        for message in self.warnings:
            click.echo(f"warning: {one_line(message)}", err=True)


@contextmanager
def running(options: dict[str, Any], kinds: str, inputs: Sequence[str] = ()) -> Iterator[Run]:
    """Check the outputs of these `kinds` and build the antenna, collecting warnings meanwhile."""
    with collected() as notices:
        yield Run(options, kinds, inputs, notices)


def _kind(path: str, kinds: list[str]) -> str:
    kind = _KINDS.get(os.path.splitext(path)[1].lower())
    if kind is None or kind not in kinds:
        known = " ".join(extension for extension, kind in _KINDS.items() if kind in kinds)
        raise InputError(f"this command cannot write {path}; give it one of the extensions {known}")
    return kind


def _antenna(options: dict[str, Any], saved: Model | None) -> Antenna:
    given = {key: value for key, value in options.items() if value is not None}
    for one, other in (("radius", "diameter"), ("psi_min", "gap")):
        if one in given and other in given:
            raise InputError(f"--{one.replace('_', '-')} and --{other} say the same; give only one")
    if "diameter" in given:
        given["radius"] = checks.number("diameter", given.pop("diameter"), 2e-6, 2e5, "m") / 2
    values = (settings(saved.antenna) if saved else {}) | given
    for key, option in (("radius", "--radius or --diameter"), ("wire_diameter", "--wire-diameter")):
        if key not in values:
            raise InputError(f"the {key.replace('_', ' ')} is missing; give {option}, or a --model")
    if "gap" in values:
        diameter = 2 * checks.number("radius", values["radius"], 1e-6, 1e5, "m")
        values["psi_min"] = (
            checks.number("gap", values["gap"], 1e-9 * diameter, diameter * math.pi / 4, "m")
            / diameter
        )
    antenna = from_settings(values)
    if saved and saved.antenna.ct and "ct" not in given:
        feeds = [(highest_mode(each), each.psi_min) for each in (antenna, saved.antenna)]
        if feeds[0] != feeds[1]:
            warn("the model's C_T goes with its own gap and terms; fit again, or give --ct too")
    return antenna


def _json(data: dict[str, Any]) -> Iterator[str]:
    """One JSON object, its arrays in pieces. What is not a finite number is null."""
    for i, (key, value) in enumerate(data.items()):
        yield f"{', ' if i else '{'}{json.dumps(key)}: "
        if isinstance(value, np.ndarray):
            yield "["
            for at in blocks(value.size, 8192):
                text = json.dumps([v if math.isfinite(v) else None for v in value[at].tolist()])
                yield ", " * bool(at.start) + text[1:-1]
            yield "]"
        else:
            yield json.dumps(_finite(value))
    yield "}\n"


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
