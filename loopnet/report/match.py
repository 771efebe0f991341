"""Matching solutions as tables and labelled lines, for the terminal and the report, and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from loopnet.base.units import complex_ohms, engineering, span
from loopnet.matching.solution import UNIT, Part, Solution
from loopnet.matching.terminals import terminals_of
from loopnet.matching.tuning import Matches, Tuning, around
from loopnet.model.describe import describe
from loopnet.report.page import Footer, render
from loopnet.report.text import Facts, Table, fact_lines, percent, table_lines

_FIGURES = ["efficiency", "bandwidth", "bandwidth_3db", "loaded_q", "vswr", "loop_current"]
_FIGURES += ["radiated_power", "wire_loss", "reflected_power"]


def _value(part: Part) -> str:
    return engineering(part.value, UNIT[part.kind], 6)


def _width(hertz: float | None) -> str:
    return "no limit" if hertz is None else engineering(hertz, "Hz") if hertz else "none"


def setting(solution: Solution) -> Facts:
    """The antenna, the source and the parts' Q."""
    f, antenna = solution.frequency, solution.antenna
    terminals = terminals_of(antenna, f)
    radiation, loss = (engineering(r, "ohm") for r in (terminals.radiated, terminals.wire))
    return [
        *describe(antenna),
        (
            "Frequency",
            f"{engineering(f, 'Hz', 7)} (perimeter {antenna.loop.ka(f):.3g} wavelengths)",
        ),
        (
            "Antenna",
            f"{complex_ohms(terminals.impedance)} ohm, unloaded Q {antenna.unloaded_q(f):.4g}",
        ),
        ("Resistance", f"{radiation} radiation, {loss} loss"),
        (
            "Source",
            f"{complex_ohms(solution.z0)} ohm, {engineering(solution.power, 'W')} available",
        ),
        ("Parts", f"capacitor Q {solution.capacitor_q:g}, inductor Q {solution.inductor_q:g}"),
    ]


def overview(solutions: list[Solution]) -> Table:
    series = solutions[0].series
    headings = ["Solution", "From source to antenna", "Efficiency", "VSWR 2 band"]
    rows = [
        [str(i), each.topology, percent(each.efficiency), _width(each.exact.bandwidth)]
        + [f"{each.vswr:.3g}"] * bool(series)
        for i, each in enumerate(solutions, 1)
    ]
    return Table(headings + [f"VSWR with {series}"] * bool(series), rows)


def parts(solution: Solution) -> Table:
    """The parts, rated for the tuned network or for the standard values, whichever is harder."""
    rows = []
    for exact, chosen in zip(solution.exact.parts, solution.parts, strict=True):
        down, up = ("any" if d is None else percent(d, 2).replace(" ", "") for d in exact.drift)
        rows.append(
            [
                exact.name,
                exact.position,
                _value(exact),
                *[_value(chosen)] * bool(solution.series),
                engineering(max(exact.peak_voltage, chosen.peak_voltage), "V", 3),
                engineering(max(exact.rms_current, chosen.rms_current), "A", 3),
                engineering(exact.loss, "W", 3),
                f"-{down} +{up}",
            ]
        )
    headings = ["Part", "Place", "Value", *filter(None, [solution.series])]
    return Table([*headings, "Peak voltage", "RMS current", "Loss", "Drift to VSWR 2"], rows)


def figures(solution: Solution) -> Facts:
    exact = solution.exact
    radiated, wire, in_parts = (
        engineering(watts, "W", 3)
        for watts in (exact.radiated_power, exact.wire_loss, sum(part.loss for part in exact.parts))
    )
    facts = [
        (
            "Efficiency",
            f"{percent(exact.efficiency)}: {radiated} radiated, {wire} in the wire, "
            f"{in_parts} in the parts",
        ),
        (
            "Bandwidth",
            f"{_width(exact.bandwidth)} at VSWR 2, {_width(exact.bandwidth_3db)} at 3 dB",
        ),
        ("Loop current", f"{engineering(exact.loop_current, 'A', 3)} RMS at the feed"),
    ]
    if q := exact.loaded_q:
        facts.insert(2, ("Q", f"{q:.4g} loaded, {2 * q:.4g} unloaded (the parts' loss included)"))
    if trimmers := " and ".join(part.name for part in exact.parts if part.trimmer):
        facts.append(("Trimmer", f"{trimmers}, which may drift least"))
    if solution.series:
        given = f"VSWR {solution.vswr:.3g}, {engineering(solution.radiated_power, 'W', 3)} radiated"
        values = ", ".join(f"{part.name} {_value(part)}" for part in solution.trimmed.parts)
        facts.append(
            (f"{solution.series} values", f"{given}, VSWR 2 band {_width(solution.bandwidth)}")
        )
        facts.append(("With trimmer", f"VSWR {solution.trimmed.vswr:.3g} from {values}"))
    return facts + [("Not buildable", note) for note in solution.notes]


