#!/usr/bin/env python3
"""The paper's second experiment: NMSE and time against the correlation of a matrix's rows.

It takes a 128 x 128 crop of the 256 x 256 Cameraman, at N/p = 0.3. The defaults take hours.

    bench/paper/correlated_rows.py FOLDER --quick
    bench/paper/correlated_rows.py FOLDER --trials 1 --correlations 0 0.2
"""

from itertools import product
from pathlib import Path

import numpy as np
from matrices import gaussian
from results import Panel, Trials, present
from runner import count, parser_for, read_images, share, solve_all, with_progress

RATE = 0.3
TOP, LEFT, SIDE = 20, 70, 128
QUICK_STEP = 4  # between the pixels that a quick run keeps


def methods_for(measurements: int) -> dict[str, str]:
    """The paper's sparsities are 2000 N/p and 2500 N/p, where p is 128 x 128."""
    return {
        "MP-EM": "mpem --delta 0.01",
        "turbo-AMP": "turbo-amp --x-range 255",
        "VB": "vb",
        "GPSR": "gpsr",
        "FPC_AS": "fpc-as",
        "NIHT": f"niht --delta 0.01 --sparsity {round(2000 * measurements / SIDE**2)}",
        "MB-IHT": f"mb-iht --delta 0.01 --sparsity {round(2500 * measurements / SIDE**2)}",
        "forest": "forest",
    }


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("folder", type=Path, help="of pictures")
    parser.add_argument("--image", default="cameraman", help="its name; default: cameraman")
    parser.add_argument("--trials", type=count, help="at each point; default: 10")
    parser.add_argument("--correlations", type=share, nargs="+", help="default: 0 to 0.3")
    given = parser.parse_args()
    correlations = given.correlations or [n / 20 for n in range(0, 7, 3 if given.quick else 1)]
    repeats = given.trials or (1 if given.quick else 10)

    whole = read_images(given.folder).get(given.image.lower())
    if whole is None or whole.shape != (256, 256):
        parser.error(f"{given.folder} has no picture of 256 x 256 named {given.image}")
    step = QUICK_STEP if given.quick else 1
    truth = whole[TOP : TOP + SIDE : step, LEFT : LEFT + SIDE : step]
    given.output.mkdir(parents=True, exist_ok=True)

    found: Trials = {}
    for correlation, repeat in with_progress(list(product(correlations, range(repeats)))):
        rng = np.random.default_rng([given.seed, repeat])
        matrix = gaussian(rng, "rows", (round(RATE * truth.size), truth.size), correlation)
        problem = {"operator": "dense", "shape": truth.shape, "patterns": matrix, "truth": truth}
        problem["y"] = matrix @ truth.ravel().astype(np.float32)
        scores = solve_all(problem, float(truth.mean()), methods_for(len(matrix)))
        found.setdefault(correlation, []).append(scores)

    title = f"{given.image}, {len(truth)} x {len(truth)}"
    panels = [Panel(title, "r", measure, found) for measure in ("nmse", "seconds", "psnr")]
    present(given.output, {"correlated-rows": panels})


if __name__ == "__main__":
    main()
