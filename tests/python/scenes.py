"""Generated scenes, each operator beside its definition in NumPy, and ways to run programs."""

import json
import math
import os
import subprocess
import sys
import textwrap

import numpy as np
import scipy.fft
import scipy.linalg

import mpem

SHAPE = (16, 32)  # not square, so that a transposition shows
PIXELS = math.prod(SHAPE)
KINDS = ["srm", "walsh", "hadamard", "fourier", "coils", "pixels", "dense", "blocks"]


def scene(shape=SHAPE):
    rows, cols = np.indices(shape)
    inside = np.hypot(rows - shape[0] / 2, cols - shape[1] / 3) < shape[0] / 3
    return np.where(inside, 200, cols).astype(np.float32)


def noise(*shape, seed=0, dtype=float):
    real, imaginary = np.random.default_rng(seed).standard_normal((2, *shape))
    return real + 1j * imaginary if dtype is complex else real


def mask(shape=SHAPE):
    return noise(*shape, seed=1) > 0.25


def srm(shape=SHAPE):
    return mpem.Srm(mask(shape), np.sign(noise(*shape, seed=2)))


def _walsh_matrix(n):
    matrix = scipy.linalg.hadamard(n)
    return matrix[np.argsort((np.diff(matrix) != 0).sum(axis=1))] / np.sqrt(n)


def _kspace(x):
    axes = (-2, -1)
    return np.fft.fftshift(np.fft.fft2(np.fft.ifftshift(x, axes), norm="ortho"), axes)


def instrument(kind):
    """The operator, the entries of its problem file, and its definition."""
    m, signs, maps = mask(), np.sign(noise(*SHAPE, seed=2)), noise(3, *SHAPE, dtype=complex)
    index = np.random.default_rng(3).permutation(PIXELS)[:200]
    matrix, small = noise(200, PIXELS), noise(7, 16)
    down, across = map(_walsh_matrix, SHAPE)
    sylvester = scipy.linalg.hadamard(PIXELS) / np.sqrt(PIXELS)

    def blocks(x):
        return x.reshape(4, 4, 8, 4).swapaxes(1, 2).reshape(-1, 16) @ small.T

    make, entries, definition = {
        "srm": (
            mpem.Srm,
            {"mask": m, "signs": signs},
            lambda x: scipy.fft.dctn(x * signs, norm="ortho")[m],
        ),
        "walsh": (mpem.Walsh, {"mask": m}, lambda x: (down @ x @ across.T)[m]),
        "hadamard": (
            mpem.Hadamard,
            {"index": index, "shape": SHAPE},
            lambda x: sylvester[index] @ x.ravel(),
        ),
        "fourier": (mpem.Fourier, {"mask": m}, lambda x: _kspace(x)[m]),
        "coils": (mpem.Fourier, {"mask": m, "maps": maps}, lambda x: _kspace(maps * x)[:, m]),
        "pixels": (mpem.Pixels, {"mask": m}, lambda x: x[m]),
        "dense": (mpem.Dense, {"patterns": matrix, "shape": SHAPE}, lambda x: matrix @ x.ravel()),
        "blocks": (mpem.Blocks, {"patterns": small, "shape": SHAPE}, blocks),
    }[kind]
    return make(**entries), entries | {"operator": make.__name__.lower()}, definition


def assert_close(found, expected, within=1e-5):
    assert found.shape == expected.shape
    assert np.linalg.norm(found - expected) <= within * np.linalg.norm(expected)


def run_program(*words):
    done = subprocess.run(
        [os.environ.get("MPEM", "mpem"), *map(str, words)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def solved_by_program(folder, entries, *options):
    """The image and the report of `mpem reconstruct`. The problem stays in problem.npz."""
    problem, image = folder / "problem.npz", folder / "image.npy"
    np.savez(problem, **entries)
    report = run_program("reconstruct", problem, "-o", image, "--json", *options)
    return np.load(image), json.loads(report)


def run_python(code, **environment):
    """The output of a fresh interpreter, in which `mpem`, `np` and `scenes` are imported."""
    done = subprocess.run(
        [sys.executable, "-c", "import mpem, numpy as np, scenes\n" + textwrap.dedent(code)],
        cwd=os.path.dirname(__file__),
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()
