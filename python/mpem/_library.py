"""Loads libmpem, and turns its statuses into exceptions. ctypes releases the GIL for each call."""

import ctypes
import os
import weakref
from collections.abc import Callable
from typing import Any

import _mpem

from ._errors import DeviceError, DivergedError, Error, InputError
from ._header import FUNCTIONS, Status, mpem_error
from ._relay import Relay

SONAME = "libmpem.so.1"
OMP_PAUSE_SOFT = 1

EXCEPTIONS: dict[int, type[Exception]] = {
    Status.ERROR_ARGUMENT: InputError,
    Status.ERROR_NOT_FINITE: InputError,
    Status.ERROR_MEMORY: MemoryError,
    Status.ERROR_NO_DEVICE: DeviceError,
    Status.ERROR_DEVICE: DeviceError,
    Status.ERROR_DIVERGED: DivergedError,
}


def _open() -> ctypes.CDLL:
    path = os.environ.get("MPEM_LIBRARY") or _mpem.find(f"lib/{SONAME}") or SONAME
    try:
        opened = ctypes.CDLL(path)
        for name, (result, *arguments) in FUNCTIONS.items():
            function = getattr(opened, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as reason:
        raise ImportError(
            f"cannot load libmpem ({reason}); install mpem with pip, "
            f"or set MPEM_LIBRARY to the path of {SONAME}"
        ) from reason
    return opened


library = _open()

# GNU OpenMP would wait for ever, in a child of multiprocessing, for threads that fork left behind.
if hasattr(library, "omp_pause_resource_all"):
    os.register_at_fork(before=lambda: library.omp_pause_resource_all(OMP_PAUSE_SOFT))


def version() -> str:
    return str(library.mpem_version().decode())


def attempt(function: Callable[..., int], *arguments: Any) -> Exception | None:
    """Calls a function that takes an mpem_error last, and returns its failure, if any."""
    error = mpem_error()
    with Relay():
        status = function(*arguments, error)
    if status == Status.OK:
        return None
    return EXCEPTIONS.get(status, Error)(error.message.decode(errors="replace"))


def call(function: Callable[..., int], *arguments: Any) -> None:
    if failure := attempt(function, *arguments):
        raise failure


class Handle:
    """Owns one of the library's objects. Whatever is in `needs` outlives it."""

    def __init__(self, kind: str, *arguments: Any, needs: object) -> None:
        self.pointer = ctypes.c_void_p()
        destroy = getattr(library, f"mpem_{kind}_destroy")
        self.close = weakref.finalize(self, _release, destroy, self.pointer, needs)
        self.close.atexit = False  # a daemon thread may still be solving
        call(getattr(library, f"mpem_{kind}_create"), ctypes.byref(self.pointer), *arguments)


def _release(destroy: Callable[..., None], pointer: ctypes.c_void_p, _needs: object) -> None:
    destroy(pointer)
    pointer.value = None
