"""A 1 m magnetic loop in the garden: its coupling loop, and what height does to it."""

from loopnet import Assembly, Port, Wire, field, match

FREQUENCY, POWER = 14.2e6, 100.0


def matched(height):
    """The loop upright with its feed at the bottom, its centre this high above a lawn."""
    pipe = Wire(
        "main", "0.5m", "22mm", "copper", center=(0, 0, height), axis=(0, 1, 0), start=(0, 0, 1)
    )
    bare = Assembly([pipe], [Port("main")], ground="average")
    return match(bare, FREQUENCY, via="coupling-loop", power=POWER, capacitor_q=5000)[0]


designs = {height: matched(height) for height in (1.0, 2.0, 4.0)}
print("Height  Coupling loop  Capacitor  Peak voltage  Efficiency  Gain")
for height, design in designs.items():
    print(
        f"{height:4.1f} m {design.coupling_diameter * 1e3:11.0f} mm",
        f"{design.capacitor * 1e12:7.1f} pF {design.parts[0].peak_voltage / 1e3:10.1f} kV",
        f"{design.efficiency:11.0%} {field(design.antenna, FREQUENCY).gain:5.1f} dBi",
    )
