"""--resume: what it keeps, what it does again, and runs that are really killed."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from model import least_norm, make_problem
from program import ENVIRONMENT, LINEAR, assert_close, contents_of, report, run, words_of

PROBLEM = make_problem("srm")
QUICK = "--method mpem --grid 6"


def save_inputs(count):
    os.mkdir("runs")
    for number in range(count):
        np.savez(f"runs/{number}.npz", **{**PROBLEM, "y": (1 + number) * PROBLEM["y"]})


def skipped_by(line, status=0):
    return [bool(result.get("skipped")) for result in report(line, status=status)["results"]]


@pytest.mark.parametrize("extension", ["npy", "npz", "png", "tif", "mat", "cfl", "csv"])
def test_only_what_is_missing_cut_off_or_older_than_its_input_is_done_again(extension):
    save_inputs(5)
    line = f"reconstruct runs -o images --format {extension} {LINEAR} --resume"
    assert skipped_by(line) == [False] * 5
    os.remove(f"images/1.{extension}")
    os.truncate(f"images/2.{extension}", os.path.getsize(f"images/2.{extension}") // 2)
    os.utime(f"images/3.{extension}", (0, 0))
    assert skipped_by(line) == [True, False, False, False, True]
    assert skipped_by(line) == [True] * 5


def test_a_changed_mask_makes_every_result_stale():
    save_inputs(2)
    np.save("mask.npy", PROBLEM["mask"])
    line = f"reconstruct runs -o images --mask mask.npy {LINEAR} --resume"
    run(line)
    later = os.stat("images/1.png").st_mtime + 1
    os.utime("mask.npy", (later, later))
    assert skipped_by(line) == [False, False]


def test_a_changed_picture_in_a_folder_of_patterns_makes_the_result_stale():
    run("patterns --shape 4x4 --shown binary -o shown/")
    np.save("y.npy", np.arange(16.0))
    line = f"reconstruct y.npy --patterns shown -o out.npy {LINEAR} --resume"
    run(line)
    assert skipped_by(line) == [True]
    later = os.stat("out.npy").st_mtime + 1
    os.utime("shown/0003.png", (later, later))
    assert skipped_by(line) == [False]


@pytest.mark.parametrize(
    ("y", "outputs", "lost", "skipped"),
    [
        (1, "-o out.npy --states s.npy", "s.npy", [False]),
        ([[1], [2]], "-o out.npy --states s.npy", "s.npy", [False, False]),
        ([[1], [2]], "-o out/ --states s/", "s/p_0001.png", [True, False]),
        ([[1], [2]], "-o out.npy --states s/", "s/p_0001.png", [False, False]),
    ],
)
def test_a_missing_map_of_states_is_written_again(y, outputs, lost, skipped):
    np.savez("p.npz", **{**PROBLEM, "y": np.multiply(y, PROBLEM["y"])})
    line = f"reconstruct p.npz {outputs} {QUICK} --resume"
    run(line)
    assert all(skipped_by(line))
    before = Path(lost).read_bytes()
    os.remove(lost)
    assert skipped_by(line) == skipped
    assert Path(lost).read_bytes() == before


def test_without_resume_nothing_is_skipped():
    save_inputs(2)
    for _ in range(2):
        assert skipped_by(f"reconstruct runs -o images {LINEAR}") == [False, False]


def test_a_batch_of_pictures_resumes_by_item_and_its_bad_item_fails_again():
    np.savez("batch.npz", **{**PROBLEM, "y": np.outer([1, 2, np.nan, 4], PROBLEM["y"])})
    line = f"reconstruct batch.npz -o frames/ {LINEAR} --resume"
    run(line, status=1)
    os.remove("frames/batch_0001.png")
    assert skipped_by(line, status=1) == [True, False, False, True]
    assert "kept 3 images" in run(line, status=1).stderr


def leave_checkpoint(name, images):
    """Marked by a constant, and cut off in the middle of the last image."""
    with open(name, "wb") as file:
        np.save(file, np.asarray(images, np.float32))
    os.truncate(name, os.path.getsize(name) - 100)


@pytest.mark.parametrize("output", ["out.npy", "out.mat"])
def test_a_checkpoint_gives_its_whole_items_but_not_blank_or_torn_ones(output):
    np.savez("batch.npz", **{**PROBLEM, "y": np.outer([1, 2, 3, 4], PROBLEM["y"])})
    leave_checkpoint(f"{output}.partial", np.multiply.outer([7, 0, 7, 7], np.ones((8, 16))))
    assert skipped_by(f"reconstruct batch.npz -o {output} {LINEAR} --resume") == [1, 0, 1, 0]
    images = np.load(output) if output == "out.npy" else scipy.io.loadmat(output)["image"]
    assert (images[::2] == 7).all()
    assert_close(images[1::2], np.multiply.outer([2, 4], least_norm(PROBLEM)))
    assert sorted(os.listdir()) == ["batch.npz", output]


@pytest.mark.parametrize("fault", ["shape", "age"])
def test_a_checkpoint_of_another_batch_is_dropped(fault):
    np.savez("batch.npz", **{**PROBLEM, "y": np.outer([1, np.nan], PROBLEM["y"])})
    leave_checkpoint("out.npy.partial", np.ones((3 if fault == "shape" else 2, 8, 16)))
    if fault == "age":
        os.utime("out.npy.partial", (0, 0))
    run(f"reconstruct batch.npz -o out.npy {LINEAR} --resume", status=1)
    assert_close(np.load("out.npy"), np.multiply.outer([1, 0], least_norm(PROBLEM)))


def test_a_dead_runs_temporary_file_is_removed_and_a_living_ones_is_not():
    save_inputs(2)
    os.mkdir("images")
    with subprocess.Popen(["true"]) as dead:
        pass
    kept = [f".mpem-{os.getpid()}-0.tmp", ".mpem-notes.tmp"]
    for name in [*kept, f".mpem-{dead.pid}-0.tmp"]:
        Path("images", name).touch()
        os.utime(f"images/{name}", (0, 0))
    run(f"reconstruct runs -o images {LINEAR} --resume")
    assert sorted(os.listdir("images")) == [*kept, "0.png", "1.png"]


@pytest.fixture
def long_batch(rng):
    run("measure --scene 128x128 -o problem.npz")
    problem = {name: array for name, array in np.load("problem.npz").items() if name != "truth"}
    return {**problem, "y": problem["y"] + rng.standard_normal((160, problem["y"].size))}


def kill_once(line, has_begun, how):
    with subprocess.Popen(words_of(line), stdout=subprocess.DEVNULL, env=ENVIRONMENT) as job:
        while job.poll() is None and not has_begun():
            time.sleep(0.002)
        job.send_signal(how)
    assert job.returncode == -how


def assert_resumes_part(line):
    results = json.loads(run(line, "--resume", "--json").stdout)["results"]
    assert results[0].get("skipped") and not results[-1].get("skipped")


def test_files_killed_part_way_and_resumed_have_the_bits_of_a_plain_run(long_batch):
    os.mkdir("runs")
    for number, y in enumerate(long_batch["y"]):
        np.savez(f"runs/{number}.npz", **{**long_batch, "y": y})
    line = f"reconstruct runs --format npy {QUICK} -o"
    run(line, "plain")
    kill_once(f"{line} resumed", Path("resumed/3.npy").exists, signal.SIGKILL)
    assert_resumes_part(f"{line} resumed")
    assert contents_of("resumed") == contents_of("plain")


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_one_array_killed_part_way_and_resumed_has_the_bits_of_a_plain_run(long_batch, how):
    np.savez("batch.npz", **long_batch)
    line = f"reconstruct batch.npz {QUICK} -o"
    run(line, "plain.npy")
    partial = Path("out.npy.partial")

    def has_images():
        return partial.exists() and partial.stat().st_size > 200_000

    kill_once(f"{line} out.npy --resume", has_images, how)
    assert not Path("out.npy").exists()
    assert_resumes_part(f"{line} out.npy")
    assert Path("out.npy").read_bytes() == Path("plain.npy").read_bytes()
    assert not partial.exists()
