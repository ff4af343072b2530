"""Plans, and `reconstruct`, which makes one and uses it once."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Shape, ShapeLike, numbers, packed, value_type
from ._callback import as_operator
from ._errors import DivergedError, InputError, warn
from ._header import mpem_batch, mpem_plan_info, mpem_progress_fn
from ._library import Handle, attempt, library
from ._operator import Operator
from ._options import Options, encode
from ._relay import receives_signals, shielded
from ._result import GRID_POINT, RESULT, Result, gather, records

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Progress = Callable[[float], object]


def _listener(progress: Progress) -> Any:
    return mpem_progress_fn(lambda _user, done: shielded(progress, done))


# Being called at all is what lets Python run its signal handlers.
SIGNAL_LISTENER = _listener(lambda _done: None)


def _address(array: Array | None) -> int | None:
    return None if array is None else array.ctypes.data


class Plan:
    """An operator, a method and the memory to solve with, for use any number of times.

    `operator`, `shape`, `real` and the options are those of `reconstruct`. `complex_data` says that
    y will be complex although the operator is real, and `batch` how many items a solve will usually
    get. Threads that share a plan take turns: give each its own to solve side by side.
    """

    operator: Operator
    method: str
    backend: str
    """One of cpu, cuda and cuda-emulated."""
    device: str
    """The instruction set, or the GPU's name."""
    threads: int
    dtype: np.dtype[Any]
    """Of the images."""

    def __init__(
        self,
        operator: Any,
        shape: ShapeLike | None = None,
        *,
        real: bool = False,
        complex_data: bool = False,
        **options: Unpack[Options],
    ) -> None:
        encoded = encode(options)
        self.operator = as_operator(operator, shape)
        self._settings: dict[str, Any] = {"real": real, "complex_data": complex_data, **options}
        self._complex_data = complex_data or self.operator.is_complex
        complex_image = self._complex_data and not real
        self.dtype = value_type(complex_image)
        self._turn = threading.Lock()

        native = self.operator._handle(self._complex_data, complex_image)
        self._handle = Handle("plan", native.pointer, encoded, needs=native)
        info = mpem_plan_info()
        library.mpem_plan_describe(self._handle.pointer, info)
        self.method, self.backend = info.method.decode(), info.backend.decode()
        self.device, self.threads = info.device.decode(), info.threads
        self._grid_points = info.grid
        self._states_shape = (info.state_rows, info.state_cols)[-len(self.operator.shape) :]
        for line in (info.warning or b"").decode(errors="replace").splitlines():
            warn(line)

    def solve(
        self,
        y: ArrayLike,
        *,
        truth: ArrayLike | None = None,
        out: Array | None = None,
        progress: Progress | None = None,
        states: bool = False,
    ) -> Result:
        """Solves one item, or a batch. The arguments are those of `reconstruct`."""
        y = self._checked_data(y)
        batch = self.operator._batch_of(y)
        shape = batch + self.operator.shape
        truth = None if truth is None else self._checked_truth(truth, shape)
        image = np.empty(shape, self.dtype) if out is None else self._checked_out(out, shape)
        if out is not None and any(
            np.may_share_memory(out, a) for a in (y, truth) if a is not None
        ):
            raise InputError("out overlaps y or truth, which the solve would overwrite")
        results = records(batch, RESULT)
        grid = records((*batch, self._grid_points), GRID_POINT) if self._grid_points else None
        large = self._room_for_states(batch) if states else None

        items = mpem_batch(
            count=math.prod(batch),
            y=_address(y),
            images=_address(image),
            truth=_address(truth),
            results=_address(results),
            grid=_address(grid),
            states=_address(large),
        )
        if progress is not None:
            items.progress = _listener(progress)
        elif receives_signals():
            items.progress = SIGNAL_LISTENER
        with self._turn:
            if not self._handle.pointer:
                raise InputError("the plan is closed")
            failure = attempt(library.mpem_solve, self._handle.pointer, items)

        result = gather(image, results, grid, large)
        if failure is None:
            return result
        if batch and result.failed.any() and isinstance(failure, InputError | DivergedError):
            failure.result = result
        raise failure

    def close(self) -> None:
        """Frees the plan's memory now, rather than when the plan is collected."""
        with self._turn:
            self._handle.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._settings), (self.operator,)

    def __repr__(self) -> str:
        return f"<Plan of {self.method} on {self.backend} for {self.operator}>"

    def _room_for_states(self, batch: Shape) -> Array:
        if not all(self._states_shape):
            raise InputError(f"the method {self.method} has no states")
        return np.zeros(batch + self._states_shape, bool)

    def _checked_data(self, y: ArrayLike) -> Array:
        y = numbers("y", y)
        if y.dtype.kind == "c" and not self._complex_data:
            raise InputError("y is complex, but the plan is for real data; add complex_data=True")
        return packed("y", y, value_type(self._complex_data))

    def _checked_truth(self, truth: ArrayLike, shape: Shape) -> Array:
        truth = numbers("truth", truth)
        if truth.shape not in (shape, self.operator.shape):
            raise InputError(f"truth has shape {truth.shape}, but the image has {shape}")
        if truth.dtype.kind == "c" and self.dtype.kind != "c":
            raise InputError("truth is complex, but the image is real")
        if not np.isfinite(truth).all():
            raise InputError("truth holds NaN or infinity")
        return packed("truth", np.broadcast_to(truth, shape), self.dtype)

    def _checked_out(self, out: Array, shape: Shape) -> Array:
        fits = isinstance(out, np.ndarray) and (out.shape, out.dtype) == (shape, self.dtype)
        if not (fits and out.flags.c_contiguous and out.flags.behaved):
            raise InputError(f"out must be a writable, C-ordered {self.dtype} array of {shape}")
        return out


def reconstruct(
    y: ArrayLike,
    operator: Any,
    shape: ShapeLike | None = None,
    *,
    real: bool = False,
    truth: ArrayLike | None = None,
    out: Array | None = None,
    progress: Progress | None = None,
    states: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Rebuilds the image behind the measurements `y`.

    Args:
        y: One image's measurements. Any axes before theirs are a batch.
        operator: One of mpem's, a dense or sparse matrix, or an operator of SciPy or PyLops.
        shape: The image's (rows, cols), where the operator does not know it.
        real: The image is real although the data are complex.
        truth: The true image, or one for each item. Adds `psnr` to the result.
        out: An array to receive the images.
        progress: Called with the fraction done. An exception from it stops the solve.
        states: Adds MP-EM's map of large wavelet coefficients to the result.
        **options: `method`, and the other fields of mpem_options.

    Raises:
        InputError: An array or an option is wrong. If only some items of a batch are, the others
            are solved, and the exception's `result` holds them.
    """
    y, operator = numbers("y", y), as_operator(operator, shape)
    if options.get("batch") is None:
        options["batch"] = math.prod(operator._batch_of(y)) or None
    with Plan(operator, real=real, complex_data=y.dtype.kind == "c", **options) as plan:
        return plan.solve(y, truth=truth, out=out, progress=progress, states=states)
