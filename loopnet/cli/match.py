"""`loopnet match`."""

from __future__ import annotations

import math
import shlex
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import click

from loopnet.base import units
from loopnet.base.constants import DEFAULT_CAPACITOR_Q, DEFAULT_INDUCTOR_Q
from loopnet.base.errors import InputError
from loopnet.base.notices import warn
from loopnet.cli import options
from loopnet.cli.options import Sweep
from loopnet.report.text import fact_lines, percent, table_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from loopnet.base.arrays import Array
    from loopnet.cli.run import Run
    from loopnet.io.files import Content
    from loopnet.matching import Solution
    from loopnet.matching.tuning import Tuning

EXAMPLES = """\b
Examples:
  loopnet match --diameter 0.9m --wire-diameter 22mm --conductor copper \\
      --freq 7.1MHz --power 100W -o match.html
  loopnet match --diameter 0.9m --wire-diameter 22mm --conductor copper \\
      --freq 7MHz:21MHz --power 100W
  loopnet match --diameter 25mm --wire-diameter 1mm --conductor copper \\
      --freq 128MHz --series E24 --solution 2 -o match.lib
"""
_KINDS = (
    ".lib .sub .cir .sp .scs .asy (network and antenna), .s2p (the network), .s1p and .csv (the "
    "matched antenna), .html (the report), .png .svg .pdf, .json (the model)"
)
_MOST_ROWS = 201


@click.command(epilog=EXAMPLES, short_help="Design a matching network, with real losses.")
@options.antenna_options
@click.option(
    "--freq",
    type=options.FREQUENCIES,
    required=True,
    help="F; or START:STOP[:POINTS] for a tuning table, designed at its geometric centre.",
)
@click.option(
    "--z0",
    type=options.Parsed("ohms", units.impedance),
    default="50",
    show_default=True,
    help="The source impedance, as in 50 or 25-10j.",
)
@click.option(
    "--power",
    type=options.quantity("watts", "W"),
    default="1W",
    show_default=True,
    help="The source's available power.",
)
@click.option(
    "--capacitor-q",
    type=options.QUALITY,
    default=f"{DEFAULT_CAPACITOR_Q:g}",
    show_default=True,
    help="Q of the capacitors; inf is lossless.",
)
@click.option(
    "--inductor-q",
    type=options.QUALITY,
    default=f"{DEFAULT_INDUCTOR_Q:g}",
    show_default=True,
    help="Q of the inductors.",
)
@click.option(
    "--series", metavar="[E12|E24|E96]", help="Use the best combination of standard values."
)
@click.option(
    "--solution",
    "number",
    type=options.WHOLE,
    default="1",
    show_default=True,
    help="Which solution the files and the tuning table are for.",
)
@options.netlist_options
@options.output_options(_KINDS)
def match(
    freq: Sweep,
    z0: complex,
    power: float,
    capacitor_q: float,
    inductor_q: float,
    series: str | None,
    number: int,
    name: str,
    dialect: str,
    **shared: Any,
) -> None:
    """Find the networks that match the loop to a source: which parts, and what they must bear."""
    from loopnet.cli.netlists import netlist_makers
    from loopnet.cli.run import running
    from loopnet.matching import match
    from loopnet.matching.tuning import tune
    from loopnet.model.antenna import check_antenna
    from loopnet.report import match as match_text

    with running(shared, "spice scs asy s1p s2p csv plot html") as run:
        if (freq.points or 0) > _MOST_ROWS:
            raise InputError(
                f"a tuning table of {freq.points} rows is too long; use at most {_MOST_ROWS}"
            )
        makers = netlist_makers(run, name, dialect, lambda *how: chosen.to_spice(*how))
        check_antenna(run.antenna, freq.band)
        centre = freq.start if freq.is_single else math.sqrt(freq.start * freq.stop)
        solutions = match(
            run.antenna,
            centre,
            z0,
            capacitor_q=capacitor_q,
            inductor_q=inductor_q,
            power=power,
            series=series,
        )
        if not 1 <= number <= len(solutions):
            raise InputError(f"there is no solution {number}; choose from 1 to {len(solutions)}")
        chosen = solutions[number - 1]
        run.check_against_fit(freq.band)

        def tuning_of(solution: Solution) -> Tuning | None:
            return None if freq.is_single else tune(solution, freq.values(11))

        tuning, f = tuning_of(chosen), _around(chosen)
        _warn(chosen, number, tuning, all_unbuildable=all(each.notes for each in solutions))

        def figure() -> Figure:
            from loopnet.report.plots.match import response

            return response(chosen, f, tuning)

        def data() -> dict[str, Any]:
            found = [
                match_text.as_json(each, tuning if each is chosen else tuning_of(each))
                for each in solutions
            ]
            given = {
                "frequency": centre,
                "power": power,
                "capacitor_q": capacitor_q,
                "inductor_q": inductor_q,
            }
            return {"solutions": found, **given}

        def lines() -> Iterator[str]:
            yield from (*fact_lines(match_text.setting(chosen)), "")
            yield from table_lines(match_text.overview(solutions))
            for i, each in enumerate(solutions, 1):
                yield f"\nSolution {i}: {each.topology}"
                yield from table_lines(match_text.parts(each), "  ")
                yield from fact_lines(match_text.figures(each), "  ")
            if tuning:
                yield f"\nTuning solution {number} across {units.span(*freq.band)}"
                for table in match_text.tuning_tables(tuning):
                    yield from ("", *table_lines(table, "  "))

        makers |= _sweep_makers(chosen, f)
        makers["html"] = lambda path: _report(
            run, solutions, number, tuning, figure(), [f"--freq={freq.text()}", "-o", path]
        )
        run.write(makers, figure)
        run.show(data, lines)


