"""The examples, and the commands and code that the documents and the help show."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import loopnet
from loopnet.cli import command

from cases import EXAMPLE, EXAMPLE_OPTIONS, FED, ROOT, stretched
from simulators import need

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = re.compile(r"^(?:loopnet|ngspice|python examples/).*", re.MULTILINE)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def example(monkeypatch):
    """Run a script of examples/, and give its variables."""

    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *arguments])
        return runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")

    return run


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if RUNNABLE.search("".join(blocks(page, "sh")))],
    ids=lambda p: p.name,
)
def test_the_commands_of_a_page(page, cli, example):
    shutil.copytree(ROOT / "examples", "examples")
    for line in RUNNABLE.findall("".join(blocks(page, "sh"))):
        program, _, rest = line.partition(" ")
        if program == "ngspice" or "--verify" in line:
            need("ngspice")
        if program == "loopnet":
            status, _, err = cli(rest)
            assert status == 0, line
            assert not err or ("--series" in line and "use the trimmer" in err), line
        elif program == "python":
            example(Path(rest).name)
        else:
            subprocess.run(shlex.split(line), check=True, capture_output=True)


@pytest.mark.parametrize(
    "code", [code for page in PAGES for code in blocks(page, "python")], ids=len
)
def test_python_blocks(code):
    Path("block.py").write_text(code, encoding="utf-8")
    assert runpy.run_path("block.py")["Loop"] is loopnet.Loop


def test_the_model_file_that_the_documents_show():
    Path("model.json").write_text(*blocks(ROOT / "docs" / "files.md", "json"))
    assert loopnet.load_model("model.json").antenna.ct == FED.ct


@pytest.mark.parametrize("name", ["", *command.commands])
def test_the_examples_in_the_help(name, cli):
    FED.to_network(np.linspace(10e6, 400e6, 40)).write_touchstone("loop.s1p")
    text = cli(f"{name} --help").out.partition("Examples:")[2].replace("\\\n", "")
    lines = re.findall(r"^ +loopnet (.*)", text, re.MULTILINE)
    assert len(lines) >= 2
    for line in lines:
        if "--verify" in line:
            need("ngspice")
        assert cli(line).status == 0, line


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([\w./]*)#?([\w-]*)\)", page.read_text("utf-8")):
            text = (page.parent / (path or page.name)).read_text("utf-8").lower()
            assert not anchor or f"# {anchor.replace('-', ' ')}\n" in text, (page.name, anchor)


def test_the_reference_names_all_that_is_public():
    text = (ROOT / "docs" / "reference.md").read_text("utf-8")
    names = [*loopnet.__all__, *loopnet.theory.__all__]
    for name in ("Loop", "Antenna", "Circuit", "FitResult", "Solution"):
        names += dir(getattr(loopnet, name))
    assert {name for name in names if name[0] != "_"} <= set(re.findall(r"\w+", text))


def test_the_driver_sees_the_loop_s_impedance(cli):
    need("ngspice")
    assert cli(f"export {EXAMPLE_OPTIONS} -o loop.lib").status == 0
    deck = ROOT / "examples" / "driver.cir"
    log = subprocess.run(["ngspice", "-n", "-b", deck], capture_output=True, text=True).stdout
    volts, amperes = map(float, re.findall(r"^ 1 +1\.356e\+07 +(\S+)", log, re.MULTILINE))
    assert amperes > 0.2
    assert volts / amperes == pytest.approx(abs(loopnet.Antenna(EXAMPLE).impedance(13.56e6)), 2e-3)


def test_geometry_to_spice(example):
    assert example("geometry_to_spice.py")["fed"].s_vswr.min() < 1.5
    assert ".subckt loop p n" in Path("loop.lib").read_text()


def test_fit_computed_sweep(example):
    assert example("fit_computed_sweep.py")["result"].verdict == "good"
    assert loopnet.load_model("loop.json").antenna.lt * 1e9 == pytest.approx(8, abs=0.01)


def test_measurement_to_match(example):
    found = example("measurement_to_match.py")
    truth = loopnet.Antenna(found["loop"], lt=25e-9, ct=2e-12)
    wanted = loopnet.match(truth, 14.2e6, capacitor_q=5000)[0].parts[1].value
    assert found["best"].parts[1].value / wanted == pytest.approx(1, abs=2e-3)
    found["sweep"].write_touchstone("mine.s1p")
    with stretched():  # noise takes |S11| above 1
        assert example("measurement_to_match.py", "mine.s1p")["result"].verdict == "good"


def test_paper_figures(example):
    change = example("paper_figures.py")["change"]
    drawn = sorted(int(path.stem[-2:]) for path in Path().glob("figure_*.png"))
    assert drawn == [*range(2, 6), *range(9, 17), 19]
    assert abs(change).max() < 0.02  # mA: Section VII finds that N hardly matters to i_A
