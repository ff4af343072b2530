"""Brings the caller's arrays and shapes to the form that the library takes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._errors import InputError

Array = NDArray[Any]
Shape = tuple[int, ...]
ShapeLike = int | Sequence[int] | Array


def numbers(name: str, values: ArrayLike) -> Array:
    if type(values) is not np.ndarray and np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; leave them out, or fill them in")
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} must hold numbers, but its type is {array.dtype}")
    return array


def value_type(is_complex: bool) -> np.dtype[Any]:
    return np.dtype(np.complex64 if is_complex else np.float32)


def packed(name: str, array: Array, dtype: DTypeLike) -> Array:
    """Row-major, aligned, and of this type: the array itself if it is so already."""
    made = np.asarray(array, dtype, order="C")
    if made.dtype != array.dtype and not made.any() and array.any():
        raise InputError(f"the values of {name} are too small for {made.dtype}; scale them up")
    return made if made.flags.aligned else made.copy()


def whole_numbers(name: str, values: ArrayLike) -> Array:
    """A copy as int64. Floats will do if they are whole, since MATLAB saves everything so."""
    array = numbers(name, values)
    with np.errstate(invalid="ignore"):
        whole = array.real.astype(np.int64, order="C")
    if (wrong := array[whole != array]).size:
        raise InputError(f"{name} must hold whole numbers, but has {wrong[0]}")
    return whole


def image_shape(shape: ShapeLike) -> Shape:
    sides = tuple(whole_numbers("shape", shape).ravel().tolist())
    if len(sides) not in (1, 2) or min(sides) < 1:
        raise InputError(f"the image's shape is {sides}, but must be (rows, cols) or (samples,)")
    return sides


def leading_axes(array: Array, item: Shape) -> Shape | None:
    """The axes before those of one item; or None if the array does not end with those."""
    split = array.ndim - len(item)
    return array.shape[:split] if split >= 0 and array.shape[split:] == item else None
