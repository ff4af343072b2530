"""`mpem info`."""

from pathlib import Path

import numpy as np
import scipy.io
from PIL import Image
from program import refusal, report, run


def variables(argument):
    return {entry.pop("name"): entry for entry in report("info", argument)["variables"]}


def test_each_variable_is_listed_with_its_type_shape_and_range():
    cells = np.array([1, "two"], object)
    scipy.io.savemat("lab.mat", {"y": [[0, -2.5, np.nan, 7]], "who": "me", "cells": cells})
    found = variables("lab.mat")
    numbers = {"type": "float64", "shape": [1, 4], "min": -2.5, "max": 7}
    assert found["y"] == {**numbers, "zeros": 1, "not_finite": 1}
    assert found["who"] == {"type": "text", "value": "me"}
    assert found["cells"]["type"] == "other"
    assert variables("lab.mat:y") == {"y": found["y"]}
    assert "float64 (1, 4) -2.5 to 7, 1 zero, 1 not finite" in " ".join(
        run("info lab.mat").stdout.split()
    )


def test_a_picture_and_a_table_are_described():
    Image.fromarray(np.arange(24, dtype=np.uint8).reshape(2, 4, 3)).save("photo.png")
    assert variables("photo.png")[None]["shape"] == [2, 4, 3]
    assert "a colour picture of 8 bits" in run("info photo.png").stdout
    Path("log.csv").write_text("time,volts\n0,5\n1,6\n2,9\n")
    assert [(name, v["max"]) for name, v in variables("log.csv").items()] == [
        ("time", 2),
        ("volts", 9),
    ]


def test_names_stay_text_in_json_and_on_the_terminal():
    name = 'a"b\\c\x1b[2J\nπ'
    np.savez("odd.npz", **{name: 1})
    assert list(variables("odd.npz")) == [name]
    assert 'a"b\\c\\x1b[2J\\x0aπ' in run("info odd.npz").stdout

    stray = b"caf\xe9.npy".decode(errors="surrogateescape")
    np.save(stray, 1)
    assert report("info", stray)["file"] == "caf\ufffd.npy"
    assert "caf\\xe9.npy" in run("info", stray).stdout


def test_a_missing_file_or_variable_is_refused():
    np.savez("lab.npz", first=1, second=2)
    assert "absent.mat" in refusal("info absent.mat")
    assert "second" in refusal("info lab.npz:third")
