"""The paper's Gaussian sampling matrices."""

import numpy as np
from runner import Array

KINDS = ("white", "rows", "columns", "scaled")
SCALES = (0.5, 1.5)  # the paper does not say how uneven its norms were


def correlate(lines: Array, correlation: float) -> None:
    """Gives lines i and j the covariance correlation^|i - j|, in place."""
    for i in range(1, len(lines)):
        lines[i] = correlation * lines[i - 1] + np.sqrt(1 - correlation**2) * lines[i]


def gaussian(
    rng: np.random.Generator, kind: str, shape: tuple[int, int], correlation: float
) -> Array:
    """White; with correlated rows or columns; or with rows and columns of uneven norms."""
    matrix = rng.standard_normal(shape, np.float32)
    if kind in ("rows", "columns"):
        correlate(matrix if kind == "rows" else matrix.T, correlation)
    elif kind == "scaled":
        matrix *= np.outer(*(rng.uniform(*SCALES, length) for length in shape))
    return matrix
