"""Problem files: every operator, every way to store one, and each way to get one wrong."""

from pathlib import Path

import numpy as np
import pytest
import scipy.io
from model import KINDS, least_norm, make_problem, measure, psnr, scene
from program import LINEAR, assert_close, reconstruct, refusal, refusal_of, report, run, solve


@pytest.mark.parametrize("kind", KINDS)
def test_the_linear_method_gives_the_least_norm_image(kind):
    problem = make_problem(kind)
    image = solve(problem)
    assert image.dtype == (np.complex64 if kind == "fourier" else np.float32)
    assert_close(image, least_norm(problem), 1e-3)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("vectors", ["row", "column"])
def test_a_mat_file_gives_the_same_bits_as_an_npz(kind, vectors):
    problem = make_problem(kind)
    doubles = {name: np.multiply(v, 1.0) for name, v in problem.items() if name != "operator"}
    scipy.io.savemat("problem.mat", {**doubles, "operator": kind}, oned_as=vectors)
    assert np.array_equal(reconstruct(f"problem.mat {LINEAR}"), solve(problem))


def test_the_first_format_is_read_for_ever():
    """The file must never change. It holds every coefficient of its truth, in shuffled order."""
    kept = Path(__file__).with_name("data") / "format1.npz"
    assert_close(reconstruct(LINEAR, kept), np.load(kept)["truth"])


def test_type_byte_order_layout_and_unknown_entries_change_nothing():
    problem = make_problem("srm")
    other = {
        "operator": b"srm",
        "format": np.uint8(1),
        "shape": np.array(problem["shape"], ">f4"),
        "y": problem["y"].astype(">f8"),
        "mask": np.asfortranarray(problem["mask"] * 255).astype(">i2"),
        "signs": np.asfortranarray(problem["signs"]).astype(np.float16),
        "notes": np.array([{"by": "me"}], object),
        "patterns": np.zeros(3),
    }
    np.savez_compressed("other.npz", **other)
    assert np.array_equal(reconstruct(f"other.npz {LINEAR}"), solve(problem))


def test_the_mask_gives_the_shape():
    problem = make_problem("walsh")
    wanted = least_norm(problem)
    del problem["shape"]
    assert_close(solve(problem), wanted)


def test_an_index_stands_in_for_a_mask_and_its_repeats_are_averaged(rng):
    problem = make_problem("srm")
    wanted, positions = least_norm(problem), np.flatnonzero(problem.pop("mask"))
    shuffle, wobble = rng.permutation(2 * len(positions)), rng.normal(0, 9, len(positions))
    y = np.concatenate([problem["y"] + wobble, problem["y"] - wobble])
    assert_close(solve(problem, index=np.tile(positions, 2)[shuffle], y=y[shuffle]), wanted)


def test_dense_patterns_may_be_pictures_and_then_give_the_shape():
    problem = make_problem("dense")
    wanted, shape = solve(problem), problem.pop("shape")
    assert np.array_equal(solve(problem, patterns=problem["patterns"].reshape(-1, *shape)), wanted)


def test_a_shape_of_one_number_is_a_signal():
    problem = make_problem("dense", (1, 32))
    assert_close(solve(problem, shape=(32,)), least_norm(problem)[0], 1e-3)


@pytest.mark.parametrize("kind", ["srm", "blocks"])
def test_a_leading_axis_is_a_batch_unless_its_length_is_one(kind):
    problem = make_problem(kind)
    y, image = problem["y"], least_norm(problem)
    assert_close(solve(problem, y=[y, -2 * y]), np.array([image, -2 * image]), 1e-3)
    assert_close(solve(problem, y=y[None]), image, 1e-3)
    assert_close(solve(problem, y=y[..., None]), image, 1e-3)


@pytest.mark.parametrize("kind", ["walsh", "fourier", "blocks"])
def test_channels_come_before_the_operators_axes_and_last_in_the_image(kind):
    problem, gains = make_problem(kind), np.array([1, -2, 3])
    y, image = np.multiply.outer(gains, problem["y"]), least_norm(problem)[..., None] * gains
    assert_close(solve(problem, channels=3, y=y), image, 1e-3)
    assert_close(solve(problem, channels=1), image[..., :1], 1e-3)
    batch = solve(problem, f"{LINEAR} --batch", channels=3, y=[y, 2 * y])
    assert_close(batch, np.array([image, 2 * image]), 1e-3)


def test_an_option_takes_the_place_of_an_entry():
    problem = make_problem("walsh")
    assert_close(
        solve(problem, f"{LINEAR} --operator pixels"), least_norm({**problem, "operator": "pixels"})
    )


