"""The guides' `sh` blocks run as they are printed, and give the pictures that they promise."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from files import read_cfl
from program import ENVIRONMENT, MPEM, picture

DOCS = Path(__file__).parents[2] / "docs"


def follow(page):
    blocks = re.findall(r"^```sh\n(.*?)^```", (DOCS / page).read_text(), re.DOTALL | re.MULTILINE)
    programs = f'mpem() {{ "{MPEM}" "$@"; }}; python3() {{ "{sys.executable}" "$@"; }}\n'
    script = programs + "".join(blocks)
    done = subprocess.run(
        ["sh", "-ec", script], env=ENVIRONMENT, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert "mpem:" not in done.stderr


def likeness(image, truth):
    return np.corrcoef(abs(image).ravel(), abs(truth).ravel())[0, 1]


def test_the_camera_guide_gives_the_scene():
    follow("cameras.md")
    assert likeness(picture("scene.png"), np.load("scene.npz")["truth"]) > 0.95
    assert likeness(picture("blocks.png"), np.load("blocks.npz")["truth"]) > 0.95


def test_the_batch_guide_gives_an_image_for_each_file():
    follow("batches.md")
    for n in (1, 2, 3):
        assert (
            likeness(np.load(f"images/scan{n}.npy"), np.load(f"runs/scan{n}.npz")["truth"]) > 0.95
        )


@pytest.mark.skipif(not shutil.which("bart"), reason="bart is not installed")
def test_the_mri_guide_gives_the_phantom():
    follow("mri.md")
    assert read_cfl("coils_image").shape == read_cfl("truth").shape
    assert likeness(read_cfl("image"), read_cfl("truth")) > 0.98
    assert likeness(read_cfl("coils_image"), read_cfl("truth")) > 0.95
