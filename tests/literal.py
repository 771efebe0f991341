"""The paper's formulas word for word in mpmath: slow, and sharing no code with loopnet.

Of a `loop`, only its five numbers are used: radius, wire_diameter, conductivity, eps_r and mu_r.
"""

from functools import cache

import numpy as np
from mpmath import mp
from scipy import special

mp = mp.clone()
mp.dps = 60
C0 = mp.mpf(299792458)
MU0 = mp.mpf("1.25663706127e-6")
LOW_MODES = 30  # up to ka = 5, the modes from here on radiate nothing that a float can hold


@cache
def chi(s, r):
    """(8) and (9)."""
    if s % 2 == 0:
        half = mp.mpf(s + 1) / 2
        return (-1) ** (s // 2 + r) / (s * mp.gamma(half + r) * mp.gamma(half - r))
    m = (s - 1) // 2
    if m < r:
        return mp.mpf(0)
    return -1j * (-1) ** (m - r) / (s * mp.factorial(m + r) * mp.factorial(m - r))


def xi(p):
    """(10)."""
    return mp.log(4 * p) + mp.euler - 2 * mp.fsum(mp.mpf(1) / (2 * m + 1) for m in range(p))


@cache
def alpha(q, n):
    """(11) and (12)."""
    if n == 0:
        return chi(q - 1, 1)
    return (chi(q - 1, n - 1) + chi(q - 1, n + 1)) / 2 - n * n * chi(q + 1, n)


@cache
def series(n, ka):
    """(13)."""
    return mp.fsum(alpha(q, n) * mp.mpf(ka) ** q for q in range(2, 80 + 2 * n + int(5 * ka)))


@cache
def _kernel(p, t):
    return mp.besselk(0, p * t) * mp.besseli(0, p * t) + xi(p) if p else mp.log(8 / t)


def factor(n, ka, t):
    """(5), (6) and (7)."""
    ka, t = mp.mpf(ka), mp.mpf(t)
    if n == 0:
        return ka * _kernel(1, t) / mp.pi + series(0, ka)
    middle = (_kernel(n + 1, t) + _kernel(n - 1, t)) / (2 * mp.pi) - n * n * chi(2, n)
    return -n * n / ka * _kernel(n, t) / mp.pi + ka * middle + series(n, ka)


def internal_impedance(f, wire_diameter, conductivity):
    b, gamma = mp.mpf(wire_diameter) / 2, mp.sqrt(2j * mp.pi * f * MU0 * conductivity)
    ratio = mp.besseli(0, gamma * b) / mp.besseli(1, gamma * b)
    return gamma * ratio / (2 * mp.pi * b * conductivity)


def _setting(loop, f):
    """η, ka, t, and what the wire's own impedance adds to z_n."""
    eta = MU0 * C0 * mp.sqrt(mp.mpf(loop.mu_r) / loop.eps_r)
    ka = 2 * mp.pi * f * mp.sqrt(mp.mpf(loop.mu_r) * loop.eps_r) / C0 * loop.radius
    wire = 0
    if loop.conductivity != mp.inf:
        wire = mp.pi * loop.radius * internal_impedance(f, loop.wire_diameter, loop.conductivity)
    return eta, ka, mp.mpf(loop.wire_diameter) / (2 * loop.radius), wire


def mode_impedances(loop, f, terms):
    """(71) and (72) for n = 0 to `terms`, with the wire's loss."""
    eta, ka, t, wire = _setting(loop, f)
    halves = [1j * mp.pi * eta * factor(n, ka, t) / 2 + wire for n in range(terms + 1)]
    return [2 * halves[0], *halves[1:]]


def current(loop, f, terms, psi, order):
    """For 1 V: (3) for order 0, (69) with (54) for order 1, and (68) with (56) for order 2."""
    eta, ka, t, _ = _setting(loop, f)
    psi, kd, modes = mp.mpf(psi), 2 * ka * t, range(1, terms + 1)
    total = mp.fsum(mp.cos(n * psi) / z for n, z in enumerate(mode_impedances(loop, f, terms)))
    rest = 0
    if order >= 1:
        logarithm = mp.log(abs(2 * mp.sin(psi / 2)))
        rest += mp.pi * kd * (logarithm + mp.fsum(mp.cos(n * psi) / n for n in modes))
    if order == 2:
        whole = mp.pi**2 / 6 - mp.pi * psi / 2 + psi**2 / 4
        partial = mp.fsum(mp.cos(n * psi) / n**2 for n in modes)
        rest += mp.pi * kd**2 * (ka / 2 - 1 / (24 * ka)) * (whole - partial)
    return complex(total + 2 * rest / (1j * mp.pi * eta))


def admittance(loop, f, terms, psi=None):
    """(73); with `psi`, (77); and with `psi` but no `terms`, the infinite sum."""
    if terms is None:
        return converged_current(loop, f, psi)
    return current(loop, f, terms, psi or 0, order=0 if psi is None else 1)


def high_mode_impedances(loop, f, n):
    """(72) in floats, for rising modes from LOW_MODES up.

    For an even s, the reflection formula turns the gamma functions of (8) into a product. The odd
    terms, which radiate, start only at q = 2n.
    """
    eta, ka, t, wire = _setting(loop, f)
    eta, ka, t, n = float(eta), float(ka), float(t), np.asarray(n, float)

    def kernel(p):
        # (10) is ln p - digamma(p + 1/2), whose Stirling series this is.
        rest = -1 / (24 * p**2) + 7 / (960 * p**4) - 31 / (8064 * p**6)
        return special.k0e(p * t) * special.i0e(p * t) + rest

    def even_chi(s, r):
        product = np.prod([(k + 0.5) ** 2 - r * r for k in range(s // 2)], axis=0)
        return (-1) ** (s // 2) / (s * np.pi * product)

    total = -n * n / ka * kernel(n) / np.pi
    total += ka * ((kernel(n + 1) + kernel(n - 1)) / (2 * np.pi) - n * n * even_chi(2, n))
    m = n[n < 20_000]  # beyond, S_n is lost in the rounding of the rest
    for q in range(3, 17, 2):
        sides = (even_chi(q - 1, m - 1) + even_chi(q - 1, m + 1)) / 2
        total[: m.size] += (sides - m * m * even_chi(q + 1, m)) * ka**q
    return 0.5j * np.pi * eta * total + complex(wire)


def converged_current(loop, f, psi):
    """The infinite sum (2) mode by mode, faded out smoothly over many turns of cos(n psi)."""
    low = current(loop, f, LOW_MODES - 1, psi, order=0)
    n = np.arange(LOW_MODES, 2400 + 120 / psi)
    fade = special.erfc((n - n.mean()) / (n.size / 12)) / 2
    return low + (fade * np.cos(n * psi)) @ (1 / high_mode_impedances(loop, f, n))
