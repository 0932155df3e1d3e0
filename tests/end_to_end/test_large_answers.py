"""What the methods make of the averages and samples that stand for a large file."""
import numpy as np
import pytest

from program import result
from score import sine
from test_arrays import TX, npz
from test_large_files import fine_grid, hdf5, kernel


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.bin"


def test_scattered_rows_give_the_answer_that_they_give_in_memory(path):
    t, x = np.random.default_rng(0).uniform(1, 2, (2, 500_000))
    flags = ["discover", npz(path, t=t, x=x, u=kernel(t, x)), *TX]
    assert result(*flags, "--point-memory", 10) == result(*flags)


def test_different_solutions_are_not_averaged(path):
    t, sizes = np.linspace(0, 1, 800), np.random.default_rng(0).uniform(1, 2, (400, 1))
    answer = result("discover", hdf5(path, t=t, u=sizes * np.exp(-t)), "--independent", "t", "--point-memory", 0.5)
    assert answer["facts"]["rows averaged in blocks of"].startswith("1×")
    assert sine(answer, [{"t": "1"}, {"u": "u"}]) < 1e-6


def test_the_default_method_counts_every_row_of_a_grid(path):
    answer = result("discover", fine_grid(path), *TX, "--point-memory", 0.2)
    assert (answer["points"], answer["warnings"]) == (703 * 712, [])
    assert sine(answer, [{"t": "2*t", "x": "x", "u": "-u"}]) < 1e-7


@pytest.mark.parametrize("as_list", [False, True])
def test_a_law_is_found_in_the_averages(path, as_list):
    t, x = np.meshgrid(np.linspace(0, 1, 700), np.linspace(0, 3, 1400), indexing="ij")
    u = sum(np.exp(-0.2 * k * k * t) * np.sin(k * x + k * k) / k for k in range(1, 5))
    file = npz(path, t=t.ravel(), x=x.ravel(), u=u.ravel()) if as_list else hdf5(path, t=t[:, 0], x=x[0], u=u)
    answer = result("discover", file, *TX, "--of", "equation", "--point-memory", 0.5)
    assert (answer["points"], answer["verdict"], answer["warnings"]) == (u.size, "clear", [])
    assert sine(answer, [{"t": "1"}, {"x": "1"}, {"u": "1"}, {"u": "u"}, {"u": "x"}, {"t": "2*t", "x": "x"}]) < 1e-6
