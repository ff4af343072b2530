"""Runs under a launcher: real Open MPI ranks on loopback, and the variables of others."""

import fcntl
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from model import make_problem
from program import ENVIRONMENT, contents_of, run, words_of

PROBLEM = make_problem("srm", (16, 16))
LINE = "reconstruct runs --format npy -o"
EVERY_RESULT = [f"{number}.npy" for number in range(5)]
SRUN = {"SLURM_STEP_ID": "0", "SLURM_PROCID": "1", "SLURM_NTASKS": "8", "SLURM_STEP_NUM_TASKS": "2"}
SBATCH = {"SLURM_JOB_ID": "7", "SLURM_PROCID": "0", "SLURM_LOCALID": "0", "SLURM_NTASKS": "2"}

needs_open_mpi = pytest.mark.skipif(
    not (shutil.which("mpirun") and shutil.which("ompi_info")), reason="Open MPI is not installed"
)


@pytest.fixture(autouse=True)
def runs(in_empty_folder, rng):
    os.mkdir("runs")
    for number in range(5):
        y = PROBLEM["y"] + rng.standard_normal(PROBLEM["y"].shape)
        np.savez(f"runs/{number}.npz", **{**PROBLEM, "y": y})


def mpirun(line):
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", "2"]
    words = [*launcher, *words_of(line)]
    environment = ENVIRONMENT | {"OMPI_MCA_oob_tcp_if_include": "lo"}
    return subprocess.run(words, env=environment, capture_output=True, text=True, check=False)


@needs_open_mpi
def test_two_open_mpi_ranks_solve_each_input_once_with_the_bits_of_a_plain_run():
    run(LINE, "plain")
    done = mpirun(f"{LINE} shared")
    assert done.returncode == 0, done.stderr
    assert "rank 0 of 2 takes 3 of" in done.stderr and "rank 1 of 2 takes 2 of" in done.stderr
    assert len(done.stdout.splitlines()) == 5
    assert contents_of("shared") == contents_of("plain")


def test_a_rank_with_a_bad_input_stays_until_the_others_are_done():
    """The test holds the lock of a rank that is still at work."""
    os.truncate("runs/1.npz", 10)
    os.mkdir("images")
    other_rank = os.open("images", os.O_RDONLY)
    fcntl.flock(other_rank, fcntl.LOCK_SH)
    with subprocess.Popen(words_of(LINE, "images"), env=ENVIRONMENT | SRUN) as rank:
        is_blocked = re.compile(rf"-> FLOCK +ADVISORY +WRITE +{rank.pid} ").search
        for _ in range(500):
            if rank.poll() is not None or is_blocked(Path("/proc/locks").read_text()):
                break
            time.sleep(0.02)
        has_stayed = rank.poll() is None
        os.close(other_rank)
    assert has_stayed and rank.returncode == 1
    assert os.listdir("images") == ["3.npy"]


@pytest.mark.parametrize(
    ("variables", "results"),
    [
        (SRUN, ["1.npy", "3.npy"]),
        ({"PMI_RANK": "2", "PMI_SIZE": "3"}, ["2.npy"]),
        (SRUN | {"OMPI_COMM_WORLD_RANK": "0", "OMPI_COMM_WORLD_SIZE": "4"}, ["0.npy", "4.npy"]),
        ({"OMPI_COMM_WORLD_RANK": "6", "OMPI_COMM_WORLD_SIZE": "7"}, []),
        (SBATCH, EVERY_RESULT),
        (SBATCH | {"SLURM_STEP_ID": "4294967290"}, EVERY_RESULT),
        (SRUN | {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "1"}, EVERY_RESULT),
        ({"PMI_RANK": "3", "PMI_SIZE": "3"}, EVERY_RESULT),
    ],
    ids=["srun", "mpich", "mpirun in a job", "idle", "sbatch", "salloc", "srun -n 1", "nonsense"],
)
def test_only_a_launched_rank_takes_a_share_and_it_says_so(variables, results):
    done = run(LINE, "images", env=ENVIRONMENT | variables)
    assert sorted(os.listdir("images")) == results
    assert (f"takes {len(results)} of the 5 inputs" in done.stderr) == (results != EVERY_RESULT)


def test_any_rank_solves_a_lone_input():
    done = run("reconstruct runs/0.npz -o out.npy", env=ENVIRONMENT | SRUN)
    assert "rank 1 of 2 solves all of runs/0.npz" in done.stderr
    assert np.load("out.npy").shape == (16, 16)


def test_no_split_keeps_every_input():
    run(LINE, "images", "--no-split", env=ENVIRONMENT | SRUN)
    assert sorted(os.listdir("images")) == EVERY_RESULT
