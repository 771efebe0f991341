"""Wu-King theory as pure functions, dimensionless but for the wire's internal impedance.

Only the names listed here are public. Equation numbers are those of Broydé and Clavelier, *On the
Current Distribution in, and the Impedance of, a Circular Loop Antenna*.
"""

from loopnet.theory.asymptotics import (
    asymptotic_capacitance,
    asymptotic_factor,
    asymptotic_inductance,
    least_q,
    sufficient_q,
)
from loopnet.theory.power_series import alpha, chi, series, series_degree, series_error_bound
from loopnet.theory.skin import internal_impedance
from loopnet.theory.static import xi

__all__ = [
    "alpha",
    "asymptotic_capacitance",
    "asymptotic_factor",
    "asymptotic_inductance",
    "chi",
    "internal_impedance",
    "least_q",
    "series",
    "series_degree",
    "series_error_bound",
    "sufficient_q",
    "xi",
]
