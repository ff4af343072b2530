"""`mpem.load` reads a problem file as the program does."""

import numpy as np
import pytest
from scenes import KINDS, SHAPE, instrument, mask, noise, run_program, scene, solved_by_program

import mpem

_, WALSH, DEFINITION = instrument("walsh")
Y = DEFINITION(scene())
COILS = instrument("coils")[1]
WHOLE = noise(*SHAPE, dtype=complex)

VARIANTS = {
    "a row": WALSH | {"y": Y[None]},
    "a column, and MATLAB's types": WALSH
    | {"y": Y[:, None], "mask": np.asfortranarray(mask(), ">f8"), "shape": [[16.0, 32.0]]},
    "a byte string": WALSH | {"y": Y, "operator": b"walsh", "format": 1, "notes": "unknown"},
    "a batch": WALSH | {"y": [Y, 2 * Y]},
    "a repeated index": {"operator": "pixels", "index": [9, 2, 9], "shape": SHAPE, "y": [1, 2, 3]},
    "a signal": {"operator": "pixels", "mask": [1, 0, 1, 1], "y": [1, 2, 3]},
    "a stack of patterns": {"patterns": noise(9, *SHAPE), "y": noise(9)},
    "whole, with a mask": {"operator": "fourier", "mask": mask(), "y": WHOLE},
    "whole, with an index": {"operator": "fourier", "index": [40, 3], "shape": SHAPE, "y": WHOLE},
    "zero-filled": {"operator": "fourier", "y": mask() * WHOLE},
    "zero-filled, with a last axis of 1": {
        "operator": "pixels",
        "y": (mask() * scene())[..., None],
    },
    "zero-filled, unrolled": {"operator": "pixels", "shape": SHAPE, "y": mask().ravel() * 2.0},
    "a flat mask": WALSH | {"y": Y, "mask": mask().ravel(), "shape": SHAPE},
    "unused entries": WALSH | {"y": Y, "patterns": "none", "maps": np.array([None]), "signs": "?"},
    "zero-filled coils": {"maps": COILS["maps"], "y": mask() * COILS["maps"]},
    "a batch of one coil": {"operator": "fourier", "mask": mask(), "y": [[Y], [2j * Y]]},
}


def assert_read_alike(folder, entries):
    expected, _ = solved_by_program(folder, entries, "--method", "linear")
    problem = mpem.load(folder / "problem.npz")
    image = mpem.reconstruct(problem.y, problem.operator, method="linear").image
    assert image.shape == expected.shape
    np.testing.assert_array_equal(image, expected)


@pytest.mark.parametrize("kind", KINDS)
def test_every_operator_is_read(kind, tmp_path):
    _, entries, definition = instrument(kind)
    assert_read_alike(tmp_path, entries | {"y": definition(scene())})


@pytest.mark.parametrize("name", VARIANTS)
def test_every_layout_is_read(name, tmp_path):
    assert_read_alike(tmp_path, VARIANTS[name])


def test_channels_come_before_rows_in_the_truth_too(tmp_path):
    truth = np.stack([scene(), -scene(), 2 * scene()], axis=-1)
    entries = WALSH | {"channels": 3, "y": [[Y, -Y, 2 * Y]] * 2, "truth": truth}
    image, report = solved_by_program(tmp_path, entries)
    problem = mpem.load(tmp_path / "problem.npz")
    result = mpem.reconstruct(problem.y, problem.operator, truth=problem.truth)
    np.testing.assert_array_equal(np.moveaxis(result.image, 1, -1), image)
    assert result.psnr.ravel() == pytest.approx([r["psnr"] for r in report["results"]], rel=1e-5)


def test_zero_filled_channels_may_come_last(tmp_path):
    planes = np.multiply.outer([1, 2, 3], mask())
    np.savez(tmp_path / "p.npz", operator="pixels", channels=3, y=np.moveaxis(planes, 0, -1))
    np.testing.assert_array_equal(mpem.load(tmp_path / "p.npz").y, planes[:, mask()])


def test_what_measure_wrote_is_its_truth_measured(tmp_path):
    run_program("measure", "--scene", "24x40", "-o", tmp_path / "problem.npz")
    problem = mpem.load(tmp_path / "problem.npz")
    np.testing.assert_allclose(problem.operator.forward(problem.truth), problem.y, atol=1e-2)
    assert problem.range == tuple(np.load(tmp_path / "problem.npz")["range"])


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (WALSH, "no entry 'y'"),
        (WALSH | {"y": Y, "format": 2}, "format 2"),
        (WALSH | {"y": Y, "operator": "welsh"}, "no operator 'welsh'"),
        (WALSH | {"y": Y[1:]}, "but one image needs"),
        (WALSH | {"y": np.transpose([Y, Y])}, "but one image needs"),
        (WALSH | {"y": Y, "truth": scene().T}, "truth has shape"),
        (WALSH | {"y": Y.astype(object)}, "cannot be read"),
        (WALSH | {"y": [Y, Y], "operator": "fourier"}, "bart ecalib -m1"),
        ({"operator": "pixels", "y": [mask(), ~mask()]}, "different zeros"),
        ({"operator": "pixels", "index": [1], "y": [1]}, "the image's shape"),
    ],
)
def test_a_wrong_file_is_refused_by_name(entries, message, tmp_path):
    np.savez(tmp_path / "wrong.npz", **entries)
    with pytest.raises(mpem.InputError, match=f"wrong.npz: .*{message}"):
        mpem.load(tmp_path / "wrong.npz")


def test_a_file_that_is_cut_off_is_refused(tmp_path):
    path = tmp_path / "cut.npz"
    np.savez(path, **WALSH, y=Y)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(mpem.InputError, match="cannot be read"):
        mpem.load(path)
