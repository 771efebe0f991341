"""The everyday jobs on the paper's example, beside nec2c."""

import itertools
import subprocess
import sys

import numpy as np

from loopnet import Antenna, Loop, fit, match, synthesize

from cases import COPPER, EXAMPLE, EXAMPLE_OPTIONS, FED, sweep
from simulators import nec2c_report
from timing import Rows, median_time, seconds

F = np.linspace(EXAMPLE.f_max / 1000, EXAMPLE.f_max, 1001)


def rows() -> Rows:
    yield ["Work", "Time", "Compared"]
    radii = itertools.count(0.28, -1e-7)  # a new geometry each time, so that no cache helps

    def new_sweep(**feed: float) -> float:
        return median_time(lambda: Antenna(Loop(next(radii), 0.014), **feed).impedance(F), 500)

    nec = median_time(lambda: nec2c_report(EXAMPLE, F[0], F[1] - F[0], F.size, ["PT -1"]), 7)
    delta, gap = new_sweep(), new_sweep(psi_min=np.radians(1))
    yield ["nec2c, 1,001 points", seconds(nec), ""]
    yield [
        "Sweep of a new geometry, 1,001 points",
        seconds(delta),
        f"{nec / delta:.0f} times faster",
    ]
    yield ["The same with a converged 1° gap", seconds(gap), f"{gap / delta:.1f} times as long"]

    data, cabled = sweep(FED, F, noise=1e-3), sweep(FED, F, noise=1e-3, delay=49e-9)
    bare = Antenna(EXAMPLE)
    jobs = {
        "Synthesis at 1e-3": lambda: synthesize(bare),
        "Fit of L_T and C_T to 1,001 points": lambda: fit(bare, data),
        "The same with the delay free, behind 49 ns": lambda: fit(bare, cabled, "lt,ct,delay"),
        "Match, with all bandwidths": lambda: [s.bandwidth for s in match(Antenna(COPPER), 14e6)],
    }
    for name, job in jobs.items():
        yield [name, seconds(median_time(job, 9)), ""]

    def process(*words: str) -> float:
        command = [sys.executable, *words]
        return median_time(lambda: subprocess.run(command, capture_output=True, check=True), 9)

    yield ["`loopnet --help`", seconds(process("-m", "loopnet", "--help")), ""]
    scipy = process("-c", "import scipy.special")
    whole = process("-m", "loopnet", "impedance", *EXAMPLE_OPTIONS.split())
    yield ["`loopnet impedance`", seconds(whole), f"importing scipy.special: {seconds(scipy)}"]
