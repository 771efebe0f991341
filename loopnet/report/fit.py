"""A fit as text, as JSON and as a page."""

import math
from collections.abc import Iterator
from typing import Any

from loopnet.base.units import engineering, span
from loopnet.fitting.result import UNITS, FitResult, comparison_of, record_of
from loopnet.model.describe import describe
from loopnet.report.page import Footer, render
from loopnet.report.text import Facts, Table, fact_lines, table_lines

_HEADLINES = {
    "good": "The model describes the data.",
    "doubtful": "The curves agree, but do not rely on the values.",
    "mismatch": "The model does not describe the data.",
}


def data(result: FitResult) -> dict[str, Any]:
    names = list(result.parameters)
    nested = {
        a: {b: result.correlations[a, b] for b in names if (a, b) in result.correlations}
        for a in names
    }
    return record_of(result) | {"correlations": nested}


def lines(result: FitResult) -> Iterator[str]:
    yield from (f"{_HEADLINES[result.verdict]} Verdict: {result.verdict}.", "")
    for table in filter(None, (_parameters(result), _correlations(result))):
        yield from (*table_lines(table), "")
    yield from fact_lines([("Error", _errors(result)), *_facts(result)])


def page(result: FitResult, footer: Footer) -> str:
    from loopnet.report.plots import canvas
    from loopnet.report.plots.fit import figure

    return render(
        "fit.html.j2",
        footer,
        title=f"Fit to {comparison_of(result).source or 'a finite gap'}",
        verdict=result.verdict,
        headline=_HEADLINES[result.verdict],
        errors=f"Error {_errors(result)}.",
        reasons=[
            footer.worded(each.removeprefix("the model does not describe the data: "))
            for each in result.warnings
        ],
        parameters=_parameters(result),
        correlations=_correlations(result),
        summary=_facts(result),
        plot=canvas.picture(lambda: figure(result)),
    )


def _errors(result: FitResult) -> str:
    of = "Y, relative" if comparison_of(result).source is None else "S11"
    return f"in {of}: {result.rms_error:.3g} rms, {result.max_error:.4g} at most"


def _parameters(result: FitResult) -> Table:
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
    facts = [
        ("Band", f"{span(result.f_min, result.f_max)}, {comparison_of(result).used.sum()} points")
    ]
    if result.delay or result.line_loss:
        line = f"{engineering(result.delay, 's')} and {result.line_loss:g} dB at 100 MHz, taken off"
        facts.append(("Feed line", line))
    return facts + describe(result.antenna)
