"""From a geometry to an impedance, a scikit-rf Network and a SPICE subcircuit (loop.lib)."""

from pathlib import Path

import skrf

from loopnet import Antenna, Loop, synthesize

antenna = Antenna(Loop(radius=0.28, wire_diameter=0.014))
for f, kind in antenna.resonances():
    print(f"{kind:>8} resonance at {f / 1e6:6.2f} MHz, R = {antenna.impedance(f).real:.0f} ohm")

# The Network is an ordinary one-port: put a quarter-wave 75 ohm line before it.
frequency = skrf.Frequency(150, 230, 81, "MHz")
coax = skrf.media.DefinedGammaZ0(frequency, z0_port=50, z0=75, gamma=1j * frequency.w / 2e8)
fed = coax.line(2e8 / 188e6 / 4, "m") ** antenna.to_network(frequency)
print(f"Behind the line, the best VSWR is {fed.s_vswr.min():.2f}")

circuit = synthesize(antenna, f_min=1e6, f_max=400e6, tolerance=1e-3)
Path("loop.lib").write_text(circuit.to_spice())
print(f"Wrote loop.lib: {len(circuit.elements)} elements, error {circuit.max_error:.1e}")
