"""`loopnet fit`."""

from __future__ import annotations

import math
import shlex
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from loopnet.base.errors import InputError
from loopnet.base.units import engineering, exact, span
from loopnet.cli import options
from loopnet.cli.options import Sweep
from loopnet.report.text import Facts, Table, fact_lines, table_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from loopnet.fitting import FitResult

EXAMPLES = """\b
Examples:
  loopnet fit loop.s1p --radius 280mm --wire-diameter 14mm \\
      -o loop.json -o report.html
  loopnet fit loop.s1p --radius 280mm --wire-diameter 14mm --free lt,ct,delay
  loopnet fit --radius 280mm --wire-diameter 14mm --psi-min 1deg --free ct
"""
_HEADLINES = {
    "good": "The model describes the data.",
    "doubtful": "The curves agree, but do not rely on the values.",
    "mismatch": "The model does not describe the data.",
}


@click.command(epilog=EXAMPLES, short_help="Fit the terminal zone to a VNA sweep or to a gap.")
@click.argument("measurement", required=False)
@options.antenna_options
@click.option(
    "--free",
    default="lt,ct",
    show_default=True,
    metavar="NAMES",
    help="What to fit, of lt, ct, rt, radius, wire-diameter, conductivity and delay.",
)
@click.option(
    "--freq",
    type=options.FREQUENCIES,
    help="START:STOP, the band to fit; a fit to a gap also takes :POINTS[:log]. "
    " [default: the whole sweep]",
)
@click.option(
    "--delay",
    type=options.quantity("time", "s"),
    default="0",
    help="One-way delay of a feed line to take off, as in 5ns.",
)
@click.option(
    "--line-loss",
    type=options.quantity("db", "dB"),
    default="0",
    help="That line's one-way loss at 100 MHz, as in 0.3dB.",
)
@click.option(
    "--passive", is_flag=True, help="Keep the terminal zone realisable with positive parts."
)
@click.option("--robust", is_flag=True, help="Leave out spikes, such as broadcast pickup.")
@click.option("--port", type=options.WHOLE, help="Which port of a two-port file.  [default: 1]")
@click.option(
    "--columns",
    metavar="NAMES",
    help="A table's columns, of f; re, im, db, mag (S11); r, x, z (ohms); deg, rad; and - to skip.",
)
@click.option("--unit", metavar="UNIT", help="A table's frequency unit: Hz, kHz, MHz or GHz.")
@click.option("--z0", type=options.RESISTANCE, help="A table's reference impedance.  [default: 50]")
@options.output_options(
    ".json (the model), .html (the report), .png .svg .pdf, .s1p (the fitted antenna), "
    ".csv (data and model)"
)
def fit(
    measurement: str | None,
    free: str,
    freq: Sweep | None,
    delay: float,
    line_loss: float,
    passive: bool,
    robust: bool,
    **shared: Any,
) -> None:
    """Fit the terminal zone to a VNA sweep, or without MEASUREMENT to the theory of a finite gap.

    MEASUREMENT is Touchstone, or a CSV or text table. No starting values are needed.
    """
    from loopnet.base.networks import reflection
    from loopnet.base.templating import template
    from loopnet.cli.run import running
    from loopnet.fitting import fit
    from loopnet.fitting.result import comparison_of, record_of
    from loopnet.io import sweeps
    from loopnet.io.measurement import read_measurement
    from loopnet.io.model_file import model_text
    from loopnet.model.describe import antenna_options

    reading = {
        key: value
        for key in ("port", "columns", "unit", "z0")
        if (value := shared.pop(key)) is not None
    }
    with running(shared, "html plot s1p csv", [measurement] if measurement else []) as run:
        if measurement is None and reading:
            raise InputError(f"--{next(iter(reading))} is for reading a measurement; name the file")
        network = None if measurement is None else read_measurement(measurement, **reading)
        f = freq and (
            freq.values(1001 if freq.logarithmic else 2) if network is None else freq.band
        )
        result = fit(
            run.antenna,
            network,
            free,
            f=f,
            delay=delay,
            line_loss=line_loss,
            passive=passive,
            robust=robust,
        )
        seen = comparison_of(result)

        def figure() -> Figure:
            from loopnet.report.plots.fit import comparison

            return comparison(result)

        def report(path: str) -> str:
            from loopnet.report.plots.canvas import save

            words = [
                "loopnet",
                "fit",
                *antenna_options(run.antenna),
                f"--free={','.join(result.parameters)}",
            ]
            given = reading | {
                "freq": freq and freq.text(),
                "delay": delay and exact(delay, "s"),
                "line-loss": line_loss,
            }
            words += [f"--{key}={value}" for key, value in given.items() if value]
            words += ["--passive"] * passive + ["--robust"] * robust + ["-o", path]
            if measurement is not None:
                words.insert(2, f"./{measurement}" if measurement.startswith("-") else measurement)
            return template("fit.html.j2").render(
                title=f"Fit to {comparison_of(result).source or 'a finite gap'}",
                verdict=result.verdict,
                headline=_HEADLINES[result.verdict],
                errors=f"Error {_errors(result)}.",
                reasons=[
                    each.removeprefix("the model does not describe the data: ")
                    for each in result.warnings
                ],
                parameters=_parameters(result),
                correlations=_correlations(result),
                summary=_facts(result),
                plot=save(figure(), "svg"),
                warnings=run.warnings,
                command=shlex.join(words),
            )

        def s1p(_: str) -> Iterator[str]:
            s = reflection(result.antenna.impedance(seen.f), seen.z0)
            return sweeps.touchstone("the fitted model", result.antenna, seen.f, s, seen.z0)

        def csv(_: str) -> Iterator[str]:
            parts = {
                f"{name}_s11_{part}": getattr(s, part)
                for name, s in (("data", seen.data), ("model", seen.model))
                for part in ("real", "imag")
            }
            return sweeps.csv(
                {"frequency_hz": seen.f, **parts, "error": seen.errors, "used": seen.used * 1}
            )

        def data() -> dict[str, Any]:
            names = list(result.parameters)
            nested = {
                a: {b: result.correlations[a, b] for b in names if (a, b) in result.correlations}
                for a in names
            }
            return record_of(result) | {"correlations": nested}

        def lines() -> Iterator[str]:
            yield from (f"{_HEADLINES[result.verdict]} Verdict: {result.verdict}.", "")
            for table in filter(None, (_parameters(result), _correlations(result))):
                yield from (*table_lines(table), "")
            yield from fact_lines([("Error", _errors(result)), *_facts(result)])

        run.write(
            {"json": lambda _: model_text(result), "html": report, "s1p": s1p, "csv": csv}, figure
        )
        run.show(data, lines)


