"""The array types that the numeric code passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def inner(one: Floats, other: Floats) -> float:
    """As one @ other, without waking the threads of BLAS, which then spin on every core."""
    return float(np.einsum("i,i", one, other))


def lowest_of_each(groups: Ints, values: Floats, count: int) -> Ints:
    """The places, in order, of the `count` lowest values of each group."""
    order = np.lexsort((values, groups))
    ranks = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return np.sort(order[ranks < count])
