"""Long work can be watched and interrupted, and calls do not disturb one another."""
import multiprocessing
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jetflow
import numpy as np
import pytest
from samples import SCALING, heat_grid, output_of_script

# It takes minutes, so a test that waited for its end would be noticed.
LONG_CALL = """
import os, signal, sys, threading, jetflow, numpy as np
t, x = np.random.default_rng(0).uniform(1, 2, (2, 200_000))
def long_call(**keywords):
    jetflow.discover({"t": t, "x": x, "u": np.exp(-x**2 / t)}, independent="t,x", pipeline="published", order=2,
                     neighbors=300, degree=12, output="found.json", **keywords)
"""


def generator_texts(scale):
    grid = heat_grid()
    return [str(field) for field in jetflow.discover({**grid, "u": grid["u"]**scale}, independent="t,x").generators]


def test_ctrl_c_ends_the_work_and_leaves_the_interpreter_usable():
    assert output_of_script(LONG_CALL + """
try:
    long_call(progress=lambda share, stage: share > 0.2 and os.kill(os.getpid(), signal.SIGINT))
except KeyboardInterrupt:
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join(20)
    print(threading.active_count(), jetflow.equation("u_t = u_xx").verdict)
""") == "1 clear\n"
    assert not list(Path().iterdir())


def test_python_exits_cleanly_straight_after_an_interrupt():
    assert output_of_script(LONG_CALL + "long_call(progress=lambda share, stage: sys.exit(0))") == ""
    assert not list(Path().iterdir())


def test_long_work_shows_a_bar_only_when_it_is_watched():
    script = LONG_CALL + """
threading.Timer(2, os.kill, [os.getpid(), signal.SIGINT]).start()
sys.stderr.isatty = lambda: sys.argv[1] == "terminal"
try:
    long_call()
except KeyboardInterrupt:
    pass
"""
    assert "%" in output_of_script(script, "terminal")
    assert output_of_script(script, "file") == ""


def test_python_runs_while_the_library_works():
    """The callback could not run in the middle of the work if that held the GIL."""
    shares = []

    def watch(share, stage):
        shares.append(share)
        if len(set(shares)) == 3:
            raise TimeoutError

    t, x = np.random.default_rng(0).uniform(1, 2, (2, 200_000))
    with pytest.raises(TimeoutError):
        jetflow.discover({"t": t, "x": x, "u": t * x**2}, independent="t,x", pipeline="published", progress=watch,
                         neighbors=100, degree=6)
    assert shares == sorted(shares) and shares[-1] < 1


def test_calls_from_several_threads_give_their_own_results():
    scales = [1, 2, 3, 4] * 2
    expected = list(map(generator_texts, scales[:4])) * 2
    with ThreadPoolExecutor(8) as pool:
        failure = pool.submit(jetflow.discover, heat_grid(), independent="y")
        assert list(pool.map(generator_texts, scales)) == expected
    assert isinstance(failure.exception(), jetflow.UserError)
    assert expected[0] == [SCALING] != expected[1]


def test_several_threads_may_show_one_result():
    found = jetflow.discover(heat_grid(), independent="t,x")
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda _: (str(found), found._repr_html_()), range(8)))) == 1


def test_a_forked_process_can_go_on():
    expected = generator_texts(2)
    for thread in threading.enumerate():
        if thread.name == "jetflow":
            thread.join()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(generator_texts, [2]).get(120) == expected
