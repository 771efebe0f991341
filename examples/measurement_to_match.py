"""From a sweep of a 0.9 m copper loop, taken through a short cable, to its match at 14.2 MHz.

Give your own file as the argument. Without one, a computed sweep stands in for it.
"""

import sys
from pathlib import Path

import numpy as np

from loopnet import Antenna, Loop, fit, match, read_measurement

# The conductor is given, not fitted: its few hundredths of an ohm are below what a VNA resolves.
loop = Loop(radius=0.45, wire_diameter=0.022, conductivity="copper")

if len(sys.argv) > 1:
    sweep = read_measurement(sys.argv[1])
else:
    f = np.linspace(5e6, 200e6, 391)
    sweep = Antenna(loop, lt=25e-9, ct=2e-12).to_network(f)
    sweep.s[:, 0, 0] *= np.exp(-4j * np.pi * f * 3e-9)  # 3 ns of cable, there and back
    sweep.s[:, 0, 0] += np.random.default_rng(1).normal(0, 1e-3, (f.size, 2)) @ [1, 1j]

result = fit(Antenna(loop), sweep, free=("lt", "ct", "delay"))
if result.verdict != "good":
    sys.exit(f"The fit's verdict is '{result.verdict}', so no match is designed on it.")
print(f"L_T {result.antenna.lt * 1e9:.1f} nH, C_T {result.antenna.ct * 1e12:.2f} pF, ", end="")
print(f"cable {result.delay * 1e9:.2f} ns")

best = match(result.antenna, 14.2e6, power=100, capacitor_q=5000)[0]
print(f"{best.topology}: {best.efficiency:.0%} efficient, {best.bandwidth / 1e3:.1f} kHz at VSWR 2")
for part in best.parts:
    rating = f"{part.peak_voltage:.0f} V peak, {part.rms_current:.1f} A rms"
    kind = "trimmer" if part.trimmer else "fixed"
    print(f"  {part.name}: {part.value * 1e12:.2f} pF, {kind}, {rating}")

Path("matched.lib").write_text(best.to_spice())
