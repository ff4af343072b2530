"""The options of each method reach the library, and its figures reach the report."""

import numpy as np
import pytest
from model import make_problem, psnr, scene
from program import report, run, solve

SHAPE = (32, 32)


@pytest.fixture(scope="module")
def problem():
    return {**make_problem("srm", SHAPE), "truth": scene(*SHAPE)}


def result_of(problem, flags):
    np.savez("problem.npz", **problem)
    (result,) = report(f"reconstruct problem.npz -o out.npy {flags}")["results"]
    return result


def test_the_default_is_the_forest_and_beats_the_others(problem):
    best = result_of(problem, "")
    assert best["psnr"] == pytest.approx(psnr(np.load("out.npy"), problem["truth"]), abs=1e-3)
    assert best == result_of(problem, "--method forest")
    assert set(best) == {"iterations", "residual", "psnr", "noise_std"}
    paper, linear = (result_of(problem, f"--method {name}")["psnr"] for name in ("mpem", "linear"))
    assert best["psnr"] > paper > linear


def test_the_forest_takes_its_effort_and_noise(problem):
    result = result_of(problem, "--iterations 7 --noise 2.5")
    assert (result["iterations"], result["noise_std"]) == (7, pytest.approx(2.5))


def test_the_grid_starts_at_the_datas_power_and_falls_by_the_ratio(problem):
    result = result_of(problem, "--method mpem --grid 5 --ratio 4 --mean 0")
    y, grid = problem["y"], result["grid"]
    start = y @ y / (len(y) + problem["truth"].size)
    assert [point["sigma2"] for point in grid] == pytest.approx(start / 4.0 ** np.arange(5), 1e-4)
    assert result["chosen"] == np.argmax([point["score"] for point in grid])
    assert result["iterations"] == sum(point["iterations"] for point in grid)


def test_the_oracle_keeps_the_grid_point_nearest_the_truth(problem, rng):
    noisy = {**problem, "y": problem["y"] + rng.normal(0, 10, len(problem["y"]))}
    result = result_of(noisy, "--method mpem --select oracle")
    best = max(point["psnr"] for point in result["grid"])
    assert result["grid"][result["chosen"]]["psnr"] == best
    assert psnr(np.load("out.npy"), problem["truth"]) == pytest.approx(best, abs=1e-3)


def test_each_option_of_the_prior_changes_the_scores_and_its_default_does_not(problem):
    def scores(flags):
        return [point["score"] for point in result_of(problem, f"--method mpem {flags}")["grid"]]

    changes = ["--levels 3", "--basis identity", "--gamma2 0.3", "--epsilon2 0.3", "--delta 300"]
    changes += ["--p-root 0.3", "--p-high 0.3", "--p-low 0.1"]
    assert len({tuple(scores(flags)) for flags in ["", *changes]}) == 1 + len(changes)
    assert scores("") == scores(
        "--grid 16 --ratio 2 --select posterior --basis haar --levels 4 --gamma2 1000 "
        "--epsilon2 0.1 --p-root 0.2 --p-high 0.2 --p-low 1e-5"
    )


def test_the_truth_never_changes_the_image(problem):
    blind = {name: entry for name, entry in problem.items() if name != "truth"}
    assert np.array_equal(solve(blind, ""), solve(problem, ""))
    assert "psnr" not in result_of(blind, "")


def test_patterns_that_miss_the_mean_get_a_warning_unless_it_is_given():
    problem = make_problem("walsh")
    problem["mask"][0, 0] = False
    np.savez("problem.npz", **{**problem, "y": problem["y"][1:]})
    assert "mean" in run("reconstruct problem.npz -o out.npy").stderr
    assert run("reconstruct problem.npz -o out.npy --mean 100").stderr == ""
    assert np.load("out.npy").mean() == pytest.approx(100, abs=0.01)


def test_the_text_report_names_the_output_and_the_psnr(problem):
    wanted = result_of(problem, "")["psnr"]
    done = run("reconstruct problem.npz -o out.npy")
    assert done.stdout.startswith("out.npy: 32x32, forest on ")
    assert done.stdout.endswith(f"PSNR {wanted:.2f} dB\n")
    assert done.stderr == ""
