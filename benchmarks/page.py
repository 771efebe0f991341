"""From a slider's move until the page has redrawn, in Chromium."""

import statistics
import tempfile

from browser import chromium, served
from timing import Rows, seconds

MOVES = 21
# Each is the page's address, over its first preset.
DESIGNS = {
    "A magnetic loop; the page sizes its coupling loop": "",
    "The same with a given coupling loop": "coupling_diameter=0.12m",
    "An untuned probe": "capacitors=0&feed=direct",
    "A magnetic loop over ground": "ground=average",
    "A coil of four turns": "diameter=50mm&wire_diameter=0.5mm&turns=4&pitch=2mm&capacitors=0"
    "&feed=l-section",
}
MOVE = """
const done = arguments[0], slider = document.getElementById("diameter-slider");
const start = performance.now();
const finish = () => requestAnimationFrame(() => done(performance.now() - start));
document.addEventListener("drawn", finish, { once: true });
slider.stepDown();
slider.dispatchEvent(new Event("input", { bubbles: true }));
"""
FIRST = """
const done = arguments[0];
const look = () => document.querySelector("#chart-pattern svg") ? done() : setTimeout(look, 50);
look();
"""


def rows() -> Rows:
    yield ["Design", "Median", "Slowest"]
    with tempfile.TemporaryDirectory() as folder, served() as address, chromium(folder) as driver:
        for name, fields in DESIGNS.items():
            driver.get("about:blank")
            driver.get(f"{address}#{fields}")
            driver.execute_async_script(FIRST)
            times = [driver.execute_async_script(MOVE) / 1000 for _ in range(MOVES)][1:]
            yield [name, seconds(statistics.median(times)), seconds(max(times))]
