"""Carries an exception from a callback or a signal handler across the library, to its caller.

An exception cannot unwind through C: ctypes would print it and carry on. So it is held, every
callback from then on tells the library to stop, and it is raised when the library has returned.
"""

import signal
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

# Python runs a pending handler on entry to a callback, before any `try` in it has begun. So the
# handlers that commonly raise are themselves wrapped for the length of a call.
SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)


class _Held(threading.local):
    exception: BaseException | None = None


_held = _Held()


def receives_signals() -> bool:
    return threading.current_thread() is threading.main_thread()


def shielded(function: Callable[..., object], *arguments: Any) -> bool:
    """Runs `function` on the library's behalf. Returns whether the library must stop."""
    if _held.exception is None:
        try:
            function(*arguments)
        except BaseException as exception:
            _held.exception = exception
    return _held.exception is not None


class Relay:
    """Surrounds a call into the library, and raises afterwards what was held during it."""

    def __enter__(self) -> None:
        self._inside = False
        self._wrapped = []
        for number in SIGNALS if receives_signals() else ():
            handler = signal.getsignal(number)
            if callable(handler):
                wrapper = partial(self._handle, handler)
                self._wrapped.append((number, handler, wrapper))
                signal.signal(number, wrapper)
        self._inside = True

    def __exit__(self, *_: object) -> None:
        self._inside, exception, _held.exception = False, _held.exception, None
        while self._wrapped:
            number, handler, wrapper = self._wrapped.pop()
            if signal.getsignal(number) is wrapper:  # a handler may have replaced itself
                signal.signal(number, handler)
        if exception is not None:
            raise exception

    def _handle(self, handler: Callable[..., object], *arguments: Any) -> None:
        """A second Ctrl-C is not held, so that it can break into a callback that never returns."""
        if self._inside and _held.exception is None:
            shielded(handler, *arguments)
        else:
            handler(*arguments)
