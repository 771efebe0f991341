"""What every command does with its task: check the outputs, run it, write, and show."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any, TypeVar

import click

from loopnet.base.errors import RequirementError
from loopnet.base.flags import as_flags
from loopnet.base.notices import quiet
from loopnet.cli.progress import progress_line
from loopnet.io.files import check_writable, write_all
from loopnet.io.model_file import Model, load_model
from loopnet.io.sources import check_sources
from loopnet.report.json_text import json_pieces
from loopnet.report.text import one_line
from loopnet.tasks.outcome import Outcome, Progress, kind_of
from loopnet.tasks.subject import Subject, subject_of

Request = TypeVar("Request")


def parsing_notices() -> list[str]:
    """The notices that were raised before the task began."""
    return click.get_current_context().obj or []


def perform(
    task: Callable[[Subject, Request, Progress], Outcome[Any]],
    request: Request,
    shared: Mapping[str, Any],
    kinds: Collection[str],
    inputs: Sequence[str] = (),
) -> None:
    """Run `task` on the model of the `shared` options.

    `kinds` are the kinds of file that it can write, and `inputs` the files that it reads.
    """
    options = dict(shared)
    as_json, outputs, path = (options.pop(key) for key in ("as_json", "output", "model"))
    # A page lists the warnings, so it is made after all that may add to them.
    in_order = sorted(dict.fromkeys(outputs), key=lambda name: kind_of(name, kinds) == "html")
    with progress_line() as progress:
        check_writable(in_order, [*inputs, path] if path else inputs)
        saved = None if path is None else _load(path, outputs)
        outcome = task(subject_of(options, saved, path).after(parsing_notices()), request, progress)
        progress("Writing")
        with outcome.noting():
            write_all({name: outcome.content(name) for name in in_order})
    _show(outcome, outputs, as_json=as_json)
    if outcome.failure:
        raise RequirementError(outcome.failure)


def _load(path: str, outputs: Iterable[str]) -> Model:
    """Read a model, and refuse to write over the measurement that it came from."""
    with quiet():  # the model is built again with the options, and gives its notices then
        saved = load_model(path)
    check_sources(saved.fit or {}, path, outputs)
    return saved


def _show(outcome: Outcome[Any], outputs: Iterable[str], *, as_json: bool) -> None:
    """Print the result as JSON or as text, and then the warnings."""
    with nullcontext() if sys.stdout.isatty() else progress_line():
        if as_json:
            with outcome.noting():
                data = outcome.data()
            warnings = [as_flags(each) for each in outcome.warnings]
            sys.stdout.writelines(json_pieces({**data, "warnings": warnings}))
        else:
            with outcome.noting():
                sys.stdout.writelines(line + "\n" for line in outcome.lines())
            if outputs:
                print(f"\nWrote {one_line(', '.join(dict.fromkeys(outputs)))}")
        sys.stdout.flush()
    for message in outcome.warnings:
        click.echo(f"warning: {one_line(as_flags(message))}", err=True)
