"""Holds the wheel's compiled files, and starts the program among them.

This stands apart from `mpem` so that the command does not wait for NumPy to be imported.
"""

import os
import signal
import sys


def find(name: str) -> str | None:
    """The path of an installed file, such as "bin/mpem". An editable install has two folders."""
    paths = (os.path.join(folder, name) for folder in __path__)
    return next(filter(os.path.exists, paths), None)


def main() -> None:
    """Becomes the program, so that signals and the exit status are its own."""
    program = find("bin/mpem")
    if program is None:
        sys.exit(f"mpem: error: the program is missing from {__path__[0]}; install mpem again")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and exec would keep that
    os.execv(program, [program, *sys.argv[1:]])
