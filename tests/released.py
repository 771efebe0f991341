"""A record of the public interface: ``python tests/released.py > tests/data/released.json``.

Make the record again only at a release, and only to add to it.
"""

import contextlib
import inspect
import io
import json
import shlex
import tempfile

import numpy as np

import loopnet
from loopnet.cli import command, main

from cases import EXAMPLE_OPTIONS, FED, sweep

MAGNETIC = "--diameter 0.9m --wire-diameter 22mm --conductor copper"
LINES = [
    f"modes {EXAMPLE_OPTIONS} --terms 3 --freq 170MHz",
    f"impedance {EXAMPLE_OPTIONS} --conductor copper --gap 5mm --lt 8nH --freq 1MHz:400MHz:4",
    f"current {EXAMPLE_OPTIONS} --freq 400MHz --angle 10deg:180deg:3",
    f"export {EXAMPLE_OPTIONS} --freq 1MHz:30MHz",
    f"fit loop.s1p {EXAMPLE_OPTIONS}",
    f"match {MAGNETIC} --freq 7.1MHz --power 100W --series E24",
    f"match {MAGNETIC} --freq 7MHz:14MHz:2",
]


def write_sweep():
    sweep(FED, np.linspace(25e6, 300e6, 276), noise=2e-5).write_touchstone("loop.s1p")


def parameters(function):
    """Each parameter's name, kind and default."""
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def public(thing):
    return [name for name in getattr(thing, "__all__", dir(thing)) if name[0] != "_"]


def names():
    """Every public name, with its parameters if users call it."""
    found = {}
    for prefix, module in (("", loopnet), ("theory.", loopnet.theory)):
        for name in public(module):
            thing = getattr(module, name)
            called = inspect.isfunction(thing) or name in ("Loop", "Antenna")
            found[prefix + name] = parameters(thing) if called else None
            if inspect.isclass(thing) and not issubclass(thing, Exception):
                fields = [each for each in thing.__dataclass_fields__ if each[0] != "_"]
                for member in {*public(thing), *fields}:
                    method = getattr(thing, member, None)
                    is_method = inspect.isfunction(method)
                    found[f"{name}.{member}"] = parameters(method) if is_method else None
    return dict(sorted(found.items()))


def options():
    return {
        name: [flag for each in sub.params for flag in each.opts if flag[0] == "-"]
        for name, sub in command.commands.items()
    }


def printed(line):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        main([*shlex.split(line), "--json"])
    return json.loads(out.getvalue())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_sweep()
        record = {"names": names(), "options": options(), "json": {x: printed(x) for x in LINES}}
    sections = [
        f'"{title}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in s.items())
        for title, s in record.items()
    ]
    print("{" + "\n},\n".join(sections) + "\n}}")
