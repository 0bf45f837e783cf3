"""What branching on each column has raised the bound by, and so which to branch on next."""

import math

import numpy as np

from xlrl.basics.arrays import Floats, Ints


class Pseudocosts:
    """Columns are known by their place among the branching ones.

    Gains are counted against each column's `stakes`, so a dear site is tried before a cheap one.
    """

    def __init__(self, stakes: Floats) -> None:
        self._weights = stakes + (stakes.sum() / max(len(stakes), 1) / 10 or 1.0)
        # Down and up, by column: the gains for each unit moved, and how many were seen.
        self._gains, self._counts = np.zeros((2, 2, len(stakes)))

    def learn(self, place: int, moved: float, gain: float) -> None:
        if math.isfinite(gain):
            at = int(moved > 0), place
            self._gains[at] += max(gain, 0.0) / max(abs(moved), 1e-3) / self._weights[place]
            self._counts[at] += 1

    def best(self, places: Ints, values: Floats) -> int:
        """The place whose two branches promise most. A new one counts as average."""
        gains, counts = self._gains.sum(axis=1), self._counts.sum(axis=1)
        average = np.where(gains > 0, gains / np.maximum(counts, 1), 1.0)[:, None]
        down, up = (self._gains + 0.2 * average) / (self._counts + 0.2) * self._weights
        return int(places[np.argmax((down * values * up * (1 - values))[places])])
