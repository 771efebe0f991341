"""`loopnet export`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from loopnet.base.errors import RequirementError
from loopnet.base.notices import warn
from loopnet.base.units import span
from loopnet.cli import options
from loopnet.cli.options import Sweep
from loopnet.report.text import Facts, fact_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from loopnet.synthesis.result import Circuit

EXAMPLES = """\b
Examples:
  loopnet export --radius 280mm --wire-diameter 14mm -o loop.lib -o loop.s1p
  loopnet export --diameter 1m --wire-diameter 2mm --conductor copper \\
      --freq 1MHz:30MHz --tolerance 1e-4 --verify -o loop.lib -o error.png
  loopnet export --radius 280mm --wire-diameter 14mm --dialect ltspice \\
      -o loop.lib -o loop.asy
"""
_KINDS = (
    ".lib .sub .cir .sp (SPICE), .scs (Spectre), .asy (LTspice symbol), "
    ".s1p and .csv (the theory), "
    ".json (the model), .png .svg .pdf (the error)"
)


@click.command(epilog=EXAMPLES, short_help="Write a passive SPICE subcircuit, Touchstone or CSV.")
@options.antenna_options
@click.option("--freq", type=options.FREQUENCIES, help=options.SWEEP_HELP)
@click.option(
    "--tolerance",
    type=options.NUMBER,
    help="Largest relative error in Z and R, 1e-7 to 0.5. If given and missed, "
    "nothing is written.  [default: aim for 1e-3]",
)
@click.option(
    "--allow-negative",
    is_flag=True,
    help="Write a negative terminal zone as it is, for AC analysis only.",
)
@click.option("--verify", is_flag=True, help="Run the netlist in ngspice and report its error.")
@options.netlist_options
@options.z0_option
@options.output_options(_KINDS)
def export(
    freq: Sweep | None,
    tolerance: float | None,
    allow_negative: bool,
    verify: bool,
    name: str,
    dialect: str,
    z0: float,
    **shared: Any,
) -> None:
    """Find a circuit of positive R, L and C with the loop's impedance, and write it."""
    from loopnet.base.networks import reference
    from loopnet.circuit import ngspice
    from loopnet.cli.netlists import netlist_makers, progress_line
    from loopnet.cli.run import running
    from loopnet.model.describe import describe
    from loopnet.synthesis import synthesize
    from loopnet.tasks.sweep_files import POINTS, sweep_columns, sweep_makers

    with running(shared, "spice scs asy s1p csv plot") as run:
        antenna, sweep = run.antenna, run.sweep(freq)
        f = sweep.values(POINTS)
        makers = sweep_makers(antenna, f, reference(z0), lambda: sweep_columns(antenna, f))
        makers |= netlist_makers(run, name, dialect, lambda *how: circuit.to_spice(*how))
        with progress_line() as progress:
            circuit = synthesize(
                antenna, *sweep.band, tolerance, allow_negative=allow_negative, progress=progress
            )
        run.check_against_fit(sweep.band)
        data: dict[str, Any] = {
            "elements": len(circuit.elements),
            "max_error": circuit.max_error,
            "passive": circuit.passive,
            "tolerance": circuit.tolerance,
            "f_min": circuit.f_min,
            "f_max": circuit.f_max,
        }
        facts = [*describe(antenna), *_facts(circuit)]
        if verify and ngspice.is_installed():
            data["ngspice_error"] = error = _verify(circuit, name, required=tolerance is not None)
            portable = set(run.outputs.values()).isdisjoint(["scs"]) and dialect == "spice"
            facts.append(
                ("In ngspice", f"{error:.2e}" + ("" if portable else ", as portable SPICE"))
            )

        def figure() -> Figure:
            from loopnet.report.plots.antenna import circuit_error

            return circuit_error(circuit)

        def lines() -> Iterator[str]:
            yield from fact_lines(facts)
            if not run.outputs:
                yield "\nNo file was written; add -o loop.lib for the netlist."

        run.write(makers, figure)
        run.show(lambda: data, lines)
        if verify and "ngspice_error" not in data:
            raise RequirementError(f"the netlist is not verified: {ngspice.HOW_TO_GET}")


def _facts(circuit: Circuit) -> Facts:
    kinds = [element.kind for element in circuit.elements]
    counts = ", ".join(f"{kinds.count(kind)} {kind}" for kind in "RLC")
    nature = "all positive" if circuit.passive else "NOT PASSIVE, for AC analysis only"
    return [
        ("Band", span(circuit.f_min, circuit.f_max)),
        ("Circuit", f"{len(kinds)} elements ({counts}), {nature}"),
        ("Largest error", f"{circuit.max_error:.2e} in Z and R (tolerance {circuit.tolerance:g})"),
    ]


def _verify(circuit: Circuit, name: str, *, required: bool) -> float:
    from loopnet.circuit import ngspice
    from loopnet.model.antenna import terminal_impedance
    from loopnet.synthesis.ladder.target import errors
    from loopnet.synthesis.result import design_of

    f, z = ngspice.impedance(circuit.to_spice(name), name, design_of(circuit).frequencies)
    error = float(errors(z, terminal_impedance(circuit.antenna, f)).max())
    if error > max(circuit.tolerance, 1.05 * circuit.max_error):
        miss = (
            f"ngspice gives an error of {error:.2e}, above the tolerance of {circuit.tolerance:g}, "
            "as its arithmetic runs out of digits; start the band higher or loosen the tolerance"
        )
        if required:
            raise RequirementError(miss)
        warn(miss)
    return error
