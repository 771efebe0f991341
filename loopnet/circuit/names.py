"""Which names every simulator takes for a subcircuit."""

import re

from loopnet.base.errors import InputError

# Of some 4,700 words in ngspice's own program, only these fail as a name in ngspice or in gnucap.
_SPICE = "gnd temper ac i op options"
# Its keywords, then what a subcircuit of that name would hide: analyses, controls and devices.
_SPECTRE = """
    altergroup correlate else end ends export for freq function global ic if in include inline
    input invisible library local march model nodeset out output parameters params paramset plot
    print protect pwr real return save scalem section sens simulator statistics subckt temp time
    tnom to truncate unprotect vary visible
    alter check dc envlp hb info montecarlo noise pac pnoise pss pxf pz set shell sp stb sweep tran
    xf
    capacitor cccs ccvs diode inductor iprobe isource mutual_inductor nport port relay resistor
    switch tline transformer vccs vcvs vsource
"""
RESERVED = frozenset(f"{_SPICE} {_SPECTRE}".split())


def check_name(name: str) -> str:
    """Return `name` if every simulator takes it as the name of a subcircuit."""
    if not isinstance(name, str) or not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,47}", name):
        raise InputError(
            f"the name {name!r:.60} is not a plain identifier; "
            "use a letter and then up to 47 letters, digits or underscores"
        )
    if name.lower() in RESERVED:
        raise InputError(
            f"the name {name!r} is a simulator's own word; choose another, as in `name={name}_loop`"
        )
    return name
