"""The few modified Bessel functions that every sweep needs.

Importing scipy.special takes longer than all the rest of a command, so these do without it. The
tests compare them with SciPy.
"""

import math

import numpy as np

from loopnet.base.arrays import Array, blocks

_LARGE = 40  # from here the asymptotic series is exact to rounding
_PRODUCT_SERIES = [1, 1 / 8, 27 / 128, 1125 / 1024, 385875 / 32768]  # 2x·P(x) in 1/x², (29)
_ORDERS = np.arange(64)
_I0_SERIES = np.array([1 / math.factorial(k) ** 2 for k in range(_ORDERS.size)])
_K0_SERIES = _I0_SERIES * np.append(0, (1 / _ORDERS[1:]).cumsum())
_SMALL = 2  # below this the series for K_0 does not cancel
_K0_STEP = 0.1
_K0_NODES = np.cosh(_K0_STEP * np.arange(1, 40))
_STRONG_SKIN = 24  # |u| from which the asymptotic series of I_0/I_1 is exact to rounding
_SKIN_ORDERS = _ORDERS[:48]
_SKIN_SERIES = 1j ** (_SKIN_ORDERS % 4) * _I0_SERIES[:48] / [_SKIN_ORDERS**0, _SKIN_ORDERS + 1]


def _ratio_series(count: int) -> Array:
    """I_0(u)/I_1(u) in powers of 1/|u|, at 45°: it obeys r′ = 1 − r² + r/u."""
    series = [1.0]
    for k in range(1, count):
        series.append((k * series[-1] - sum(series[i] * series[k - i] for i in range(1, k))) / 2)
    return series * np.exp(-0.25j * np.pi * np.arange(count))


_RATIO_SERIES = _ratio_series(18)
_RATIO_PARTS = np.column_stack([_RATIO_SERIES.real, _RATIO_SERIES.imag])


def skin_ratio(size: Array) -> Array:
    """u·I_0(u)/(2·I_1(u)) for u = size·√j: a wire's impedance over its DC resistance."""
    ratio = np.empty(size.size, complex)
    for at in blocks(size.size, 8192):
        part, strong = size[at], size[at] >= _STRONG_SKIN
        series = (np.vander(1 / part[strong], len(_RATIO_SERIES), True) @ _RATIO_PARTS).view(
            complex
        )[:, 0]
        ratio[at][strong] = series * part[strong] * (np.exp(0.25j * np.pi) / 2)
        if not strong.all():
            both = np.vander(part[~strong] ** 2 / 4, _SKIN_ORDERS.size, True) @ _SKIN_SERIES.T
            ratio[at][~strong] = both[:, 0] / both[:, 1]
    return ratio


def k0_and_i0(x: Array) -> tuple[Array, Array]:
    """K_0 and I_0 of a vector of positive `x` up to 40."""
    largest = float(x.max(initial=0))
    count = min(_ORDERS.size, 12 + int(2 * largest))
    powers = np.vander(x * x / 4, count, increasing=True)
    i0 = powers @ _I0_SERIES[:count]
    k0 = powers @ _K0_SERIES[:count] - (np.log(x / 2) + np.euler_gamma) * i0
    if largest > _SMALL:
        # K_0 = ∫ exp(−x·cosh u) du, for which the trapezoidal rule converges exponentially.
        above = x[x > _SMALL]
        k0[x > _SMALL] = _K0_STEP * (
            np.exp(-np.outer(above, _K0_NODES)).sum(1) + np.exp(-above) / 2
        )
    return k0, i0


def bessel_product(x: Array) -> Array:
    """P(x) = K_0(x)·I_0(x), for x positive or within 45° of the positive axis."""
    x = np.asarray(x)
    near = abs(x) < _LARGE
    if near.all() and not np.iscomplexobj(x):
        return np.multiply(*k0_and_i0(x.ravel())).reshape(x.shape)
    result = np.empty_like(x)
    if not near.all():
        far = x[~near]
        result[~near] = np.polyval(_PRODUCT_SERIES[::-1], 1 / (far * far)) / (2 * far)
    if np.iscomplexobj(x):
        from scipy.special import iv, kv

        result[near] = kv(0, x[near]) * iv(0, x[near])
    else:
        result[near] = np.multiply(*k0_and_i0(x[near]))
    return result


def tube_excess(x: Array) -> Array:
    """K_0(x)·(I_0(x) − 1) of a vector of positive `x`."""
    return bessel_product(x) - k0_and_i0(np.minimum(x, _LARGE))[0]


def i_ratios(u: Array, count: int) -> Array:
    """I_(m+1)(u)/I_m(u) for m below `count`, by row, with `u` at 45° to the positive axis.

    The recurrence is stable downwards, and forgets its start as exp(−m²/|u|√2).
    """
    start = count + 8 + int(7.5 * math.sqrt(abs(u).max(initial=0)))
    ratios, ratio, twice = np.empty((count, u.size), complex), np.zeros(u.size, complex), 2 / u
    for m in range(start, 0, -1):
        ratio = 1 / (m * twice + ratio)
        if m <= count:
            ratios[m - 1] = ratio
    return ratios
