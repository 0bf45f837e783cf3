"""Cuts that stop a tier from making up its capacity with a fraction of a site."""

from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.lp.program import Linear, dot

_WORTHWHILE, _MOST_DIVISORS = 1e-3, 12


@dataclass(frozen=True)
class CoverCuts:
    """Mixed-integer rounding (Marchand and Wolsey, 2001) of `supplied` ≥ `least`, over binaries."""

    supplied: Linear
    least: float

    def __call__(self, values: Floats) -> Linear | None:
        """The deepest one, as a sum that must not exceed 0."""
        columns, supplies = self.supplied.columns, self.supplied.coefficients
        chosen = values[columns]
        # Dividing by a tiny supply would leave nothing but rounding errors to round.
        sizeable = supplies > supplies.max(initial=0.0) / 1000
        partial = np.flatnonzero((chosen > 1e-6) & (chosen < 1 - 1e-6) & sizeable)
        partial = partial[np.argsort(np.abs(chosen[partial] - 0.5))[:_MOST_DIVISORS]]
        if not len(partial):
            return None
        # Axes: which binaries are counted down from 1, the divisor, and the binary.
        turned = (chosen >= np.append(chosen[partial], 1 - 1e-6)[:, None])[:, None]
        divisors = np.outer([1, 1 / 2, 1 / 4], [*supplies[partial], supplies.max()]).reshape(-1, 1)
        signs = np.where(turned, -1.0, 1.0)
        short = (self.least * (1 - 1e-7) - turned @ supplies)[..., None] / divisors
        shares, rest = signs * supplies / divisors, np.maximum(short % 1, 1e-3)
        amounts = signs * (np.floor(shares) + np.minimum(shares % 1 / rest, 1))
        limits = np.ceil(short[..., 0]) + (amounts * turned).sum(axis=2)
        depths = (limits - amounts @ chosen) / (np.linalg.norm(amounts, axis=2) + 1e-9)
        depths[short[..., 0] % 1 < 1e-3] = 0.0
        best = np.unravel_index(depths.argmax(), depths.shape)
        if depths[best] < _WORTHWHILE:
            return None
        return dot(columns, -amounts[best]) + float(limits[best])
