"""Run every benchmark and print the tables of docs/benchmarks.md: ``python benchmarks/run.py``.

Name `speed`, `scaling`, `peers` or `sizes` to run only those. It needs ngspice and nec2c.
"""

import platform
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

# The simulators are driven, and errors measured, by the same code as in the tests.
sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

PARTS = ["speed", "scaling", "peers", "sizes"]


def main(names: list[str]) -> str | None:
    if unknown := set(names) - set(PARTS):
        return f"There is no benchmark {unknown.pop()!r}; choose from {', '.join(PARTS)}."
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "scikit-rf"))
    print(f"{platform.machine()}, Python {platform.python_version()}, {libraries}")
    for name in names or PARTS:
        print(f"\n## {name.title()}\n")
        for number, row in enumerate(import_module(name).rows()):
            print(f"| {' | '.join(row)} |" + f"\n{'|---' * len(row)}|" * (number == 0), flush=True)
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
