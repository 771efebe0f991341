"""What every task gives back: its notices, and ways to show and to save its result."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from loopnet.base.errors import InputError
from loopnet.base.notices import collected
from loopnet.io.files import Content
from loopnet.tasks.subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from loopnet.report.page import Footer

Result = TypeVar("Result")
Maker = Callable[[str], Content]
"""Takes a file's name, and gives its content."""
Progress = Callable[[str], None]
"""Takes a few words on how far the work is. It may raise, to abandon the work."""

_KINDS = dict.fromkeys([".lib", ".sub", ".cir", ".sp"], "spice")
_KINDS |= {f".{kind}": kind for kind in ("scs", "asy", *(f"s{n}p" for n in range(1, 9)))}
_KINDS |= {f".{kind}": kind for kind in ("csv", "json", "html")}
_KINDS |= dict.fromkeys([".png", ".svg", ".pdf"], "plot")


def silent(_state: str) -> None:
    """The progress reporter of a caller who does not watch."""


def kind_of(name: str, kinds: Collection[str]) -> str:
    """The kind of file that `name` asks for: one of `kinds`, or "json", which is the model."""
    known = {extension: kind for extension, kind in _KINDS.items() if kind in (*kinds, "json")}
    kind = known.get(os.path.splitext(name)[1].lower())
    if kind is None:
        raise InputError(
            f"this command cannot write {name}; give it one of the extensions {' '.join(known)}"
        )
    return kind


@dataclass(frozen=True, kw_only=True)
class Outcome(Generic[Result]):
    """A finished task. Text, data and files are made only when they are asked for.

    Attributes
    ----------
    subject : Subject
    result
        What the task found.
    warnings : list of str
        The notices, with arguments between backticks. Making a file may add to them.
    words : sequence of str
        The equivalent command, without "loopnet" and without its outputs.
    data, lines : callable
        The JSON object (it may hold arrays, and lacks "warnings"), and the lines of text.
    makers : mapping
        For each kind of file, its maker. The model, `figure` and `page` need none.
    figure, page : callable, optional
        The plot, and the HTML report.
    failure : str, optional
        A requirement that was missed, though the result is worth showing and saving.
    """

    subject: Subject
    result: Result
    warnings: list[str]
    words: Sequence[str]
    data: Callable[[], Mapping[str, Any]]
    lines: Callable[[], Iterable[str]]
    makers: Mapping[str, Maker] = field(default_factory=dict)
    figure: Callable[[], Figure] | None = None
    page: Callable[[Footer], str] | None = None
    failure: str | None = None

    def command(self, *outputs: str) -> str:
        """The command that does the same, and writes `outputs`."""
        files = [word for name in outputs for word in ("-o", name)]
        return shlex.join(["loopnet", *self.words, *files])

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Add the notices that are raised meanwhile to `warnings`."""
        with collected() as notices:
            yield
        self.warnings.extend([each for each in notices if each not in self.warnings])

    def content(self, name: str) -> Content:
        """The content of the file `name`, by its extension; a long one comes in pieces."""
        makers: dict[str, Maker] = {"json": lambda _: self.subject.model_text()}
        if self.figure:
            makers["plot"] = self._plot
        if self.page:
            makers["html"] = self._html
        makers |= self.makers
        with self.noting():
            return makers[kind_of(name, makers)](name)

    def file(self, name: str) -> bytes:
        """The whole of the file `name`, for a caller that writes nothing to disk."""
        content = self.content(name)
        if isinstance(content, bytes):
            return content
        with self.noting():
            return (content if isinstance(content, str) else "".join(content)).encode(
                errors="replace"
            )

    def _plot(self, name: str) -> bytes:
        from loopnet.report.plots.canvas import picture

        assert self.figure
        return picture(self.figure, name.rpartition(".")[2].lower())

    def _html(self, name: str) -> str:
        from loopnet.report.page import Footer

        assert self.page
        return self.page(Footer(self.warnings, self.command(name)))
