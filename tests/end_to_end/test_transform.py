"""`jetflow transform` against flows in closed form."""
import io

import numpy as np
import pytest

from program import HEAT, refusal, result, run, write_json

TX = ("--independent", "t,x")
T, X, U = np.loadtxt(HEAT, delimiter=",", skiprows=1).T


def moved(*arguments, data=HEAT):
    process = run("transform", data, *TX, *arguments)
    return np.genfromtxt(io.StringIO(process.stdout), delimiter=",", names=True), process.stderr


FLOWS = {
    "2*t*d_t + x*d_x - u*d_u": lambda s: (T * np.exp(2 * s), X * np.exp(s), U * np.exp(-s)),
    "2t ∂x − xu ∂u": lambda s: (T, X + 2 * s * T, U * np.exp(-s * X - s**2 * T)),
    "t² ∂t + tx ∂x − tu ∂u + x ∂u": lambda s: (T / (1 - s * T), X / (1 - s * T), U * (1 - s * T) + s * X),
    "50 (u ∂x − x ∂u)": lambda s: (T, X * np.cos(50 * s) + U * np.sin(50 * s), U * np.cos(50 * s) - X * np.sin(50 * s)),
    "tx² ∂u": lambda s: (T, X, U + s * T * X**2),
}


@pytest.mark.parametrize("generator", FLOWS)
@pytest.mark.parametrize("amount", [0.4, -1.5])
def test_flow_is_accurate(generator, amount):
    table, _ = moved("--generator", generator, "--amount", amount)
    for name, expected in zip(table.dtype.names, FLOWS[generator](amount), strict=True):
        np.testing.assert_allclose(table[name], expected, rtol=1e-10, atol=1e-10)


@pytest.mark.sanitize
def test_points_that_run_off_are_left_out_and_counted():
    table, messages = moved("--generator", "t^2*d_t", "--amount", 0.7)
    stays = T < 1 / 0.7
    np.testing.assert_allclose(table["t"], T[stays] / (1 - 0.7 * T[stays]), rtol=1e-7)
    assert f"left out {np.count_nonzero(~stays)} of {len(T)}" in messages


def test_copies_are_numbered_and_read_back(tmp_path):
    path = tmp_path / "copies.csv"
    run("transform", HEAT, *TX, "--generator", "d_x, d_t", "--amount", "0,pi/4", "--output", path)
    table, _ = moved("--by", "run", "--generator", "d_u", "--amount", "0,1", data=path)
    assert np.array_equal(table["run"], np.repeat(np.arange(6), len(T)))
    assert np.array_equal(table["x"][:len(T)], X)
    np.testing.assert_allclose(table["t"][-len(T):], T + np.pi / 4, rtol=1e-15)


@pytest.mark.sanitize
def test_generators_of_the_equation_make_further_solutions(tmp_path):
    found = tmp_path / "heat.json"
    run("equation", "u_t = u_xx", *TX, "--ansatz-degree", 2, "--points", 200, "--output", found)
    run("transform", HEAT, *TX, "--result", found, "--generator", "X1 + 2 X2", "--output", tmp_path / "moved.npy")
    t, x, u = np.load(tmp_path / "moved.npy").T
    np.testing.assert_allclose(u, np.exp(-(x - 2)**2 / (4 * (t - 1))) / np.sqrt(4 * np.pi * (t - 1)), rtol=1e-12)


def test_a_symmetry_of_the_solution_keeps_it(tmp_path):
    answer = result("discover", HEAT, *TX)
    del answer["generators"][0]["tidy_terms"]
    table, _ = moved("--result", write_json(tmp_path / "found.json", answer), "--amount", 0.3)
    t, x, u = (table[name] for name in "txu")
    np.testing.assert_allclose(t, T * np.exp(0.6), rtol=1e-7)
    np.testing.assert_allclose(u, np.exp(-x**2 / (4 * t)) / np.sqrt(4 * np.pi * t), rtol=1e-7)


@pytest.mark.parametrize("arguments, cause", [
    ([], "--generator"),
    (["--generator", "t*d_t + x"], "one direction"),
    (["--generator", "d_t*d_x"], "one direction"),
    (["--generator", "d_y"], '"d_y"'),
    (["--generator", "d_x", "--amount", "far"], '"far"'),
    (["--generator", "log(-t)*d_x"], "domain"),
])
def test_faults_are_named(arguments, cause):
    assert cause in refusal("transform", HEAT, *TX, *arguments)


@pytest.mark.parametrize("content, cause", [
    ([1], "no result"),
    ({"generators": []}, "no generators"),
    ({"generators": [{"terms": [{"direction": "y", "function": "1", "coefficient": 1}]}]}, '"y"'),
])
def test_a_faulty_result_is_named(tmp_path, content, cause):
    message = refusal("transform", HEAT, *TX, "--result", write_json(tmp_path / "found.json", content))
    assert cause in message and "found.json" in message
