"""The array types that the numeric code passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def inner(one: Floats, other: Floats) -> float:
    """As one @ other, without waking the threads of BLAS, which then spin on every core."""
    return float(np.einsum("i,i", one, other))
