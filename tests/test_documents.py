"""The commands and code that the documents and the help show."""

import re
import runpy
import shlex
import shutil
import subprocess
from dataclasses import is_dataclass
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

import loopnet
from loopnet.cli import command

from cases import FED, ROOT
from simulators import need

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNABLE = re.compile(r"^(?:loopnet(?! serve)|ngspice|python examples/).*", re.MULTILINE)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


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
    assert runpy.run_path("block.py").keys() & {*loopnet.__all__, "loopnet"}
    pyplot.close("all")


def test_the_model_files_that_the_documents_show():
    for version, text in enumerate(blocks(ROOT / "docs" / "files.md", "json"), 1):
        Path(f"{version}.json").write_text(text)
    assert loopnet.load_model("1.json").antenna.ct == FED.ct
    assert loopnet.load_model("2.json").antenna.loads[0].c == 47e-12


@pytest.mark.parametrize("name", ["", *command.commands])
def test_the_examples_in_the_help(name, cli):
    FED.to_network(np.linspace(10e6, 400e6, 40)).write_touchstone("loop.s1p")
    text = cli(f"{name} --help").out.partition("Examples:")[2].replace("\\\n", "")
    lines = re.findall(r"^ +loopnet (.*)", text, re.MULTILINE)
    assert len(lines) >= 2
    for line in lines:
        if "--verify" in line:
            need("ngspice")
        assert cli(f"{line} --help" if line.startswith("serve") else line).status == 0, line


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
            text = (page.parent / (path or page.name)).read_text("utf-8", "replace").lower()
            titles = re.findall(r"(?m)^#+ (.*)", text)
            headings = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in titles]
            assert not anchor or anchor in headings, (page.name, anchor)


def test_the_reference_names_all_that_is_public():
    text = (ROOT / "docs" / "reference.md").read_text("utf-8")
    names = [*loopnet.__all__, *loopnet.theory.__all__]
    for each in (getattr(loopnet, name) for name in loopnet.__all__):
        if is_dataclass(each):
            names += [*dir(each), *each.__dataclass_fields__]
    words = set(re.findall(r"\w+", text + (ROOT / "docs" / "assemblies.md").read_text("utf-8")))
    assert {name for name in names if name[0] != "_"} <= words
    flags = {flag for each in command.commands.values() for p in each.params for flag in p.opts}
    assert {flag for flag in flags if flag[0] == "-"} <= set(re.findall(r"-[\w-]+", text))
