#!/usr/bin/env python3
"""The paper's first experiment: NMSE against N/p, for signals drawn from the tree prior.

The defaults are the paper's, and take days. For example:

    bench/paper/tree_signals.py --quick
    bench/paper/tree_signals.py --gamma2 1e4 --trials 30 --matrices white rows --exponents -2 -3
"""

from itertools import product

import numpy as np
from matrices import KINDS, gaussian
from results import Panel, Trials, present
from runner import Array, Score, count, parser_for, share, solve_all, with_progress

SIDE, LEVELS = 32, 4
SIGMA2, P_ROOT, P_HIGH, P_LOW = 1e-6, 0.5, 0.5, 1e-4
LARGE_SHARE = 0.0919  # that these probabilities give
PENALISED = {"GPSR": "gpsr", "FPC_AS": "fpc-as"}
TITLES = {
    "white": "white",
    "rows": "rows correlated by {}",
    "columns": "columns correlated by {}",
    "scaled": "unevenly scaled",
}


def draw_states(rng: np.random.Generator) -> Array:
    side = SIDE >> LEVELS
    states = np.ones((side, side))
    for level in range(LEVELS):
        parents = states.repeat(2, 0).repeat(2, 1)
        odds = np.where(parents, P_HIGH, P_LOW) if level else P_ROOT
        finer = (rng.random(parents.shape) < odds).astype(float)
        finer[:side, :side] = states
        states, side = finer, 2 * side
    return states


def run_trial(
    rng: np.random.Generator, matrix: Array, gamma2: float, exponents: list[int]
) -> dict[str, Score]:
    matrix = matrix / np.sqrt(np.linalg.eigvalsh(matrix @ matrix.T)[-1])
    states = draw_states(rng)
    s = rng.normal(0, np.sqrt(SIGMA2 * np.where(states, gamma2, 1)))
    y = matrix @ s.ravel() + rng.normal(0, np.sqrt(SIGMA2), len(matrix))

    x_range = 6 * np.sqrt(SIGMA2 * (LARGE_SHARE * gamma2 + 1 - LARGE_SHARE))
    methods = {
        "MP-EM": "mpem --delta 1e-10",
        "turbo-AMP": f"turbo-amp --x-range {x_range}",
        "VB": "vb",
        "NIHT": f"niht --delta 1e-10 --sparsity {states.sum():.0f}",
        "MB-IHT": f"mb-iht --delta 1e-10 --sparsity {states.sum():.0f}",
    }
    for (label, name), exponent in product(PENALISED.items(), exponents):
        methods[f"{label} {exponent}"] = f"{name} --penalty 1e{exponent}"
    problem = {"operator": "dense", "shape": s.shape, "patterns": matrix, "y": y, "truth": s}
    return solve_all(problem, 0, {k: f"{flags} --basis identity" for k, flags in methods.items()})


def keep_best_penalties(trials: list[dict[str, Score]], exponents: list[int]) -> None:
    """As in the paper, each point takes the one penalty that is best over its trials."""
    for label in PENALISED:
        _, best = min((sum(t[f"{label} {a}"].nmse for t in trials), a) for a in exponents)
        for trial in trials:
            trial[label] = trial[f"{label} {best}"]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--trials", type=count, help="at each point; default: 500")
    parser.add_argument("--gamma2", type=float, nargs="+", help="default: 1e3 1e4 1e5")
    parser.add_argument("--rates", type=share, nargs="+", help="N/p; default: 0.2 to 0.5")
    parser.add_argument("--matrices", choices=KINDS, nargs="+", default=KINDS, help="default: all")
    parser.add_argument("--correlation", type=share, default=0.2, help="default: 0.2")
    parser.add_argument(
        "--exponents", type=int, nargs="+", help="of 10, for the l1 penalties; default: -1 to -9"
    )
    given = parser.parse_args()
    quick = given.quick
    gammas = given.gamma2 or ([1e4] if quick else [1e3, 1e4, 1e5])
    rates = given.rates or ([0.3, 0.4] if quick else [n / 40 for n in range(8, 21)])
    exponents = given.exponents or ([-2] if quick else list(range(-1, -10, -1)))
    repeats = given.trials or (2 if quick else 500)
    given.output.mkdir(parents=True, exist_ok=True)

    found: dict[tuple[float, str], Trials] = {}
    cases = list(product(gammas, given.matrices, rates, range(repeats)))
    for gamma2, kind, rate, repeat in with_progress(cases):
        # A trial's signal is the same for every kind of matrix, so differences are the matrices'.
        shape = (max(1, round(rate * SIDE**2)), SIDE**2)
        matrix_rng, rng = (np.random.default_rng([given.seed, repeat, use]) for use in (0, 1))
        scores = run_trial(
            rng, gaussian(matrix_rng, kind, shape, given.correlation), gamma2, exponents
        )
        found.setdefault((gamma2, kind), {}).setdefault(rate, []).append(scores)

    panels = []
    for (gamma2, kind), by_rate in found.items():
        for trials in by_rate.values():
            keep_best_penalties(trials, exponents)
        title = f"{TITLES[kind].format(given.correlation)}, γ² = {gamma2:g}"
        panels.append(Panel(title, "N/p", "nmse", by_rate))
    present(given.output, {"tree-signals": panels})


if __name__ == "__main__":
    main()
