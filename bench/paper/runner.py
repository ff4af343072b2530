"""Runs `mpem reconstruct` for the experiments. The environment variable MPEM names the program."""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[np.floating[Any]]
Item = TypeVar("Item")

PROGRAM = os.environ.get("MPEM", str(Path(__file__).resolve().parents[2] / "build" / "mpem"))


class Score(NamedTuple):
    psnr: float
    nmse: float  # the squared error, over the energy of the truth less its known mean
    seconds: float
    diverged: bool = False


def solve_all(
    problem: Mapping[str, Any], mean: float, methods: Mapping[str, str]
) -> dict[str, Score]:
    """Scores each method, given as its label and its flags, on one thread of the CPU.

    MP-EM's grid also gives MP-EM_OPT. A method that diverges is scored as a flat image.
    """
    truth = problem["truth"]
    flat_psnr = 10 * math.log10(np.ptp(truth) ** 2 / np.mean((truth - mean) ** 2))

    def score(psnr: float | None, seconds: float) -> Score:
        found = math.inf if psnr is None else psnr
        return Score(found, 10 ** ((flat_psnr - found) / 10), seconds)

    scores = {}
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "problem.npz"), **problem)
        for label, flags in methods.items():
            report = reconstruct(Path(folder), f"--mean {mean!r} --method {flags}")
            if report is None:
                scores[label] = Score(flat_psnr, 1, math.nan, diverged=True)
                continue
            result, seconds = report["results"][0], report["seconds"]["solve"]
            scores[label] = score(result["psnr"], seconds)
            if "grid" in result:
                points = (score(point["psnr"], seconds) for point in result["grid"])
                scores[f"{label}_OPT"] = max(points)
    return scores


def reconstruct(folder: Path, flags: str) -> dict[str, Any] | None:
    """The program's report, or None if the method diverged."""
    command = [PROGRAM, "reconstruct", str(folder / "problem.npz"), "-o", str(folder / "image.npy")]
    command += ["--json", "--backend", "cpu", "--threads", "1", *flags.split()]
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    except OSError as error:
        sys.exit(f"cannot run {PROGRAM}: {error.strerror}; build it, or set MPEM")
    if done.returncode == 1 and "diverged" in done.stderr:
        return None
    if done.returncode:
        sys.exit(done.stderr.strip())
    report: dict[str, Any] = json.loads(done.stdout)
    return report


def with_progress(items: Sequence[Item]) -> Iterator[Item]:
    """Counts trials on stderr: in place on a terminal, and otherwise a line for each tenth."""
    start, on_terminal = time.monotonic(), sys.stderr.isatty()
    for done, item in enumerate(items, 1):
        yield item
        left = (time.monotonic() - start) / done * (len(items) - done)
        if on_terminal or 10 * done // len(items) > 10 * (done - 1) // len(items):
            end = "\r" if on_terminal and done < len(items) else "\n"
            print(f"{done} of {len(items)} trials, {left:.0f} s left    ", end=end, file=sys.stderr)


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def share(text: str) -> float:
    if not 0 <= float(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 0, and below 1")
    return float(text)


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--quick", action="store_true", help="small defaults, for a run of seconds")
    parser.add_argument("--seed", type=count, default=1, help="default: 1")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("paper-results"),
        help="the folder for the plots and the CSV table; default: paper-results",
    )
    return parser


def read_images(folder: Path) -> dict[str, Array]:
    """Every picture in the folder, in grey levels, by its name in lower case."""
    images: dict[str, Array] = {}
    for path in sorted(folder.glob("*")):
        if path.suffix.lower() in Image.registered_extensions():
            with Image.open(path) as picture:
                images[path.stem.lower()] = np.asarray(picture.convert("F"), float)
    if not images:
        sys.exit(f"there are no pictures in {folder}")
    return images
