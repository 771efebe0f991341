"""How far a circuit's impedance matrices stray from the model's.

Both come as [frequency][port][port], and there is one error for each frequency.
"""

import numpy as np

from loopnet.base.arrays import Array
from loopnet.base.constants import DEFAULT_TOLERANCE

TRANSFER_TOLERANCE = 0.01
_WEAKEST_LINK = 1e-7  # of √(Z_ii·Z_jj): an error this small is right for any transfer impedance


def errors(z: Array, exact: Array) -> Array:
    """The larger of the errors in Z and in R."""
    return np.maximum(relative_errors(z, exact), relative_errors(z.real, exact.real))


def relative_errors(values: Array, exact: Array) -> Array:
    """The spectral radius of exact⁻¹·(values − exact); for one port, |values/exact − 1|."""
    with np.errstate(all="ignore"):
        if exact.shape[-1] == 1:
            result = abs(values / exact - 1)[:, 0, 0]
            return np.where(np.isnan(result), np.inf, result)
        # Scaling changes no eigenvalue, and lets ports of very different sizes keep their digits.
        scale = _geometric_means(exact)
        base, change = exact / scale, (values - exact) / scale
        sound = np.isfinite(base + change).all(axis=(1, 2)) & (np.linalg.slogdet(base)[0] != 0)
    result = np.full(len(exact), np.inf)
    ratios = np.linalg.solve(base[sound], change[sound])
    result[sound] = abs(np.linalg.eigvals(ratios)).max(axis=1)
    return result


def transfer_errors(z: Array, exact: Array) -> Array:
    """The largest relative error of a transfer impedance, or zero if there is none."""
    floor = transfer_floor(exact)
    result = abs(z - exact) / np.maximum(abs(exact), floor) * (1 - np.eye(exact.shape[-1]))
    return np.where(np.isnan(result), np.inf, result).max(axis=(1, 2))


def transfer_floor(exact: Array) -> Array:
    """What the error of a transfer impedance is relative to, where that is weaker still."""
    return _WEAKEST_LINK / TRANSFER_TOLERANCE * _geometric_means(exact)


def least_tolerance(error: float, transfer_error: float) -> float:
    """The tightest tolerance that these errors meet.

    A transfer impedance may be off by 1 %, and by more in step with a tolerance above the default.
    """
    if transfer_error <= TRANSFER_TOLERANCE:
        return error
    return max(error, transfer_error / TRANSFER_TOLERANCE * DEFAULT_TOLERANCE)


def _geometric_means(matrices: Array) -> Array:
    roots = np.sqrt(abs(np.diagonal(matrices, axis1=1, axis2=2)))
    return roots[:, :, None] * roots[:, None, :]
