"""Operators that Python applies: functions, SciPy's and PyLops's."""

import pickle

import numpy as np
import pytest
import scipy.sparse
from scenes import PIXELS, SHAPE, assert_close, mask, noise, scene, srm
from scipy.sparse.linalg import aslinearoperator

import mpem


def least_norm(matrix, y):
    return (np.linalg.pinv(matrix) @ y).reshape(SHAPE)


@pytest.mark.parametrize("wrap", [aslinearoperator, scipy.sparse.csr_matrix])
@pytest.mark.parametrize("matrix_type", [float, complex])
@pytest.mark.parametrize("y_type", [float, complex])
def test_scipys_operators_give_the_least_norm_image(wrap, matrix_type, y_type):
    matrix, y = noise(60, PIXELS, dtype=matrix_type), noise(60, seed=4, dtype=y_type)
    image = mpem.reconstruct(y, wrap(matrix), shape=SHAPE, method="linear").image
    assert_close(image, least_norm(matrix, y), 1e-3)


def test_a_real_image_counts_each_complex_measurement_as_two():
    matrix, y = noise(60, PIXELS, dtype=complex), noise(60, seed=4, dtype=complex)
    result = mpem.reconstruct(y, aslinearoperator(matrix), SHAPE, method="linear", real=True)
    parts = np.concatenate([matrix.real, matrix.imag]), np.concatenate([y.real, y.imag])
    assert_close(result.image, least_norm(*parts), 1e-3)


def test_a_pylops_operator_brings_its_own_shapes():
    pylops = pytest.importorskip("pylops")
    rows = [1, 4, 5, 11]
    operator = pylops.Restriction(SHAPE, rows, axis=0)
    expected = np.zeros(SHAPE)
    expected[rows] = scene()[rows]
    for y in (scene()[rows], scene()[rows].ravel()):
        assert_close(mpem.reconstruct(y, operator, method="linear").image, expected, 1e-4)


def test_pylopss_fourier_transform_does_as_well_as_the_built_in_one():
    pylops = pytest.importorskip("pylops")
    transform = pylops.signalprocessing.FFT2D(SHAPE, ifftshift_before=True, fftshift_after=True)
    operator = pylops.Restriction(PIXELS, np.flatnonzero(mask()), dtype=complex) @ transform
    y = operator @ scene().ravel()
    expected = mpem.reconstruct(y, mpem.Fourier(mask()), method="linear").image
    assert_close(mpem.reconstruct(y, operator, SHAPE, method="linear").image, expected, 1e-3)


@pytest.mark.parametrize("method", ["forest", "mpem"])
def test_callbacks_do_as_well_as_the_operator_that_they_call(method):
    inner = srm()
    outer = pickle.loads(
        pickle.dumps(mpem.Callback(inner.forward, inner.adjoint, SHAPE, inner.y_shape))
    )
    y = inner.forward(scene())
    expected = mpem.reconstruct(y, inner, method=method, truth=scene()).psnr
    batch = mpem.reconstruct([y, y], outer, method=method, truth=scene())
    assert (batch.psnr > expected - 1).all()


def test_a_function_may_reuse_its_result_and_spoil_its_argument():
    buffer = np.empty(SHAPE)

    def double(x):
        buffer[...] = 2 * x
        x[...] = np.nan
        return buffer

    y = noise(*SHAPE, dtype=complex)
    operator = mpem.Callback(double, double, SHAPE, SHAPE)
    assert_close(mpem.reconstruct(y, operator, method="linear").image, y / 2, 1e-4)


def test_an_exception_in_an_operator_reaches_the_caller_and_the_plan_survives():
    faults = []

    def identity(x):
        if faults:
            raise faults.pop()
        return x

    plan = mpem.Plan(mpem.Callback(identity, identity, SHAPE, SHAPE), method="linear")
    faults.append(KeyError("the lamp is off"))
    with pytest.raises(KeyError, match="the lamp is off"):
        plan.solve(scene())
    assert_close(plan.solve(scene()).image, scene(), 1e-4)


@pytest.mark.parametrize(
    ("forward", "adjoint", "dtype", "message"),
    [
        (lambda x: 1j * x, lambda y: 1j * y, complex, "missing conjugate"),
        (lambda x: 1j * x, lambda y: -1j * y, float, "dtype is float64"),
        (np.transpose, np.copy, float, r"forward gave shape \(32, 16\)"),
        (np.copy, lambda y: None, float, "the result of adjoint must hold numbers"),
    ],
)
def test_a_wrong_operator_is_refused(forward, adjoint, dtype, message):
    with pytest.raises(mpem.InputError, match=message):
        mpem.Callback(forward, adjoint, SHAPE, SHAPE, dtype)


@pytest.mark.parametrize(("shape", "message"), [(None, "add shape="), ((5, 5), "takes 512 pixels")])
def test_a_linear_operator_needs_the_images_shape(shape, message):
    with pytest.raises(mpem.InputError, match=message):
        mpem.reconstruct(np.ones(4), aslinearoperator(noise(4, PIXELS)), shape)
