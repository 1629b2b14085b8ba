"""From load cases to the extremes of each combination."""

import numpy as np

from rcbim.codes import Code
from rcbim.codes.code import Factors
from rcbim.model.members import Envelope, Envelopes
from rcbim.model.units import Array


def pattern(cases: Array) -> Array:
    """From G and one case a span, along the last axis, to G, Q_max and Q_min."""
    imposed = cases[..., 1:]
    return np.stack([cases[..., 0], imposed.clip(min=0).sum(axis=-1), imposed.clip(max=0).sum(axis=-1)], axis=-1)


def combinations(code: Code) -> tuple[Factors, Factors, Factors, Factors]:
    """In the order of the fields of `Envelopes`."""
    return code.uls_factors, code.sls_factors, code.lasting_factors, ((1.0, 0.0),)


def envelopes(x: Array, moment: Array, shear: Array, code: Code) -> Envelopes:
    """Each row of `moment` and `shear` is G, Q_max and Q_min."""

    def envelope(factors: Factors) -> Envelope:
        rows = np.array([row for g, q in factors for row in ((g, q, 0), (g, 0, q))]).T
        moments, shears = (moment @ rows).round(9), (shear @ rows).round(9)
        return Envelope(x, moments.max(axis=1), moments.min(axis=1), np.abs(shears).max(axis=1))

    return Envelopes.of(map(envelope, combinations(code)))
