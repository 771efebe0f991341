"""The term of the impedance matrix that a ground adds."""

from __future__ import annotations

from loopnet.base.arrays import Array
from loopnet.base.errors import InputError
from loopnet.model.layout import Layout
from loopnet.model.terms import Term


def half_space(layout: Layout, top: float) -> tuple[list[Term], Array]:
    """The terms up to the frequency `top`, and what they add to the elastance at DC, in 1/F."""
    raise InputError("a ground cannot be computed; leave it out")
