"""Maps a Dask array of measurements to one of images, on any Dask scheduler."""

from __future__ import annotations

import math
import uuid
from typing import TYPE_CHECKING, Any

import dask.array
import numpy as np
from dask.delayed import delayed

from ._arrays import Array, ShapeLike, value_type
from ._callback import as_operator
from ._errors import Error, InputError, warn
from ._operator import Operator
from ._options import Options, encode
from ._plan import Plan

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["reconstruct"]


class _Solver:
    """What a worker receives, once. It keeps a plan for each task that has run at the same time."""

    def __init__(self, operator: Operator, settings: dict[str, Any], keep_going: bool) -> None:
        self.operator, self.settings, self.keep_going = operator, settings, keep_going
        self.idle: list[Plan] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return _Solver, (self.operator, self.settings, self.keep_going)

    def solve(self, y: Array, start: tuple[int, ...]) -> Array:
        try:
            plan = self.idle.pop()
        except IndexError:
            plan = Plan(self.operator, **self.settings)
        try:
            return plan.solve(y).image
        except Error as failure:
            if failure.result is None:
                raise
            failed = (np.argwhere(failure.result.failed) + start).tolist()
            message = f"the items at {failed} failed; in their chunk, {failure}"
            if not self.keep_going:
                raise type(failure)(message) from None
            warn(message)
            return failure.result.image
        finally:
            self.idle.append(plan)


def _solve_chunk(y: Array, solver: _Solver, block_info: Any = None) -> Array:
    batch_axes = y.ndim - len(solver.operator.y_shape)
    return solver.solve(y, tuple(low for low, _ in block_info[0]["array-location"][:batch_axes]))


def reconstruct(
    y: Any,
    operator: Any,
    shape: ShapeLike | None = None,
    *,
    real: bool = False,
    keep_going: bool = False,
    **options: Unpack[Options],
) -> dask.array.Array:
    """The images behind a batch of measurements, lazily, with a task for each chunk of the batch.

    The arguments are those of `mpem.reconstruct`, except that `threads` defaults to 1, since Dask
    runs tasks side by side. With `keep_going`, an item that fails gives a warning and an image of
    zeros, instead of an exception.
    """
    encode(options)  # the rest of the checking needs the workers' machines
    operator = as_operator(operator, shape)
    y = dask.array.asarray(y)
    if math.isnan(y.size):
        raise InputError("the size of y is unknown; call y.compute_chunk_sizes() first")
    batch = operator._batch_of(y)
    own_axes = dict.fromkeys(range(len(batch), y.ndim), -1)
    y = y.rechunk(own_axes).reshape(batch + operator.y_shape)
    chunks = y.chunks[: len(batch)]

    complex_data = operator.is_complex or y.dtype.kind == "c"
    settings: dict[str, Any] = {"threads": 1, "batch": math.prod(map(max, chunks)) or None}
    settings |= {name: value for name, value in options.items() if value is not None}
    settings |= {"real": real, "complex_data": complex_data}

    # One node of the graph, on which every task depends. The scheduler keeps it, so unlike
    # scattered data it outlives any worker. A name of its own saves hashing a large matrix.
    token = uuid.uuid4().hex
    solver = _Solver(operator, settings, keep_going)
    rank = len(batch) + len(operator.shape)
    images: dask.array.Array = y.map_blocks(
        _solve_chunk,
        delayed(solver, name=f"mpem-operator-{token}", traverse=False),
        name=f"mpem-reconstruct-{token}",
        chunks=chunks + tuple((side,) for side in operator.shape),
        drop_axis=list(range(rank, y.ndim)),
        new_axis=list(range(y.ndim, rank)) or None,
        meta=np.empty((0,) * rank, value_type(complex_data and not real)),
    )
    return images
