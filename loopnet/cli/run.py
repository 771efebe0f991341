"""One run of a command: its antenna, its warnings, its files and what it prints."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from loopnet.base.flags import as_flags
from loopnet.base.notices import collected, quiet
from loopnet.cli.options import Sweep
from loopnet.cli.perform import parsing_notices
from loopnet.io.files import Content, check_writable, write_all
from loopnet.io.model_file import load_model, model_text
from loopnet.report.json_text import json_pieces
from loopnet.report.text import one_line
from loopnet.tasks.outcome import kind_of
from loopnet.tasks.subject import subject_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
        self.outputs = {path: kind_of(path, kinds.split()) for path in options.pop("output")}
        check_writable(list(self.outputs), [*inputs, model] if model else inputs)
        with quiet():
            self._saved = None if model is None else load_model(model)
        self._subject = subject_of(options, self._saved)
        self.antenna = self._subject.model
        notices += [*parsing_notices(), *self._subject.warnings]

    def sweep(self, given: Sweep | None) -> Sweep:
        return self._subject.sweep(given)

    def check_against_fit(self, band: tuple[float, float]) -> None:
        """Warn if a fitted model is used where, or as, its fit does not vouch for it."""
        self._subject.check_against_fit(band)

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
            sys.stdout.writelines(
                json_pieces(data() | {"warnings": [*map(as_flags, self.warnings)]})
            )
        else:
            sys.stdout.writelines(line + "\n" for line in lines())
            if self.outputs:
                print(f"\nWrote {one_line(', '.join(self.outputs))}")
        sys.stdout.flush()
        for message in self.warnings:
            click.echo(f"warning: {one_line(as_flags(message))}", err=True)


@contextmanager
def running(options: dict[str, Any], kinds: str, inputs: Sequence[str] = ()) -> Iterator[Run]:
    """Check the outputs of these `kinds` and build the antenna, collecting warnings meanwhile."""
    with collected() as notices:
        yield Run(options, kinds, inputs, notices)
