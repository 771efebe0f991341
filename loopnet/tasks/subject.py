"""What a task works on: the model that options and a saved model describe."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from loopnet.base.constants import SLACK
from loopnet.base.notices import collected, warn
from loopnet.base.sweep import Sweep
from loopnet.base.units import span
from loopnet.io.model_file import Model, model_text
from loopnet.model.antenna import Antenna
from loopnet.model.assembly import Assembly, solver_of
from loopnet.model.describe import model_words, option_words
from loopnet.model.overrides import model_of
from loopnet.model.shorthand import OPTIONS, given


@dataclass(frozen=True)
class Subject:
    """A model, with what it was made from. Build one with `subject_of`.

    Attributes
    ----------
    model : Antenna or Assembly
    options : mapping
        The options that were given, by their Python names, in SI units.
    saved : Model or None
        The saved model that they override.
    path : str or None
        The name of its file, for the equivalent command.
    warnings : tuple of str
        The notices so far, with which every task's own begin.
    """

    model: Antenna | Assembly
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

    def sweep(self, asked: Sweep | None) -> Sweep:
        """The frequencies that were asked for, or else the model's default band.

        That of a fitted assembly is its fitted band, unless options have tuned it elsewhere.
        """
        if asked:
            return asked
        solver = solver_of(self.model)
        retuned = "tune" in self.options or "capacitor" in self.options
        if self.fit and isinstance(self.model, Assembly) and not retuned:
            return Sweep(*solver.band(self.fit["f_min"] or None, self.fit["f_max"]))
        return Sweep(*solver.band())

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
        typed = option_words({key: self.options[key] for key in OPTIONS if key in self.options})
        if self.saved is None:
            return typed
        # A fit's record gives warnings and a default band, which only its file can bring back.
        whole = None if self.fit and self.path else model_words(self.model)
        return whole or [f"--model={self.path or 'model.json'}", *typed]

    def model_text(self) -> str:
        """The model file. It keeps the record of a fit only if the model is unchanged."""
        if self.saved and self.saved.antenna == self.model:
            return model_text(self.saved)
        return model_text(self.model)


def subject_of(
    options: Mapping[str, Any], saved: Model | None = None, path: str | None = None
) -> Subject:
    """The subject that `options` describe, on top of a `saved` model. None means "not given"."""
    values = given(options)
    with collected() as notices:
        model = model_of(values, saved.antenna if saved else None)
    return Subject(model, options=values, saved=saved, path=path, warnings=tuple(notices))