def test_the_report_has_a_result_for_each_channel_of_each_item_in_order(rng):
    problem = make_problem("walsh")
    truth = scene(8, 16)[..., None] + rng.normal(0, 1, (2, 8, 16, 3)) * [1, 20, 50]
    y = [[measure(problem, item[..., c]) for c in range(3)] for item in truth]
    np.savez("problem.npz", **{**problem, "y": y}, channels=3, truth=truth)
    found = report(f"reconstruct problem.npz -o out.npy {LINEAR} --backend cpu --threads 2")

    assert (found["method"], found["backend"], found["threads"]) == ("linear", "cpu", 2)
    assert found["shape"] == [8, 16]
    assert set(found["seconds"]) == {"read", "plan", "solve", "write"}
    image = np.load("out.npy")
    wanted = [psnr(image[i, ..., c], truth[i, ..., c]) for i in range(2) for c in range(3)]
    assert [result["psnr"] for result in found["results"]] == pytest.approx(wanted, abs=1e-3)
    assert all(set(result) == {"iterations", "residual", "psnr"} for result in found["results"])


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"format": 2}, "format 2"),
        ({"format": 0.5}, "problem.npz:format holds 0.5"),
        ({"operator": "radon"}, "'radon', but must be one of srm|"),
        ({"operator": 3}, "problem.npz:operator"),
        ({"operator": None, "signs": None}, "names no operator"),
        ({"operator": "dense"}, "needs patterns"),
        ({"operator": "walsh", "shape": None, "mask": np.eye(51)}, "power"),
        ({"y": None}, "no entry 'y'"),
        ({"y": np.zeros(0)}, "problem.npz:y is empty"),
        ({"y": np.ones(50)}, "y has 50 values but problem.npz:mask has 51 measured positions"),
        ({"y": np.ones((2, 2, 51))}, "so one 8x16 image needs (51,)"),
        ({"y": np.ones((51, 2))}, "pick one column"),
        ({"y": np.full(51, 1e300)}, "problem.npz:y"),
        ({"signs": None}, "needs signs"),
        ({"signs": np.ones((16, 8))}, "signs has shape (16, 8), but the image is 8x16"),
        ({"signs": np.eye(8, 16)}, "holds 0 at [0, 1], but every sign must be 1 or -1"),
        ({"mask": None}, "--mask or --index"),
        ({"mask": np.ones((16, 8))}, "mask has shape (16, 8), but the image is 8x16"),
        ({"mask": np.zeros((8, 16))}, "zero everywhere"),
        ({"index": np.arange(51)}, "choose one with --mask or --index"),
        ({"mask": None, "index": np.arange(78, 129)}, "if they count from 1, subtract 1"),
        ({"mask": None, "index": np.arange(-1, 50)}, "holds -1 at [0]"),
        ({"mask": None, "index": np.arange(51) + 0.5}, "problem.npz:index"),
        ({"mask": None, "index": np.ones((51, 2))}, "one list of positions"),
        ({"shape": (8, 16, 3)}, "must be (rows, cols) or (n,)"),
        ({"shape": (8, -16)}, "holds -16"),
        ({"shape": (2**40, 2**40)}, "beyond the limit"),
        ({"channels": 3}, "so one 8x16 image needs (3, 51)"),
        ({"truth": np.ones((16, 8))}, "shaped like the output, (8, 16)"),
        ({"range": (1, 0)}, "finite and rising"),
    ],
)
def test_a_faulty_problem_file_is_refused_by_cause(changes, said):
    assert said in refusal_of(make_problem("srm"), **changes)


def test_a_missing_or_cut_off_file_is_refused_by_name():
    assert "absent.npz" in refusal("reconstruct absent.npz -o out.npy")
    np.savez("whole.npz", **make_problem("srm"))
    Path("cut.npz").write_bytes(Path("whole.npz").read_bytes()[:900])
    assert "cut.npz" in refusal("reconstruct cut.npz -o out.npy")


def messages_of(line):
    return run(f"reconstruct -o out.npy {LINEAR} {line}").stderr


def test_zero_filled_channels_may_come_last_and_are_pointed_out_if_unstated(rng):
    colours = rng.uniform(1, 2, (8, 16, 3)) * (rng.random((8, 16, 1)) < 0.5)
    np.save("y.npy", colours)
    assert "add --channels 3" in messages_of("y.npy --operator pixels")
    assert "warning" not in messages_of("y.npy --operator pixels --channels 3")
    assert_close(np.load("out.npy"), colours)
    np.save("y.npy", np.moveaxis(colours, -1, 0))
    assert_close(reconstruct(f"y.npy --operator pixels --channels 3 {LINEAR}"), colours)


def test_a_batch_that_has_the_shape_of_the_image_is_pointed_out():
    mask = np.arange(128).reshape(8, 16) % 8 == 0
    np.savez("p.npz", operator="pixels", mask=mask, y=1.0 * mask)
    assert "taken as a batch of 8" in messages_of("p.npz")
    assert "warning" not in messages_of("p.npz --batch")


def test_a_matlab_vector_keeps_its_shape_with_a_note_on_signals(rng):
    scipy.io.savemat("p.mat", {"shape": [16, 1], "patterns": rng.random((8, 16)), "y": np.ones(8)})
    assert "--shape 16 makes it a 1-D signal" in messages_of("p.mat")
    assert np.load("out.npy").shape == (16, 1)
    assert "1-D signal" not in messages_of("p.mat --shape 16")
    assert np.load("out.npy").shape == (16,)