def tuning_tables(tuning: Tuning) -> list[Table]:
    names = [each.name for each in tuning.ranges]
    rows = []
    for f, row in zip(tuning.f, tuning.rows, strict=True):
        cells = ["-"] * (len(names) + 2) + ["no match"]
        if row:
            voltage = engineering(max((part.peak_voltage for part in row.parts), default=0), "V", 3)
            cells = [
                *map(_value, row.parts),
                voltage,
                percent(row.efficiency),
                _width(row.bandwidth),
            ]
        rows.append([engineering(f, "Hz", 6), *cells])
    ranges = [
        [
            each.name,
            *(engineering(value, UNIT[each.kind]) for value in (each.lowest, each.highest)),
            engineering(each.peak_voltage, "V", 3),
            engineering(each.worst_at, "Hz"),
            engineering(each.rms_current, "A", 3),
        ]
        for each in tuning.ranges
    ]
    return [
        Table(["Frequency", *names, "Peak voltage", "Efficiency", "VSWR 2 band"], rows),
        Table(["Part", "From", "To", "Worst peak voltage", "At", "Worst RMS current"], ranges),
    ]


def lines(found: Matches) -> Iterator[str]:
    solutions, chosen, tuning = found
    yield from (*fact_lines(setting(chosen)), "")
    yield from table_lines(overview(solutions))
    for each in solutions:
        yield f"\nSolution {each.number}: {each.topology}"
        yield from table_lines(parts(each), "  ")
        yield from fact_lines(figures(each), "  ")
    if tuning:
        yield f"\nTuning solution {chosen.number} across {span(tuning.f[0], tuning.f[-1])}"
        for table in tuning_tables(tuning):
            yield from ("", *table_lines(table, "  "))


def page(found: Matches, footer: Footer) -> str:
    from loopnet.report.plots.canvas import picture
    from loopnet.report.plots.match import response, schematic

    solutions, chosen, tuning = found
    rated = tuning.ranges if tuning else chosen.exact.parts
    voltage = engineering(max((each.peak_voltage for each in rated), default=0), "V", 3)
    headline = (
        f"Solution {chosen.number}, {chosen.topology}: {percent(chosen.exact.efficiency)} efficient "
        f"when tuned, with up to {voltage} peak on a part at {engineering(chosen.power, 'W')}."
    )
    return render(
        "match.html.j2",
        footer,
        title=f"Matching network at {engineering(chosen.frequency, 'Hz', 6)}",
        verdict="doubtful" if footer.warnings else "good",
        headline=f"{headline} See the warnings below." if footer.warnings else headline,
        topology=chosen.topology,
        schematic=schematic(chosen),
        parts=parts(chosen),
        figures=figures(chosen),
        plot=picture(lambda: response(chosen, around(chosen), tuning)),
        tuning=tuning and tuning_tables(tuning),
        overview=overview(solutions),
        summary=setting(chosen),
    )


def as_json(solution: Solution, tuning: Tuning | None = None) -> dict[str, Any]:
    data = {
        "topology": solution.topology,
        "frequency": solution.frequency,
        "s11": abs(solution.s11),
    }
    data |= {name: getattr(solution, name) for name in _FIGURES}
    data |= {"parts": [asdict(part) for part in solution.parts], "notes": solution.notes}
    if solution.series:
        data["exact"] = as_json(solution.exact)
        data["trimmed"] = {
            "vswr": solution.trimmed.vswr,
            "parts": [asdict(part) for part in solution.trimmed.parts],
        }
    if tuning:
        data["tuning"] = [row and as_json(row) for row in tuning.rows]
        data["ranges"] = [each._asdict() for each in tuning.ranges]
    return data
