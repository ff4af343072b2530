"""Batches and several inputs: pieces, folders, and items that fail."""

import json
import os

import numpy as np
import pytest
from model import least_norm, make_problem
from program import LINEAR, assert_close, peak_bytes, picture, refusal, refusal_of, report, run

PROBLEM = make_problem("walsh")
IMAGE = least_norm(PROBLEM)


def save_batch(name, gains):
    np.savez(name, **{**PROBLEM, "y": np.outer(gains, PROBLEM["y"])}, range=(0, 255))


def test_only_the_item_with_nan_fails():
    save_batch("batch.npz", [1, np.nan, 2])
    done = run(f"reconstruct batch.npz -o out.npy {LINEAR} --json", status=1)
    assert "item 1: batch.npz:y" in done.stderr
    assert "[1, 0]" in done.stderr
    assert ["error" in result for result in json.loads(done.stdout)["results"]] == [0, 1, 0]
    assert_close(np.load("out.npy"), np.multiply.outer([1, 0, 2], IMAGE))


def test_a_batch_in_which_every_item_fails_writes_nothing():
    save_batch("batch.npz", [np.nan, np.nan])
    run("reconstruct batch.npz -o out.npy", status=2)
    assert os.listdir() == ["batch.npz"]


def test_a_batch_of_pictures_is_a_folder_that_lacks_the_failed_item():
    save_batch("batch.npz", [1, np.nan, 0.5])
    run(f"reconstruct batch.npz -o frames --format png {LINEAR}", status=1)
    assert sorted(os.listdir("frames")) == ["batch_0000.png", "batch_0002.png"]
    assert np.abs(picture("frames/batch_0002.png") - (IMAGE / 2).clip(0, 255)).max() <= 0.51


def test_one_png_cannot_hold_a_batch():
    save_batch("batch.npz", [1, 2])
    assert "-o FOLDER --format png" in refusal("reconstruct batch.npz -o out.png")


def test_several_inputs_go_to_a_folder_and_one_that_fails_stops_no_other():
    save_batch("a.npz", [1, 2])
    np.savez("b.npz", **{**PROBLEM, "y": [1, 2, 3]})
    other = make_problem("dense", (4, 4))
    np.savez("c.npz", **other)
    found = report(f"reconstruct a.npz b.npz c.npz -o images --format npy {LINEAR}", status=1)

    assert sorted(os.listdir("images")) == ["a.npy", "c.npy"]
    assert_close(np.load("images/a.npy"), np.array([IMAGE, 2 * IMAGE]))
    assert_close(np.load("images/c.npy"), least_norm(other), 1e-3)
    assert [result["input"] for result in found["results"]] == ["a.npz", "a.npz", "b.npz", "c.npz"]
    assert "3 values" in found["results"][2]["error"]
    assert found["results"][3]["shape"] == [4, 4]


def test_variables_of_one_file_get_names_of_their_own():
    np.savez("log.npz", day=PROBLEM["y"], night=PROBLEM["y"] / 9, mask=PROBLEM["mask"])
    run("reconstruct log.npz:day log.npz:night --operator walsh --mask log.npz:mask -o images")
    assert sorted(os.listdir("images")) == ["log_day.png", "log_night.png"]


def test_inputs_that_would_share_an_output_are_refused():
    os.mkdir("other")
    save_batch("a.npz", [1])
    save_batch("other/a.npz", [2])
    assert "would both be written" in refusal("reconstruct a.npz other/a.npz -o images")
    assert "must be a folder" in refusal("reconstruct a.npz other/a.npz -o out.npy")


def test_a_batchs_item_does_not_take_another_inputs_name():
    save_batch("a.npz", [1, 2])
    save_batch("a_0001.npz", [1])
    assert "written twice" in run("reconstruct a.npz a_0001.npz -o images", status=1).stderr


def test_a_single_reading_needs_its_own_axis_to_be_a_batch():
    problem = {"operator": "dense", "shape": (2, 2), "patterns": np.ones((1, 4))}
    assert "has 3 values" in refusal_of(problem, y=[4, 8, 12])
    np.savez("problem.npz", **problem, y=[[4], [8], [12]])
    run(f"reconstruct problem.npz -o out.npy {LINEAR}")
    assert np.load("out.npy")[:, 0, 0] == pytest.approx([1, 2, 3], 1e-3)


def test_a_long_batch_is_solved_in_pieces_in_the_memory_of_a_short_one():
    np.save("index.npy", np.arange(0, 256 * 256, 4))
    line = (
        f"reconstruct y.npy --operator pixels --index index.npy --shape 256x256 -o out.npy {LINEAR}"
    )
    peaks = []
    for items in (130, 400):
        np.save("y.npy", np.arange(items, dtype=np.float32).repeat(256 * 64).reshape(items, -1))
        peaks.append(peak_bytes(line))
    assert peaks[1] - peaks[0] < 0.1 * (400 - 130) * 256 * 256 * 4
    assert np.array_equal(np.load("out.npy", "r")[:, 255, 252], np.arange(400))
    os.remove("out.npy")
    os.remove("y.npy")
