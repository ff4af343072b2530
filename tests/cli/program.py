"""Runs the program that the environment variable MPEM names, in the current folder."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image

MPEM = Path(os.environ.get("MPEM", Path(__file__).parents[2] / "build/mpem")).resolve()
ENVIRONMENT = {**os.environ, "OMP_NUM_THREADS": "1"}
LINEAR = "--method linear"


def words_of(line, *more):
    """`line` is split at spaces; `more` are taken as they are."""
    return [MPEM, *line.split(), *map(str, more)]


def run(line, *more, status=0, **options):
    options = {"env": ENVIRONMENT, **options}
    done = subprocess.run(
        words_of(line, *more), capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == status, done.stderr
    return done


def report(line, *more, status=0):
    return json.loads(run(line, *more, "--json", status=status).stdout)


def refusal(line, *more):
    """The one error of a command that must exit with status 2 and leave no file behind."""
    before = sorted(Path().rglob("*"))
    done = run(line, *more, status=2)
    assert done.stdout == ""
    assert sorted(Path().rglob("*")) == before
    (error,) = (line for line in done.stderr.splitlines() if line.startswith("mpem: error: "))
    return error


def reconstruct(line, *more):
    run(f"reconstruct -o out.npy {line}", *more)
    return np.load("out.npy")


def solve(problem, flags=LINEAR, **changes):
    np.savez("problem.npz", **{**problem, **changes})
    return reconstruct(f"problem.npz {flags}")


def refusal_of(problem, flags="", **changes):
    """An entry that is changed to None is left out."""
    entries = {**problem, **changes}
    np.savez("problem.npz", **{name: v for name, v in entries.items() if v is not None})
    return refusal(f"reconstruct problem.npz -o out.npy {flags}")


def peak_bytes(line):
    """A child inherits its parent's peak, so a small interpreter stands between."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    words = [sys.executable, "-S", "-c", script, *words_of(line)]
    # AddressSanitizer would hold on to freed memory.
    options = ENVIRONMENT.get("ASAN_OPTIONS", "") + ":quarantine_size_mb=0"
    environment = ENVIRONMENT | {"ASAN_OPTIONS": options}
    return 1024 * int(subprocess.check_output(words, env=environment).split()[-1])


def contents_of(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def picture(path):
    with Image.open(path) as opened:
        return np.asarray(opened)


def assert_close(got, wanted, tolerance=1e-4):
    """The shapes are equal, and the values agree to `tolerance` of the largest."""
    assert got.shape == wanted.shape
    assert np.abs(got - wanted).max() <= tolerance * np.abs(wanted).max()
