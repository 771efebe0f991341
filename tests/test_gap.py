"""The finite gap and the current around the loop."""

import math

import numpy as np
import pytest
from scipy import special

from loopnet import Antenna, Loop, LoopnetWarning, theory

import literal
from cases import COPPER, EXAMPLE, FED, PAPER_SWEEP, error, hertz, stretched
from simulators import nec2c_current

TOP = PAPER_SWEEP[-1]


@pytest.mark.parametrize(("terms", "degrees"), [(20, 0.1), (20, 6), (45, 1)])
def test_a_gap_with_terms_is_77(terms, degrees):
    f, psi = np.array([1e5, 79e6, TOP]), math.radians(degrees)
    exact = np.array([1 / literal.admittance(EXAMPLE, each, terms, psi) for each in f])
    assert error(Antenna(EXAMPLE, terms, psi).impedance(f), exact) < 1e-9


def summed_mode_by_mode(loop, ka, psi):
    """The infinite sum by brute force, faded out smoothly over many turns of cos(n psi)."""
    t, f = loop.thickness, hertz(loop, ka)
    low = loop.mode_impedance(np.arange(400), f)
    n = np.arange(400.0, 400 + 120 / psi + 2000)

    def kernel(p):
        return special.k0e(p * t) * special.i0e(p * t) - 1 / (24 * p * p)

    middle = (kernel(n - 1) + kernel(n + 1) - 4 * n * n / (4 * n * n - 1)) / (2 * np.pi)
    tail = theory.series(399, ka).real * (399 / n) ** 2
    wire = theory.internal_impedance(f, loop.wire_diameter, loop.conductivity) * np.pi * loop.radius
    high = 0.5j * np.pi * loop.eta * (ka * middle - n * n * kernel(n) / (np.pi * ka) + tail) + wire
    fade = special.erfc((n - n.mean()) / (n.size / 12)) / 2
    return np.cos(np.arange(400) * psi) @ (1 / low) + (fade * np.cos(n * psi)) @ (1 / high)


@pytest.mark.parametrize("degrees", [0.01, 0.3, 9])
@pytest.mark.parametrize(("t", "sigma"), [(1e-4, 5.8e7), (3e-3, math.inf), (0.1, math.inf)])
def test_the_converged_sum_against_brute_force(t, sigma, degrees):
    antenna = Antenna(Loop(1, 2 * t, sigma), psi_min=math.radians(degrees))
    with stretched():
        sharpest = antenna.resonances()[0][0]
        for ka in (1e-3, float(antenna.loop.ka(sharpest)), 2.5):
            exact = 1 / summed_mode_by_mode(antenna.loop, ka, antenna.psi_min)
            assert error(antenna.impedance(hertz(antenna.loop, ka)), exact) < 1e-6


def test_many_terms_equal_the_plain_sum():
    n, f = np.arange(5001), np.array([1e6, 44e6, 230e6])
    exact = 1 / (1 / COPPER.mode_impedance(n[:, None], f)).sum(axis=0)
    assert error(Antenna(COPPER, 5000).impedance(f), exact) < 1e-9


@pytest.mark.parametrize("terms", [20, None])
def test_impedance_is_voltage_over_the_current_at_the_gap(terms):
    antenna = Antenna(EXAMPLE, terms, math.radians(1))
    current = antenna.current(antenna.psi_min, PAPER_SWEEP)
    assert error(1 / current, antenna.impedance(PAPER_SWEEP)) < 1e-12


def test_the_terminal_zone_divides_the_voltage():
    f = 150e6
    across_the_loop = 1 - 2j * np.pi * f * FED.lt / FED.impedance(f)
    bare = Antenna(EXAMPLE).current(2.0, f)
    assert FED.current(2.0, f) == pytest.approx(bare * across_the_loop, rel=1e-12)


def test_the_ripple_of_the_truncated_current_is_gone_from_the_corrected_one():
    psi = np.radians(np.arange(20, 341))
    converged = Antenna(EXAMPLE).current(psi, TOP, "converged")

    def ripple(form):
        return abs(Antenna(EXAMPLE, 20).current(psi, TOP, form) - converged).max()

    assert ripple("corrected") < ripple("truncated") / 10


def test_the_truncated_current_is_3():
    psi = np.array([0, 1.0, 4.0])
    exact = np.cos(np.outer(psi, range(21))) @ (1 / EXAMPLE.mode_impedance(range(21), TOP))
    assert Antenna(EXAMPLE).current(psi, TOP, "truncated") == pytest.approx(exact, rel=1e-12)


def test_the_form_68_gains_on_69_where_the_paper_allows_it():
    psi, antenna = np.radians([0.01, 0.05, 0.1]), Antenna(EXAMPLE, 4000)
    first, second = (
        abs(antenna.current(psi, TOP, form) - antenna.current(psi, TOP, "converged")).max()
        for form in ("corrected", "second-order")
    )
    assert second < first / 3  # what is left is the next term, in 1/n^3


@pytest.mark.parametrize("ka", [0.3, 1.0, 2.5])
def test_the_current_against_nec2c_away_from_the_feed(ka):
    psi, nec = nec2c_current(EXAMPLE, hertz(EXAMPLE, ka))
    ours = Antenna(EXAMPLE).current(psi[6:-5], hertz(EXAMPLE, ka), "converged")
    assert abs(ours - nec[6:-5]).max() < 0.015 * abs(nec).max()


@pytest.mark.parametrize("form", ["corrected", "second-order", "converged"])
def test_the_current_has_no_value_at_the_source(form):
    with pytest.warns(LoopnetWarning, match="diverges"):
        current = Antenna(EXAMPLE).current([0, 1, -1, 2 * math.pi], TOP, form)
    assert np.isnan(current).tolist() == [True, False, False, True]
    assert current[1] == pytest.approx(current[2])
