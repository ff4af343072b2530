"""The operators and orders written out from their definitions, as explicit matrices."""

import itertools

import numpy as np
import scipy.fft
import scipy.linalg
import scipy.ndimage

KINDS = ("srm", "walsh", "hadamard", "fourier", "pixels", "dense", "blocks")
ORDERS = ("natural", "sequency", "zigzag", "cake-cutting")


def scene(rows, cols):
    """A ramp with a bright bar and a dark disc. No turn or mirror leaves it the same."""
    down, across = np.mgrid[:rows, :cols] / np.array([rows, cols])[:, None, None]
    image = 60 + 70 * across + 30 * down
    image[(down < 0.4) & (across > 0.2) & (across < 0.7)] = 230
    image[np.hypot(down - 0.7, across - 0.3) < 0.2] = 20
    return image


def psnr(image, truth):
    return 10 * np.log10(np.ptp(truth) ** 2 / np.mean((image - truth) ** 2))


def sign_changes(values, axis=-1):
    return (np.diff(values, axis=axis) != 0).sum(axis)


def walsh(n):
    return np.array(sorted(scipy.linalg.hadamard(n), key=sign_changes)) / np.sqrt(n)


def centred_dft(n):
    offsets = np.arange(n) - n // 2
    return np.exp(-2j * np.pi * np.outer(offsets, offsets) / n) / np.sqrt(n)


def transform(kind, shape):
    """The whole orthonormal matrix, over the row-major pixels."""
    one_axis = {
        "srm": lambda n: scipy.fft.dct(np.eye(n), axis=0, norm="ortho"),
        "walsh": walsh,
        "hadamard": lambda n: scipy.linalg.hadamard(n) / np.sqrt(n),
        "fourier": centred_dft,
        "pixels": np.eye,
    }[kind]
    return np.kron(one_axis(shape[0]), one_axis(shape[1]))


def matrix_of(problem):
    kind, shape = str(problem["operator"]), tuple(problem["shape"])
    if kind == "dense":
        return np.asarray(problem["patterns"]) * 1.0
    if kind == "blocks":
        side = round(problem["patterns"].shape[1] ** 0.5)
        pixels = np.eye(shape[0] * shape[1]).reshape(*shape, -1)
        corners = itertools.product(range(0, shape[0], side), range(0, shape[1], side))
        blocks = (pixels[r : r + side, c : c + side].reshape(side**2, -1) for r, c in corners)
        return np.vstack([problem["patterns"] @ block for block in blocks])
    index = problem["index"] if "index" in problem else np.flatnonzero(problem["mask"])
    rows = transform(kind, shape)[index]
    if kind == "srm":
        return rows * problem["signs"].ravel()
    if "maps" in problem:
        return np.vstack([rows * coil.ravel() for coil in problem["maps"]])
    return rows


def measure(problem, image):
    y = matrix_of(problem) @ image.ravel()
    if problem["operator"] == "blocks":
        return y.reshape(-1, len(problem["patterns"]))
    return y.reshape(len(problem["maps"]), -1) if "maps" in problem else y


def least_norm(problem):
    image = np.linalg.lstsq(matrix_of(problem), np.ravel(problem["y"]), rcond=1e-6)[0]
    return image.reshape(problem["shape"])


def make_problem(kind, shape=(8, 16), rate=0.4, seed=0):
    """A problem file's entries, with `scene` measured."""
    rng, pixels = np.random.default_rng(seed), shape[0] * shape[1]
    problem = {"operator": kind, "shape": shape}
    count = max(1, round(rate * pixels))
    mean = shape[0] // 2 * shape[1] + shape[1] // 2 if kind == "fourier" else 0
    others = rng.permutation(np.delete(np.arange(pixels), mean))[: count - 1]
    index = rng.permutation(np.append(others, mean))
    if kind == "dense":
        problem["patterns"] = rng.standard_normal((count, pixels))
    elif kind == "blocks":
        problem["patterns"] = rng.standard_normal((round(rate * 16), 16))
    elif kind == "hadamard":
        problem["index"] = index
    else:
        problem["mask"] = np.isin(np.arange(pixels), index).reshape(shape)
    if kind == "srm":
        problem["signs"] = rng.choice([-1, 1], shape)
    return {**problem, "y": measure(problem, scene(*shape))}


def coil_maps(shape, coils=3):
    """Smooth and complex, with squares that sum to 1 at each pixel."""
    down, across = np.mgrid[: shape[0], : shape[1]] / max(shape)
    maps = np.array(
        [np.exp((1 + 2j) * (np.cos(k) * down - np.sin(k) * across)) for k in range(coils)]
    )
    return maps / np.linalg.norm(maps, axis=0)


def ordered_patterns(order, shape):
    """Every Hadamard pattern of +1 and -1, as (pixels, rows, cols), sorted by looking at it."""

    def zigzag(pattern):
        down, across = sign_changes(pattern[:, 0]), sign_changes(pattern[0])
        return down + across, down if (down + across) % 2 else across

    key = {
        "natural": lambda pattern: 0,
        "sequency": lambda pattern: sign_changes(pattern.ravel()),
        "zigzag": zigzag,
        "cake-cutting": lambda pattern: sum(scipy.ndimage.label(pattern == s)[1] for s in (1, -1)),
    }[order]
    return np.array(sorted(scipy.linalg.hadamard(shape[0] * shape[1]).reshape(-1, *shape), key=key))


def as_shown(patterns, shown):
    if shown == "signed":
        return patterns
    if shown == "binary":
        return (1 + patterns) // 2
    return np.stack([1 + patterns, 1 - patterns], 1).reshape(-1, *patterns.shape[1:]) // 2
