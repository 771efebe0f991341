"""Compute a noisy VNA sweep (sweep.s1p), then fit it as if it were a measurement."""

import numpy as np

from loopnet import Antenna, Loop, fit, read_measurement, save_model

loop = Loop(radius=0.28, wire_diameter=0.014, conductivity=5.8e7)
truth = Antenna(loop, lt=8e-9, ct=0.9e-12)

sweep = truth.to_network(np.linspace(20e6, 420e6, 401))
sweep.s[:, 0, 0] += np.random.default_rng(1).normal(0, 1e-4, (401, 2)) @ [1, 1j]
sweep.comments = "Computed by loopnet, with added noise; not a measurement."
sweep.write_touchstone("sweep.s1p")

result = fit(Antenna(loop), read_measurement("sweep.s1p"), free=("lt", "ct"))
lt, ct = result.parameters["lt"], result.parameters["ct"]
print(f"Verdict: {result.verdict}; S11 is off by {result.rms_error:.1e} rms")
print(f"L_T = {lt.value * 1e9:.3f} +/- {lt.stderr * 1e9:.3f} nH (8 nH went in)")
print(f"C_T = {ct.value * 1e15:.2f} +/- {ct.stderr * 1e15:.2f} fF (900 fF went in)")
save_model(result, "loop.json")
