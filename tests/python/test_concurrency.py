"""A solve beside other threads, signals and forked processes."""

import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scenes import SHAPE, noise, run_python, scene, srm

import mpem

# A solve that would long outlast the deadline of run_python.
ENDLESS = """
        import os, signal, sys, threading, time
        operator = scenes.srm((256, 256))
        y = operator.forward(scenes.scene((256, 256)))
        def solve_for_ever(operator=operator):
            mpem.reconstruct(y, operator, iterations=1_000_000, backend="cpu")
"""


@pytest.mark.parametrize("through_python", [False, True])
def test_ctrl_c_stops_a_solve(through_python):
    code = f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if {through_python}:
            operator = mpem.Callback(operator.forward, operator.adjoint, (256, 256), y.shape)
        for delay in (0.01, 0.05, 0.3):
            try:
                threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
                solve_for_ever(operator)
            except KeyboardInterrupt:
                print("stopped", end=" ")
        print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    """
    assert run_python(ENDLESS + code) == "stopped stopped stopped True"


def test_a_handler_that_exits_is_obeyed_during_a_solve():
    code = """
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGTERM)).start()
        solve_for_ever()
    """
    assert run_python(ENDLESS + code) == ""


def test_a_handler_that_does_not_raise_lets_the_solve_finish():
    heard = []
    before = signal.signal(signal.SIGINT, lambda *_: heard.append(True))
    try:
        result = mpem.reconstruct(
            srm().forward(scene()), srm(), progress=lambda _: signal.raise_signal(signal.SIGINT)
        )
    finally:
        signal.signal(signal.SIGINT, before)
    assert heard
    assert result.residual < 0.1


def test_other_threads_run_during_a_solve():
    """Off the main thread a solve calls no Python, so one that held the GIL would never yield."""
    code = """
        solver = threading.Thread(target=solve_for_ever, daemon=True)
        solver.start()
        while time.clock_gettime(time.pthread_getcpuclockid(solver.ident)) < 0.3:
            time.sleep(0.01)
        print(solver.is_alive(), flush=True)
        os._exit(0)
    """
    assert run_python(ENDLESS + code) == "True"


def test_progress_rises_to_one_and_can_stop_the_solve():
    plan, y, heard = mpem.Plan(srm()), srm().forward(scene()), []
    with pytest.raises(ZeroDivisionError):
        plan.solve(y, progress=lambda _: 1 / 0)
    plan.solve(y, progress=heard.append)
    assert heard == sorted(heard)
    assert heard[0] < heard[-1] == 1


def test_threads_may_share_a_plan():
    plan = mpem.Plan(srm(), threads=1)
    y = plan.operator.forward(scene() + 9 * noise(12, *SHAPE))
    with ThreadPoolExecutor(4) as pool:
        images = [result.image for result in pool.map(plan.solve, y)]
    np.testing.assert_array_equal(images, plan.solve(y).image)


def test_a_forked_child_can_use_threads_after_its_parent_has():
    code = """
        import os, signal, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        operator = scenes.srm()
        y = operator.forward([scenes.scene()] * 4)
        expected = mpem.reconstruct(y, operator, threads=2, backend="cpu").image
        if os.fork() == 0:
            signal.alarm(30)
            found = mpem.reconstruct(y, operator, threads=2, backend="cpu").image
            os._exit(int((found != expected).any()))
        print(os.wait()[1])
    """
    assert run_python(code) == "0"
