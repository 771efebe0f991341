"""What is released keeps working: names, parameters, options, JSON and model format 1."""

import json
from pathlib import Path

import pytest

from loopnet import Antenna, Loop, save_model

import released
from cases import DATA

RECORD = json.loads((DATA / "released.json").read_text())
# Wording may improve, and the search may find another circuit that is as good.
FREE = {"warnings", "notes", "elements", "max_error"}


def assert_holds(now, then, where):
    """`now` has all that `then` had, and perhaps more keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{where}.{key}"
            if key in FREE:
                assert type(now[key]) is type(value), f"{where}.{key}"
            else:
                assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for i, (a, b) in enumerate(zip(now, then, strict=True)):
            assert_holds(a, b, f"{where}[{i}]")
    elif isinstance(then, float):
        floor = 1e-9 if where.endswith(("s11", "reflected_power")) else 0
        assert now == pytest.approx(then, rel=1e-5, abs=floor), where
    else:
        assert now == then, where


@pytest.mark.parametrize("line", RECORD["json"], ids=lambda line: line.split()[0])
def test_json_keeps_its_keys_and_values(cli, line):
    released.write_sweep()
    assert_holds(cli(f"{line} --json").json, RECORD["json"][line], "")


def test_options_stay():
    now = released.options()
    for name, flags in RECORD["options"].items():
        assert set(flags) <= set(now[name])


def test_names_stay_and_old_calls_still_bind():
    now = released.names()
    assert RECORD["names"].keys() <= now.keys()
    for name, then in RECORD["names"].items():
        if then:
            positional = [each for each in then if each[1] != "KEYWORD_ONLY"]
            assert [each[:2] for each in now[name][: len(positional)]] == [
                each[:2] for each in positional
            ], name
            defaults, old = ({each[0]: each[2] for each in side} for side in (now[name], then))
            for parameter, default in defaults.items():
                if parameter not in old:
                    assert default is not None, f"{name} needs a new argument, {parameter}"
                elif old[parameter] is not None:
                    # None may take the place of a default that depends on the other arguments.
                    assert default in (old[parameter], "None"), f"{name}({parameter})"
            assert old.keys() <= defaults.keys(), name


def test_an_antenna_is_saved_in_format_1():
    save_model(Antenna(Loop(0.5, 0.002, 5.8e7, 2, 3), 30, 0.01, 1e-9, 2e-12, 0.1), "m.json")
    assert json.loads(Path("m.json").read_text()) == {
        "format": "loopnet-model",
        "version": 1,
        "radius": 0.5,
        "wire_diameter": 0.002,
        "conductivity": 5.8e7,
        "eps_r": 2,
        "mu_r": 3,
        "terms": 30,
        "psi_min": 0.01,
        "lt": 1e-9,
        "ct": 2e-12,
        "rt": 0.1,
        "fit": None,
    }
