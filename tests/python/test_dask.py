"""`mpem.dask` gives a plain run's bits: on threads, and on a cluster of processes on loopback."""

import os
import signal
from pathlib import Path

import numpy as np
import pytest
from scenes import SHAPE, instrument, noise, scene, srm

import mpem

da = pytest.importorskip("dask.array")
from mpem.dask import reconstruct  # noqa: E402

Y = srm().forward(scene() + 9 * noise(24, *SHAPE))


@pytest.mark.parametrize("kind", ["srm", "coils"])
@pytest.mark.parametrize("batch", [(), (5,), (2, 3)])
def test_any_chunks_give_the_bits_of_a_plain_run(kind, batch):
    operator = instrument(kind)[0]
    y = operator.forward(scene() + 9 * noise(*batch, *SHAPE))
    chunks = (2,) * (y.ndim - 1) + (100,)
    images = reconstruct(da.from_array(y, chunks), operator, iterations=2)
    expected = mpem.reconstruct(y, operator, iterations=2).image
    assert (images.shape, images.dtype) == (expected.shape, expected.dtype)
    np.testing.assert_array_equal(images.compute(), expected)


def test_a_signal_may_have_fewer_axes_than_its_measurements():
    operator = mpem.Fourier(np.arange(32) % 2, noise(3, 32))
    y = operator.forward(noise(4, 32))
    images = reconstruct(da.from_array(y, (2, -1, -1)), operator, method="linear")
    np.testing.assert_array_equal(images, mpem.reconstruct(y, operator, method="linear").image)


def test_a_bad_item_is_named_by_its_place_in_the_whole_batch():
    y = Y[:6].copy()
    y[5, 0] = np.inf
    y = da.from_array(y, (2, -1))
    with pytest.raises(mpem.InputError, match=r"items at \[\[5\]\]"):
        reconstruct(y, srm()).compute()
    with pytest.warns(RuntimeWarning, match=r"items at \[\[5\]\]"):
        images = reconstruct(y, srm(), keep_going=True).compute()
    assert not images[5].any()
    np.testing.assert_array_equal(images[:5], mpem.reconstruct(Y[:5], srm()).image)


def test_a_mistake_is_raised_before_anything_is_computed():
    with pytest.raises(mpem.InputError, match="y has shape"):
        reconstruct(da.ones((4, 3)), srm())
    with pytest.raises(TypeError, match="no option"):
        reconstruct(Y, srm(), methods="mpem")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    loopback = "127.0.0.1"
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=2,
            host=loopback,
            dashboard_address=None,
            worker_dashboard_address=f"{loopback}:0",
            scheduler_kwargs={"dashboard_address": f"{loopback}:0"},
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        distributed.Client(cluster) as connected,
    ):
        yield connected


def test_each_worker_receives_the_operator_once(client, tmp_path):
    log = str(tmp_path / "arrivals")

    class Logged(mpem.Srm):
        def __setstate__(self, state):
            self.__dict__.update(state)
            with open(log, "a") as file:
                print(os.getpid(), file=file)

    entries = instrument("srm")[1]
    images = reconstruct(da.from_array(Y, (1, -1)), Logged(entries["mask"], entries["signs"]))
    np.testing.assert_array_equal(images.compute(), mpem.reconstruct(Y, srm()).image)
    arrivals = [int(pid) for pid in Path(log).read_text().split() if int(pid) != os.getpid()]
    assert 1 <= len(arrivals) == len(set(arrivals))


def test_killing_a_worker_changes_no_bit(client, tmp_path):
    victim = str(tmp_path / "victim")

    def kill_this_worker_once(chunk, block_id=None):
        if block_id[0] == 12 and not os.path.exists(victim):
            Path(victim).write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return chunk

    workers = client.run(os.getpid).values()
    images = reconstruct(da.from_array(Y, (1, -1)), srm())
    found = images.map_blocks(kill_this_worker_once, meta=images._meta).compute()
    assert int(Path(victim).read_text()) in workers
    np.testing.assert_array_equal(found, mpem.reconstruct(Y, srm()).image)