def _errors(result: FitResult) -> str:
    from loopnet.fitting.result import comparison_of

    of = "Y, relative" if comparison_of(result).source is None else "S11"
    return f"in {of}: {result.rms_error:.3g} rms, {result.max_error:.4g} at most"


def _parameters(result: FitResult) -> Table:
    from loopnet.fitting.result import UNITS

    rows = []
    for name, each in result.parameters.items():
        # As many digits as the error makes meaningful.
        ratio = abs(each.value) / each.stderr if each.stderr else 1e4
        digits = min(max(math.floor(math.log10(ratio + 1)) + 2, 3), 7)
        error = "-" if each.stderr is None else engineering(each.stderr, UNITS[name], 2)
        rows.append([name, engineering(each.value, UNITS[name], digits), error])
    return Table(["Parameter", "Value", "Standard error"], rows)


def _correlations(result: FitResult) -> Table | None:
    names = list(result.parameters)
    rows = [[a, *(f"{result.correlations.get((a, b), 1):+.3f}" for b in names)] for a in names]
    return Table(["Correlation", *names], rows) if result.correlations else None


def _facts(result: FitResult) -> Facts:
    from loopnet.fitting.result import comparison_of
    from loopnet.model.describe import describe

    facts = [
        ("Band", f"{span(result.f_min, result.f_max)}, {comparison_of(result).used.sum()} points")
    ]
    if result.delay or result.line_loss:
        line = f"{engineering(result.delay, 's')} and {result.line_loss:g} dB at 100 MHz, taken off"
        facts.append(("Feed line", line))
    return facts + describe(result.antenna)
