"""What is decided about the sites."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from xlrl.basics.arrays import Flags

# A name from the Sizes sheet or a number of machines. A site that comes in one size has None.
SizeName = str | int | None


@dataclass(frozen=True)
class Size:
    """One way for a site to be open. Money is in the base currency."""

    node: int
    name: SizeName
    fixed_cost: float
    opening_cost: float
    capacity: float
    minimum: float
    # Where it is NaN, the node's own Unit cost holds.
    unit_cost: float = math.nan

    @property
    def machines(self) -> int:
        return self.name if isinstance(self.name, int) else 0


@dataclass(frozen=True)
class Design:
    """Which nodes are open, and at which size where that is settled."""

    open: Flags
    sizes: Mapping[int, str | int] = field(default_factory=dict)

    @property
    def key(self) -> tuple[bytes, tuple[tuple[int, str | int], ...]]:
        return self.open.tobytes(), tuple(sorted(self.sizes.items()))

    @property
    def machines(self) -> dict[int, int]:
        return {node: size for node, size in self.sizes.items() if isinstance(size, int)}

    def without(self, node: int) -> "Design":
        opened = self.open.copy()
        opened[node] = False
        return Design(opened, {n: size for n, size in self.sizes.items() if n != node})
