"""A sparse linear fit of sources, each a weighted sum of a filter's taps.

Pairs of a source and a tap are taken one at a time, each the one that most lowers the squared error
(orthogonal least squares). Only the columns of the normal equations that are taken are ever formed.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from loopnet.base.arrays import Array

# A term that is this many times the result costs as much as a full error. It keeps terms from
# cancelling in the band and then parting outside it.
_COSTLY_TERM = 3e4
_NEW_SOURCE = 0.5  # of its gain: a further tap on a source is cheaper than a further source
_PATIENCE, _PROGRESS = 8, 0.9  # so many more terms must bring the squared error down to this


def fits(paths: Array, taps: Array, target: Array, most: int) -> Iterator[Array]:
    """Ever closer weights as [source][tap], with up to `most` of them not zero.

    Parameters
    ----------
    paths : array
        What 1 V of each source gives, as [frequency][output][source].
    taps : array
        As [frequency][tap].
    target : array
        As [frequency][output]. An error of 1 must be a full one, in `paths` too.
    """
    count, shape = target.size, (paths.shape[2], taps.shape[1])
    adjoint = paths.conj()

    def against(values: Array) -> Array:
        """The mean product of every term with `values`."""
        return ((values[:, None] @ adjoint)[:, 0].T @ taps.conj()).real.ravel() / count

    squares = (abs(paths) ** 2).sum(axis=1).T @ abs(taps) ** 2 / count
    scale = 1 / np.sqrt(squares.ravel().clip(1e-300))
    ridge = _COSTLY_TERM**-2
    # For each term at unit size: its product with the error, and its square less what is spanned.
    pull, left = against(target) * scale, np.full(scale.size, 1 + ridge)
    most = min(most, scale.size)
    factor, steps = np.zeros((most, scale.size)), np.zeros(most)
    errors, taken = [float(np.mean(abs(target) ** 2))], []
    preference = np.full(shape, _NEW_SOURCE)
    for n in range(most):
        best = int((preference.ravel() * pull**2 / left.clip(ridge)).argmax())
        source, tap = divmod(best, shape[1])
        preference[source] = np.ceil(preference[source])
        preference[source, tap] = 0
        taken.append(best)
        column = against(paths[:, :, source] * taps[:, tap, None]) * scale * scale[best]
        column[best] += ridge
        pivot = np.sqrt(max(left[best], ridge))
        factor[n] = (column - factor[:n, best] @ factor[:n]) / pivot
        steps[n] = pull[best] / pivot
        pull -= steps[n] * factor[n]
        left -= factor[n] ** 2
        errors.append(errors[-1] - steps[n] ** 2)
        weights = np.zeros(scale.size)
        weights[taken] = np.linalg.solve(np.triu(factor[: n + 1, taken]), steps[: n + 1])
        yield (weights * scale).reshape(shape)
        if n >= _PATIENCE and errors[-1] > _PROGRESS * errors[-1 - _PATIENCE]:
            return
