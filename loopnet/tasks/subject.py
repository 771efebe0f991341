"""What a task works on: the model that options and a saved model describe."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from loopnet.base import checks
from loopnet.base.constants import SLACK
from loopnet.base.errors import InputError
from loopnet.base.notices import collected, warn
from loopnet.base.sweep import Sweep
from loopnet.base.units import span
from loopnet.io.model_file import Model, model_text
from loopnet.model.antenna import Antenna, highest_mode
from loopnet.model.describe import antenna_options
from loopnet.model.loop import band_of
from loopnet.model.record import from_settings, settings


@dataclass(frozen=True)
class Subject:
    """A model, with what it was made from. Build one with `subject_of`.

    Attributes
    ----------
    model : Antenna
    options : mapping
        The options that were given, by their Python names, in SI units.
    saved : Model or None
        The saved model that they override.
    path : str or None
        The name of its file, for the equivalent command.
    warnings : tuple of str
        The notices so far, with which every task's own begin.
    """

    model: Antenna
    options: Mapping[str, Any]
    saved: Model | None = None
    path: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def fit(self) -> dict[str, Any] | None:
        """The record of the fit that gave the saved model."""
        return self.saved.fit if self.saved else None

    def after(self, notices: list[str]) -> Subject:
        """The same subject, with earlier notices put before its own."""
        return replace(self, warnings=tuple(dict.fromkeys([*notices, *self.warnings])))

    @contextmanager
    def notices(self) -> Iterator[list[str]]:
        """Collect a task's notices, behind those of the subject."""
        with collected() as notices:
            notices.extend(self.warnings)
            yield notices

    def sweep(self, given: Sweep | None) -> Sweep:
        """The frequencies that were asked for, or else the model's default band."""
        return given or Sweep(*band_of(self.model.loop, None, None))

    def check_against_fit(self, band: tuple[float, float]) -> None:
        """Warn if a fitted model is used where, or as, its fit does not vouch for it."""
        if (record := self.fit) is None:
            return
        if band[0] * SLACK < record["f_min"] or band[1] > record["f_max"] * SLACK:
            warn(
                f"{span(*band)} goes beyond the band that the model was fitted to, "
                f"{span(record['f_min'], record['f_max'])}; choose the band with `freq`"
            )
        if record.get("verdict") in ("doubtful", "mismatch"):
            warn(
                f"the fit that gave this model had the verdict '{record['verdict']}'; "
                "do not rely on it"
            )

    def words(self) -> list[str]:
        """Command-line options that give this model."""
        return antenna_options(self.model)

    def model_text(self) -> str:
        """The model file. It keeps the record of a fit only if the model is unchanged."""
        if self.saved and self.saved.antenna == self.model:
            return model_text(self.saved)
        return model_text(self.model)


def subject_of(
    options: Mapping[str, Any], saved: Model | None = None, path: str | None = None
) -> Subject:
    """The subject that `options` describe, on top of a `saved` model. None means "not given"."""
    given = {key: value for key, value in options.items() if value is not None}
    with collected() as notices:
        model = _antenna(dict(given), saved)
    return Subject(model, options=given, saved=saved, path=path, warnings=tuple(notices))


def source_files(saved: Model, path: str) -> list[str]:
    """Where the sweeps may lie that the model at `path` was fitted to."""
    record = saved.fit or {}
    sweeps = record.get("sweeps")
    entries = [record, *sweeps] if isinstance(sweeps, list) else [record]
    sources = [entry.get("source") for entry in entries if isinstance(entry, dict)]
    names = [name for each in sources for name in (each if isinstance(each, list) else [each])]
    folders = ("", os.path.dirname(path), os.path.dirname(os.path.realpath(path)))
    return [
        os.path.join(folder, form)
        for name in names
        if isinstance(name, str)
        for form in (name, os.path.basename(name))  # the two files may have been moved together
        for folder in folders
    ]


def _antenna(given: dict[str, Any], saved: Model | None) -> Antenna:
    for one, other in (("radius", "diameter"), ("psi_min", "gap")):
        if one in given and other in given:
            raise InputError(f"`{one}` and `{other}` say the same; give only one")
    if "diameter" in given:
        given["radius"] = checks.number("diameter", given.pop("diameter"), 2e-6, 2e5, "m") / 2
    values = (settings(saved.antenna) if saved else {}) | given
    for key, option in (("radius", "`radius` or `diameter`"), ("wire_diameter", "`wire_diameter`")):
        if key not in values:
            raise InputError(f"the {key.replace('_', ' ')} is missing; give {option}, or a `model`")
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
            warn("the model's C_T goes with its own gap and terms; fit again, or give `ct` too")
    return antenna
