"""Run a netlist in ngspice, to check it with a solver that is not ours."""

import itertools
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.errors import RequirementError
from loopnet.base.templating import template

HOW_TO_GET = (
    "ngspice is not on the PATH; install it with 'sudo apt install ngspice', "
    "'brew install ngspice' or from ngspice.sourceforge.io"
)
_SECONDS = 600


def is_installed() -> bool:
    return shutil.which("ngspice") is not None


def impedance(netlist: str, name: str, grid: Array) -> tuple[Array, Array]:
    """Frequencies that are dense where `grid` is, and ngspice's impedance of `name` at each."""
    edges = np.unique(np.quantile(grid, np.linspace(0, 1, 41))).tolist()
    sweeps = [f"lin 41 {a!r} {b!r}" for a, b in itertools.pairwise(edges) if b > 1.000001 * a]
    sweeps += [f"lin 1 {f!r} {f!r}" for f in edges]
    if edges[-1] > 2 * edges[0]:
        # ngspice picks its pivots once a sweep, so one long sweep is the harder test.
        sweeps.append(f"dec 100 {edges[0]!r} {edges[-1]!r}")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.lib").write_text(netlist)
        Path(folder, "deck.cir").write_text(
            template("verify.cir.j2").render(name=name, sweeps=sweeps)
        )
        try:
            command = ["ngspice", "-n", "-b", "deck.cir"]
            subprocess.run(command, cwd=folder, capture_output=True, timeout=_SECONDS, check=True)
            f, real, imag = np.loadtxt(Path(folder, "z.txt"), ndmin=2).T
        except (OSError, ValueError, subprocess.SubprocessError) as error:
            raise RequirementError(
                f"ngspice did not run the netlist ({type(error).__name__}); "
                "check that 'ngspice --version' works"
            ) from None
    inside = (f > edges[0] * (1 - 1e-12)) & (f < edges[-1] * (1 + 1e-12))
    return f[inside], (real + 1j * imag)[inside]
