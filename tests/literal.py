"""The paper's formulas word for word in mpmath: slow, and sharing no code with loopnet."""

from functools import cache

from mpmath import mp

mp = mp.clone()
mp.dps = 60
C0 = mp.mpf(299792458)
MU0 = mp.mpf("1.25663706127e-6")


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


def admittance(loop, f, terms, psi=None):
    """(73), or with `psi` (77), for a perfect conductor."""
    eta = MU0 * C0 * mp.sqrt(mp.mpf(loop.mu_r) / loop.eps_r)
    k = 2 * mp.pi * f * mp.sqrt(mp.mpf(loop.mu_r) * loop.eps_r) / C0
    ka, t = k * loop.radius, mp.mpf(loop.wire_diameter) / (2 * loop.radius)
    total = 1 / factor(0, ka, t)
    if psi is None:
        total += 2 * mp.fsum(1 / factor(n, ka, t) for n in range(1, terms + 1))
    else:
        kd = mp.pi * k * loop.wire_diameter
        total += 2 * kd * mp.log(2 * mp.sin(mp.mpf(psi) / 2))
        total += 2 * mp.fsum(
            (1 / factor(n, ka, t) + kd / n) * mp.cos(n * mp.mpf(psi)) for n in range(1, terms + 1)
        )
    return complex(total / (1j * mp.pi * eta))
