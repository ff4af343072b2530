"""The rival methods, other bases, --states and `mpem compare`."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
import scipy.ndimage
from model import make_problem, psnr, scene
from program import assert_close, picture, reconstruct, refusal, refusal_of, report, run, solve

BASES = [f"db{n}" for n in range(2, 9)] + [f"sym{n}" for n in range(4, 9)]


def save(kind="srm", shape=(24, 32), **changes):
    problem = {**make_problem(kind, shape), "truth": scene(*shape), **changes}
    np.savez("problem.npz", **{name: v for name, v in problem.items() if v is not None})
    return problem


def ssim(image, truth):
    def mean(values):
        return scipy.ndimage.gaussian_filter(values, 1.5, truncate=3.5)[5:-5, 5:-5]

    x, t = image.astype(float), truth.astype(float)
    c1, c2 = (0.01 * np.ptp(t)) ** 2, (0.03 * np.ptp(t)) ** 2
    mx, mt = mean(x), mean(t)
    vx, vt, cov = mean(x * x) - mx**2, mean(t * t) - mt**2, mean(x * t) - mx * mt
    return np.mean((2 * mx * mt + c1) * (2 * cov + c2) / (mx**2 + mt**2 + c1) / (vx + vt + c2))


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("shape", [(16, 40), (64,)])
def test_the_best_terms_in_a_basis_are_those_of_pywavelets(basis, shape):
    pywt = pytest.importorskip("pywt")
    image = np.random.default_rng(1).standard_normal(shape)
    s, places = pywt.coeffs_to_array(pywt.wavedecn(image, basis, "periodization", 3))
    s[abs(s) < np.sort(abs(s), None)[-20]] = 0
    wanted = pywt.waverecn(pywt.array_to_coeffs(s, places), basis, "periodization")
    whole = {"operator": "pixels", "shape": shape, "mask": np.ones(shape), "y": image.ravel()}
    flags = f"--method niht --sparsity 20 --mean 0 --levels 3 --basis {basis}"
    assert_close(solve(whole, flags), wanted)


def test_the_table_grades_the_images_that_reconstruct_writes():
    truth = save()["truth"]
    entries = ["mpem --select oracle", "gpsr --penalty 0.01 --basis db2", "vb", "linear"]
    rows = report("compare problem.npz --mean 90 --methods", " , ".join(entries))["results"]
    assert [row["method"] for row in rows] == entries
    for row in rows:
        mean = "" if row["method"] == "linear" else "--mean 90"
        image = reconstruct(f"problem.npz {mean} --method {row['method']}")
        assert row["psnr"] == pytest.approx(psnr(image, truth), abs=1e-3)
        assert row["ssim"] == pytest.approx(ssim(image, truth), abs=1e-5)
        assert row["seconds"] > 0


def test_text_csv_and_json_agree_and_the_picture_holds_the_truth():
    truth = save(range=(0, 255))["truth"]
    rows = report("compare problem.npz")["results"]
    table = list(csv.DictReader(io.StringIO(run("compare problem.npz --csv").stdout)))
    lines = run("compare problem.npz -o all.png").stdout.splitlines()[1:]
    assert len(rows) == len(table) == 8
    for row, cells, line in zip(rows, table, lines, strict=False):
        assert float(cells["ssim"]) == pytest.approx(row["ssim"], abs=1e-5)
        assert line.split()[:2] == [cells["method"], f"{row['psnr']:.2f}"]
    assert abs(picture("all.png")[10:202:8, 10:266:8] - truth).max() <= 0.501


def test_complex_data_without_a_truth_get_residuals_from_the_methods_that_apply():
    save("fourier", truth=None)
    rows = report("compare problem.npz")["results"]
    assert [(row["method"], row["psnr"]) for row in rows] == [
        (name, None) for name in ("forest", "mpem", "linear")
    ]
    assert rows[2]["residual"] < 1e-5


def test_a_method_that_diverges_is_reported_and_stops_no_other():
    patterns = np.random.default_rng(0).standard_normal((200, 512)).cumsum(0)
    np.savez("problem.npz", operator="dense", shape=(16, 32), patterns=patterns)
    np.save("y.npy", patterns @ scene(16, 32).ravel())
    problem = "y.npy --patterns problem.npz:patterns --shape 16x32"
    amp, niht = report(f"compare {problem} --methods turbo-amp,niht")["results"]
    assert "diverged" in amp["error"]
    assert niht["residual"] < 1
    assert "diverged" in run(f"reconstruct {problem} --method turbo-amp -o x.npy", status=1).stderr
    assert not Path("x.npy").exists()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--methods", "mpem,"], "names between commas"),
        (["--methods", "mpem niht"], "'mpem niht'"),
        (["--methods", "linear,magic"], "no method 'magic'"),
        (["--methods", "niht --penalty 1"], "niht does not use the option penalty"),
        (["--csv", "--json"], "only one"),
        (["-o", "table.npy"], ".png"),
    ],
)
def test_compare_refuses_with_the_reason(words, said):
    save()
    assert said in refusal("compare problem.npz", *words)


def test_states_follow_the_batch_and_channels_on_whole_trees():
    problem = save(shape=(20, 32), truth=None)
    alone = reconstruct("problem.npz --method mpem --states one.png")
    assert np.array_equal(alone, reconstruct("problem.npz --method mpem"))
    y = problem["y"]
    save(shape=(20, 32), truth=None, channels=2, y=[[y, 0 * y], [0 * y, y], [y, y]])
    reconstruct("problem.npz --method mpem --states all.npy")
    states, blank = np.load("all.npy"), np.zeros((32, 32))
    blank[:2, :2] = 1
    assert states.shape == (3, 32, 32, 2)
    assert 10 < states[0, ..., 0].sum() < 500
    assert np.array_equal(states[1, ..., 1] * 255, picture("one.png"))
    assert np.array_equal(states[1, ..., 0], blank)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--states q.png", "--states is for --method mpem"),
        ("--method mpem --states ./out.npy", "both name"),
        ("--method mpem --states problem.npz", "would replace"),
    ],
)
def test_states_are_refused_where_they_cannot_be_written(flags, said):
    assert said in refusal_of(make_problem("srm"), flags)
