"""The netlist and symbol files, which `export` and `match` both write, and synthesis progress."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from loopnet.base.errors import InputError
from loopnet.base.notices import warn
from loopnet.circuit.dialects import check_name, symbol
from loopnet.cli.run import Run
from loopnet.io.files import Content


def netlist_makers(
    run: Run, name: str, dialect: str, to_spice: Callable[[str, str], str]
) -> dict[str, Callable[[str], Content]]:
    """Check the netlist options, before the work, and say how to make each kind of file."""
    check_name(name)
    libraries = [path for path, kind in run.outputs.items() if kind == "spice"]
    if dialect == "spectre" and libraries:
        raise InputError(f"{libraries[0]} would be taken for SPICE; name a Spectre netlist .scs")
    makers: dict[str, Callable[[str], Content]] = {
        "spice": lambda _: to_spice(name, dialect),
        "scs": lambda _: to_spice(name, "spectre"),
    }
    if "asy" in run.outputs.values():
        text = symbol(name, os.path.basename(libraries[0]) if libraries else f"{name}.lib")
        makers["asy"] = lambda _: text
        if libraries and dialect != "ltspice":
            warn(
                "LTspice adds 1 mohm to each inductor of a portable netlist; use --dialect ltspice"
            )
    return makers


@contextmanager
def progress_line(after: float = 1.0) -> Iterator[Callable[[int, float], None]]:
    """A reporter that keeps one line up to date on a terminal, once the work has taken a while."""
    started, shown = time.monotonic(), False

    def report(elements: int, error: float) -> None:
        nonlocal shown
        if (seconds := time.monotonic() - started) >= after and sys.stderr.isatty():
            state = f", {elements} elements, error {error:.1e}" if elements else ""
            print(
                f"\rSynthesising: {seconds:.0f} s{state}".ljust(60),
                end="",
                file=sys.stderr,
                flush=True,
            )
            shown = True

    try:
        yield report
    finally:
        if shown:
            print("\r".ljust(60), end="\r", file=sys.stderr, flush=True)
