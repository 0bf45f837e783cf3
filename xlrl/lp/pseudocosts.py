"""What branching on each column has raised the bound by, and so which to branch on next."""

import math

import numpy as np

from xlrl.basics.arrays import Floats, Ints


class Pseudocosts:
    def __init__(self) -> None:
        # By column: the gains for each unit moved down and up, and how many of each were seen.
        self._seen: dict[int, Floats] = {}

    def learn(self, column: int, moved: float, gain: float) -> None:
        if math.isfinite(gain):
            record = self._seen.setdefault(int(column), np.zeros((2, 2)))
            record[:, int(moved > 0)] += max(gain, 0.0) / max(abs(moved), 1e-3), 1

    def best(self, columns: Ints, values: Floats) -> int:
        """The place of the column whose two branches promise most. A new one counts as average."""
        gains, counts = np.sum([np.zeros((2, 2)), *self._seen.values()], axis=0)
        average = np.where(gains > 0, gains / np.maximum(counts, 1), 1.0)
        own = np.array([self._seen.get(column, np.zeros((2, 2))) for column in columns.tolist()])
        down, up = ((own[:, 0] + 0.2 * average) / (own[:, 1] + 0.2)).T
        return int(np.argmax(down * values * up * (1 - values)))
