"""Variables that are formulas, stand in file names, or are errors, inputs or time."""
import numpy as np
import pytest

from program import HEAT, refusal, result
from reading import read, refused, saved

ROWS = np.column_stack([np.arange(1, 13), np.arange(1, 13) ** 2 + 0.5, np.linspace(0.1, 0.2, 12)])


@pytest.fixture
def table(tmp_path):
    return saved(tmp_path, "t,u,du\n" + "".join(f"{t},{u},{du}\n" for t, u, du in ROWS))


@pytest.mark.sanitize
def test_variables_may_be_formulas(table):
    names, rows, _ = read(table, "--independent", "s=log(t)", "--dependent", "v=u/t^2,sqrt(du)", variable="s")
    assert names == ["s", "v", "sqrt_du"]
    t, u, du = ROWS.T
    np.testing.assert_allclose(rows, np.column_stack([np.log(t), u / t**2, np.sqrt(du)]), rtol=1e-15)


def test_rows_outside_a_formula_s_domain_are_counted(table):
    _, rows, said = read(table, "--independent", "s=log(t-2)", "--dependent", "u", variable="s")
    assert len(rows) == 10 and "2 " in said


@pytest.mark.parametrize("errors", ["du", "u=du", "u=2*du"])
def test_a_column_of_errors_is_no_variable(table, errors):
    names, rows, _ = read(table, "--independent", "t", "--errors", errors)
    assert names == ["t", "u"] and (rows == ROWS[:, :2]).all()


def test_inputs_follow_the_other_dependent_variables(table):
    assert read(table, "--independent", "t", "--inputs", "u")[0] == ["t", "du", "u"]


@pytest.mark.parametrize("flags, cause", [
    (["--dependent", "v=log(w)"], "no formula either"), (["--errors", "v=du"], "the dependent variables are"),
    (["--errors", "u=-du"], "cannot be negative"), (["--errors", "u=du,u=t/9"], "twice"),
    (["--from-name", "L{L}.csv"], "does not fit"), (["--from-name", "{t}.csv"], "both in the file and")])
def test_faults_name_the_file_and_the_cause(table, flags, cause):
    assert cause in refused(table, "--independent", "t", *flags)


@pytest.mark.sanitize
def test_file_names_give_a_variable_and_the_files_are_one_solution(tmp_path):
    files = [saved(tmp_path, "t,u\n" + "".join(f"{t},{t * size}\n" for t in range(5)), f"run{size % 3}_L{size}.csv")
             for size in (8, 16, 32)]
    names, rows, _ = read(*files, "--from-name", "run*_L{L}.csv", "--independent", "L,t")
    assert names == ["L", "t", "u"] and len(rows) == 15
    assert (rows[:, 0] * rows[:, 1] == rows[:, 2]).all()


def test_time_must_be_an_independent_variable():
    assert "not among" in refusal("discover", HEAT, "--independent", "t,x", "--time", "u")
    assert result("discover", HEAT, "--independent", "s=t,x", "--time", "s")["verdict"] == "clear"
