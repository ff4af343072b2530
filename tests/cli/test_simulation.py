"""`mpem measure` and `mpem demo`."""

from pathlib import Path

import numpy as np
import pytest
from model import KINDS, measure, scene
from PIL import Image
from program import LINEAR, assert_close, picture, reconstruct, refusal, report, run

GREY = scene(16, 32).astype(np.uint8)
COLOUR = np.stack([GREY, GREY[::-1], 255 - GREY], -1)


@pytest.fixture(autouse=True)
def pictures(in_empty_folder):
    Image.fromarray(GREY).save("grey.png")
    Image.fromarray(COLOUR).save("colour.png")


def measured(flags):
    run(f"measure {flags} -o problem.npz")
    return dict(np.load("problem.npz"))


@pytest.mark.parametrize("kind", KINDS)
def test_measure_applies_the_operator_that_it_stores(kind):
    problem = measured(f"grey.png --operator {kind} --rate 0.375")
    assert problem["y"].size == 0.375 * GREY.size
    assert_close(problem["y"], measure(problem, GREY))
    assert np.array_equal(problem["truth"], GREY)
    assert (problem["format"], problem["range"].tolist()) == (1, [0, 255])


@pytest.mark.parametrize("kind", KINDS)
def test_a_measured_batch_of_colour_pictures_comes_back(kind):
    Image.fromarray(COLOUR[:, ::-1]).save("mirror.png")
    run(f"measure colour.png mirror.png --operator {kind} --rate 0.6 -o problem.mat")
    found = report("reconstruct problem.mat -o out.npy")
    assert np.load("out.npy").shape == (2, *COLOUR.shape)
    assert min(result["psnr"] for result in found["results"]) > 20


def test_colour_comes_back_from_picture_to_picture():
    measured("colour.png --rate 1")
    run(f"reconstruct problem.npz -o back.png {LINEAR}")
    assert np.array_equal(picture("back.png"), COLOUR)


def test_grey_saved_as_colour_is_grey_unless_it_joins_colour():
    Image.fromarray(GREY).convert("RGB").save("both.png")
    assert measured("both.png")["truth"].shape == GREY.shape
    assert measured("both.png colour.png")["truth"].shape == (2, *COLOUR.shape)


@pytest.mark.parametrize(
    ("shape", "flags"),
    [((9,), ""), ((2, 4, 5), ""), ((4, 5, 2), "--channels 2"), ((2, 4, 5, 3), "")],
)
def test_complex_signals_batches_and_bands_come_back_in_their_shape(shape, flags, rng):
    truth = rng.normal(size=shape) + 1j * rng.normal(size=shape)
    np.save("truth.npy", truth)
    measured(f"truth.npy --rate 1 {flags}")
    assert_close(reconstruct(f"problem.npz {LINEAR}"), truth)


def test_the_seed_settles_the_file_and_noise_has_its_deviation():
    flags = "--scene 64x64 --rate 1 --seed"
    clean = measured(f"{flags} 5")
    first = Path("problem.npz").read_bytes()
    measured(f"{flags} 5")
    assert Path("problem.npz").read_bytes() == first
    assert not np.array_equal(measured(f"{flags} 6")["signs"], clean["signs"])
    assert np.std(measured(f"{flags} 5 --noise 3")["y"] - clean["y"]) == pytest.approx(3, 0.05)


def test_sampling_favours_the_low_frequencies():
    kspace = measured("--scene 64x64 --operator fourier")["mask"]
    assert kspace[28:37, 28:37].all()
    assert 0 < kspace[:8].mean() < kspace[16:24].mean() < 0.6
    walsh = measured("--scene 64x64 --operator walsh")["mask"]
    pieces = np.outer(np.arange(1, 65), np.arange(1, 65))
    assert pieces[walsh].max() <= pieces[~walsh].min()


def test_measure_reports_what_it_wrote():
    assert report("measure colour.png colour.png --operator blocks --block 4 -o p.npz") == {
        "operator": "blocks",
        "shape": [16, 32],
        "items": 2,
        "channels": 3,
        "measurements": 128,
        "rate": 0.25,
    }


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("measure -o p.npz", "--scene"),
        ("measure grey.png", "-o problem.npz"),
        ("measure grey.png -o p.npy", ".npz or a .mat"),
        ("measure grey.png colour.png -o p.npz", "one instrument measures one size"),
        ("measure grey.png --rate 25 -o p.npz", "from 0 to 1, not 25"),
        ("measure grey.png --block 4 -o p.npz", "--operator blocks"),
        ("measure grey.png --channels 3 -o p.npz", "last axis"),
        ("measure grey.png --noise 1e39 -o p.npz", "overflow"),
        ("measure grey.png --operator blocks --block 5 -o p.npz", "do not tile"),
        ("measure --scene 37x41 --operator blocks -o p.npz", "no block"),
        ("measure --scene 12x16 --operator walsh -o p.npz", "powers of two"),
        ("measure --scene 256x256 --operator dense -o p.npz", "4.3 GB"),
        ("demo grey.png -o grey.png", "would replace the input"),
        ("demo -o demo.npy", ".png"),
    ],
)
def test_what_cannot_be_simulated_is_refused(line, said):
    assert said in refusal(line)


def test_the_demo_ranks_the_methods_on_its_own_scene():
    found = report("demo")
    assert [result["method"] for result in found["results"]] == ["linear", "mpem", "forest"]
    linear, paper, forest = (result["psnr"] for result in found["results"])
    assert linear + 10 < paper < forest - 3
    rows, cols = picture("mpem-demo.png").shape
    assert rows > 256
    assert cols > 4 * 256


def test_the_demo_shows_the_truth_first_and_captions_under_every_panel():
    said = run("demo colour.png --rate 0.5 -o page.png").stdout
    assert all(word in said for word in ("linear", "MP-EM", "forest", " dB", "page.png"))
    page = picture("page.png")
    top, left = np.argwhere((page < 255).any(-1))[0]
    assert np.array_equal(page[top : top + 128 : 8, left : left + 256 : 8], COLOUR)
    assert all((part == 0).any() for part in np.array_split(page[top + 128 :], 4, axis=1))
