"""Cuts that stop a site from being a little of one size and a little of another.

They give the strength of a column for each activity and size, without those columns.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.lp.program import Linear, dot, total

_WORTHWHILE = 1e-3


@dataclass(frozen=True)
class SizeCuts:
    """For any set S of a site's activities: Σ_S load · column ≤ Σ min(room, load(S) · chosen).

    `rooms` are what each size can take, or does take, and are 0 unless it is `chosen`.
    """

    columns: Ints
    loads: Floats
    chosen: Ints
    rooms: Sequence[Linear]

    def __call__(self, values: Floats) -> Linear | None:
        """The most violated one, as a sum that must not exceed 0. Its S has the largest columns."""
        chosen = values[self.chosen]
        if np.count_nonzero(chosen > 1e-6) < 2:
            return None
        used = np.flatnonzero(values[self.columns] > 1e-9)
        used = used[np.argsort(-values[self.columns[used]], kind="stable")]
        whole = np.cumsum(self.loads[used])
        taken = np.cumsum(self.loads[used] * values[self.columns[used]])
        rooms = np.array([room.value(values) for room in self.rooms])
        excess = taken - np.minimum(rooms, whole[:, None] * chosen).sum(axis=1)
        if not len(used) or excess.max() < _WORTHWHILE * taken[-1]:
            return None
        last = int(excess.argmax())
        among, by_load = used[: last + 1], whole[last] * chosen < rooms
        offered = total(
            dot([column], whole[last]) if capped else room
            for column, room, capped in zip(self.chosen.tolist(), self.rooms, by_load, strict=True)
        )
        return dot(self.columns[among], self.loads[among]) - offered
