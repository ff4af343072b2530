#!/usr/bin/env python3
"""The paper's third experiment: images through the structurally random matrix.

It gives every picture's PSNR at N/p = 0.35, and for one of them PSNR and time against N/p.

    bench/paper/large_images.py FOLDER
"""

from itertools import product
from pathlib import Path

import numpy as np
from results import Panel, Trials, present
from runner import Array, Score, count, parser_for, read_images, share, solve_all, with_progress

TABLE_RATE = 0.35
PAPER_PIXELS = 256 * 256
QUICK_STEP = 4  # between the pixels that a quick run keeps


def methods_for(measurements: int) -> dict[str, str]:
    """The paper's sparsities are 10000 N/p and 15000 N/p."""
    return {
        "MP-EM": "mpem --delta 0.1 --grid 12",
        "turbo-AMP": "turbo-amp --x-range 255",
        "GPSR": "gpsr --penalty 1e-3",
        "FPC_AS": "fpc-as --penalty 1e-3",
        "NIHT": f"niht --delta 0.1 --sparsity {round(10000 * measurements / PAPER_PIXELS)}",
        "MB-IHT": f"mb-iht --delta 0.1 --sparsity {round(15000 * measurements / PAPER_PIXELS)}",
        "forest": "forest",
    }


def cosine_matrix(n: int) -> Array:
    """The orthonormal DCT-II."""
    matrix: Array = np.sqrt(2 / n) * np.cos(np.pi / n * np.outer(np.arange(n), np.arange(n) + 0.5))
    matrix[0] /= np.sqrt(2)
    return matrix


def run_trial(rng: np.random.Generator, truth: Array, rate: float) -> dict[str, Score]:
    measurements = round(rate * truth.size)
    mask = rng.permutation(truth.size).reshape(truth.shape) < measurements
    signs = rng.choice([-1, 1], truth.shape)
    down, across = map(cosine_matrix, truth.shape)
    y = (down @ (signs * truth) @ across.T)[mask]
    problem = {"operator": "srm", "mask": mask, "signs": signs, "y": y, "truth": truth}
    return solve_all(problem, float(truth.mean()), methods_for(measurements))


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("folder", type=Path, help="of pictures")
    parser.add_argument("--image", help="for the curves; default: cameraman, or else the first")
    parser.add_argument("--trials", type=count, default=1, help="at each point; default: 1")
    parser.add_argument("--rates", type=share, nargs="+", help="N/p; default: 0.2 to 0.45")
    given = parser.parse_args()
    rates = given.rates or [n / 20 for n in range(4, 10, 2 if given.quick else 1)]

    step = QUICK_STEP if given.quick else 1
    images = {name: image[::step, ::step] for name, image in read_images(given.folder).items()}
    chosen = (given.image or ("cameraman" if "cameraman" in images else min(images))).lower()
    if chosen not in images:
        parser.error(f"{given.folder} has no picture named {chosen}")
    given.output.mkdir(parents=True, exist_ok=True)

    points = dict.fromkeys([(name, TABLE_RATE) for name in images] + [(chosen, r) for r in rates])
    found: dict[tuple[str, float], list[dict[str, Score]]] = {point: [] for point in points}
    for (name, rate), repeat in with_progress(list(product(points, range(given.trials)))):
        rng = np.random.default_rng([given.seed, repeat])
        found[name, rate].append(run_trial(rng, images[name], rate))

    by_image: Trials = {name: found[name, TABLE_RATE] for name in images}
    by_rate: Trials = {rate: found[chosen, rate] for rate in rates}
    measures = ("psnr", "seconds")
    table = [Panel(f"N/p = {TABLE_RATE}", "image", measure, by_image) for measure in measures]
    curves = [Panel(chosen, "N/p", measure, by_rate) for measure in measures]
    present(given.output, {"large-images": table, "large-images-by-rate": curves})


if __name__ == "__main__":
    main()
