"""The scripts of bench/paper: what they draw, and their quick runs."""

import csv
import importlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from model import scene
from PIL import Image
from program import ENVIRONMENT, MPEM

pytest.importorskip("matplotlib")
SCRIPTS = Path(__file__).parents[2] / "bench" / "paper"


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    return importlib.import_module


def means(line, table, measure):
    script, *words = line.split()
    command = [sys.executable, "-B", SCRIPTS / script, "--quick", *words]
    subprocess.run(command, env={**ENVIRONMENT, "MPEM": str(MPEM)}, check=True)
    assert Path(f"paper-results/{table}.png").stat().st_size > 10000
    with open(f"paper-results/{table}.csv", encoding="utf-8") as file:
        rows = csv.DictReader(file)
        return {row["method"]: float(row["mean"]) for row in rows if row["measure"] == measure}


def test_drawn_states_are_large_as_often_as_the_paper_computes(module):
    rng = np.random.default_rng(1)
    share = np.mean([module("tree_signals").draw_states(rng) for _ in range(2000)])
    assert share == pytest.approx(0.0919, abs=0.003)


@pytest.mark.parametrize("kind", ["rows", "columns"])
def test_correlation_falls_geometrically(module, kind):
    shape = (4, 40000) if kind == "rows" else (40000, 4)
    matrix = module("matrices").gaussian(np.random.default_rng(1), kind, shape, 0.5)
    wanted = 0.5 ** abs(np.subtract.outer(range(4), range(4)))
    assert np.cov(matrix, rowvar=kind == "rows") == pytest.approx(wanted, abs=0.03)


def test_trees_beat_the_l1_norm_on_signals_drawn_from_them():
    nmse = means("tree_signals.py --trials 1 --rates 0.35 --matrices white", "tree-signals", "nmse")
    assert 1e-4 < nmse["MP-EM_OPT"] <= 1.001 * nmse["MP-EM"] < min(nmse["GPSR"], 0.01)


@pytest.mark.parametrize(
    ("line", "table", "methods"),
    [
        ("correlated_rows.py . --correlations 0.1", "correlated-rows", 9),
        ("large_images.py . --rates 0.35", "large-images-by-rate", 8),
    ],
)
def test_every_method_rebuilds_a_picture_from_the_folder(line, table, methods):
    Image.fromarray(scene(256, 256).astype(np.uint8)).save("Cameraman.png")
    psnr = means(line, table, "psnr")
    assert len(psnr) == methods
    assert min(psnr.values()) > 15