def _warn(chosen: Solution, number: int, tuning: Tuning | None, *, all_unbuildable: bool) -> None:
    other = "see the other solutions (--solution)"
    if chosen.notes and not all_unbuildable:
        warn(f"solution {number} cannot be built: {chosen.notes[0]}; {other}")
    if chosen.vswr > 2:
        warn(f"{chosen.series} values alone give a VSWR of {chosen.vswr:.3g}; use the trimmer")
    if tuning and not tuning.complete:
        warn(f"solution {number} cannot be tuned over the whole band; narrow it, or {other}")


def _around(solution: Solution) -> Array:
    """A sweep that shows the match, with the design frequency in it."""
    import numpy as np

    from loopnet.model.loop import frequency_limits

    f0 = solution.frequency
    half = min(1.5 * (solution.exact.bandwidth_3db or math.inf), f0 / 2)
    f = np.unique(f0 + half * np.arange(-200, 201) / 200)
    return f[f <= max(frequency_limits(solution.antenna.loop)[1], f0)]


def _sweep_makers(solution: Solution, f: Array) -> dict[str, Callable[[str], Content]]:
    from loopnet.base.networks import reflection
    from loopnet.io import sweeps
    from loopnet.matching.margins import vswr

    z0, antenna, what = solution.z0.real, solution.antenna, f"{solution.topology}, computed"

    def csv(_: str) -> Content:
        z = solution.impedance(f)
        ratio = vswr(reflection(z, solution.z0))
        return sweeps.csv(
            {"frequency_hz": f, "resistance_ohm": z.real, "reactance_ohm": z.imag, "vswr": ratio}
        )

    return {
        "s1p": lambda _: sweeps.touchstone(
            f"the antenna behind {what}", antenna, f, reflection(solution.impedance(f), z0), z0
        ),
        "s2p": lambda _: sweeps.touchstone(
            f"{what}; port 2 faces the antenna", antenna, f, solution.to_two_port(f).s, z0
        ),
        "csv": csv,
    }


def _report(
    run: Run,
    solutions: list[Solution],
    number: int,
    tuning: Tuning | None,
    figure: Figure,
    words: list[str],
) -> str:
    from loopnet.base.templating import template
    from loopnet.matching.netlist import match_options
    from loopnet.report import match as match_text
    from loopnet.report.plots.canvas import save
    from loopnet.report.plots.match import schematic

    chosen = solutions[number - 1]
    power = units.engineering(chosen.power, "W")
    rated = tuning.ranges if tuning else chosen.exact.parts
    voltage = units.engineering(max((each.peak_voltage for each in rated), default=0), "V", 3)
    return template("match.html.j2").render(
        title=f"Matching network at {units.engineering(chosen.frequency, 'Hz', 6)}",
        verdict="doubtful" if run.warnings else "good",
        headline=f"Solution {number}, {chosen.topology}: {percent(chosen.exact.efficiency)} "
        "efficient "
        f"when tuned, with up to {voltage} peak on a part at {power}."
        + " See the warnings below."
        * bool(run.warnings),
        topology=chosen.topology,
        schematic=schematic(chosen),
        parts=match_text.parts(chosen),
        figures=match_text.figures(chosen),
        plot=save(figure, "svg"),
        tuning=tuning and match_text.tuning_tables(tuning),
        overview=match_text.overview(solutions),
        summary=match_text.setting(chosen),
        warnings=run.warnings,
        command=shlex.join(["loopnet", "match", *match_options(chosen), *words]),
    )
