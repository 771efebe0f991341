"""Drivers for ngspice, gnucap and nec2c, written apart from loopnet's own."""

import math
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

SEGMENTS = 144


def need(tool):
    """Skip a test that lacks `tool`; but in CI, fail it."""
    if not shutil.which(tool):
        import pytest

        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool} is not installed")


def _run(command, files, result=None):
    need(command[0])
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
        log = done.stdout + done.stderr
        assert done.returncode == 0, log
        return log, result and Path(folder, result).read_text()


def ngspice(netlist, circuit, analyses, vector="v(in)"):
    """The rows that `analyses` give for `vector`, after an operating point without complaint."""
    save = [f"wrdata out.txt {vector}"] if vector else []
    steps = [line for analysis in analyses for line in (analysis, *save)]
    control = [".control", "set numdgt=17", "set appendwrite", "op", *steps, "quit", ".endc"]
    deck = "\n".join(["test", ".include model.lib", circuit, *control, ".end", ""])
    files = {"model.lib": netlist, "deck.cir": deck}
    log, rows = _run(["ngspice", "-n", "-b", "deck.cir"], files, vector and "out.txt")
    assert not re.search("warning|error|singular|gmin|too small", log, re.IGNORECASE), log[:600]
    return rows and np.loadtxt(rows.splitlines(), ndmin=2).T


def ngspice_impedance(netlist, low, high, circuit="X1 in 0 loop", vector="v(in)"):
    """Frequencies across a band, and the voltage that 1 A into node `in` gives at each."""
    low, high = float(low), float(high)
    analyses = [f"ac lin {1 if low == high else 1500} {low!r} {high!r}"]
    analyses += [f"ac dec 100 {low!r} {high!r}"] * (high > 2 * low)
    f, real, imag = ngspice(netlist, f"I1 0 in DC 0 AC 1\n{circuit}", analyses, vector)
    inside = f < high * (1 + 1e-12)
    return f[inside], (real + 1j * imag)[inside]


def ngspice_pulse(netlist, f_max, cycles=600, vector="v(in)"):
    """Times, and the voltage across the model after one pulse from a 50 ohm source."""
    period = 1 / float(f_max)
    source = f"V1 s 0 DC 0 PULSE(0 1 0 {2 * period} {2 * period} {period} 1e6)"
    analysis = f"tran {period / 20} {cycles * period} 0 {period / 20}"
    return ngspice(netlist, f"{source}\nR1 s in 50\nX1 in 0 loop", [analysis], vector)


def gnucap_impedance(netlist, low, high):
    deck = (
        "test\n.include model.lib\nI1 0 in dc 0 ac 1\nX1 in 0 loop\n.options numdgt=15\n.op\n"
        f".print ac vr(in) vi(in)\n.ac {float(low)!r} {float(high)!r} decade 200 basic\n.end\n"
    )
    log, _ = _run(["gnucap", "-b", "deck.cir"], {"model.lib": netlist, "deck.cir": deck})
    f, real, imag = np.loadtxt(log.partition("#Freq")[2].splitlines()[1:]).T
    return f[f <= high], (real + 1j * imag)[f <= high]


def nec2c_report(loop, start, step, points, cards):
    half = math.pi / SEGMENTS
    x, y = loop.radius * math.cos(half), loop.radius * math.sin(half)
    lines = [
        "CM one chord, turned into a loop",
        "CE",
        f"GW 1 1 {x:.9g} {-y:.9g} 0 {x:.9g} {y:.9g} 0 {loop.wire_diameter / 2:.9g}",
        f"GR 1 {SEGMENTS}",
        "GE 0",
        "EK",
        *[f"LD 5 0 0 0 {loop.conductivity:g}"] * (loop.conductivity < math.inf),
        "EX 0 1 1 0 1 0",
        *cards,
        f"FR 0 {points} 0 0 {start / 1e6:.12g} {step / 1e6:.12g}",
        "XQ",
        "EN",
    ]
    command = ["nec2c", "-i", "loop.nec", "-o", "loop.out"]
    return _run(command, {"loop.nec": "\n".join(lines) + "\n"}, "loop.out")[1]


def nec2c_impedance(loop, f):
    """The impedance at the evenly spaced frequencies `f`."""
    report = nec2c_report(loop, f[0], f[1] - f[0], len(f), ["PT -1"])
    rows = [part.split("\n", 4)[3].split() for part in report.split("ANTENNA INPUT PARAMETERS")[1:]]
    return np.array([complex(float(row[6]), float(row[7])) for row in rows])


def nec2c_current(loop, f):
    """The angle of each segment from the feed, and its current for 1 V."""
    lines = nec2c_report(loop, f, 0, 1, []).split("CURRENTS AND LOCATION")[1].splitlines()
    rows = [line.split() for line in lines if re.match(r"\s+\d+\s+\d+\s", line)][:SEGMENTS]
    current = np.array([complex(float(row[6]), float(row[7])) for row in rows])
    return 2 * np.pi * np.arange(SEGMENTS) / SEGMENTS, current
