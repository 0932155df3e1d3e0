"""Invariants, checked in SymPy against the fields that they belong to."""
import runpy

import numpy as np
import pytest
import sympy as sp

from program import HEAT, result, run

TX = ("--independent", "t,x")


def assert_invariant(formulas, generators, names):
    """Every generator leaves each formula unchanged, and no formula is a function of the others."""
    symbols = sp.symbols(names, positive=True)
    named = dict(zip(names, symbols))
    point = dict(zip(symbols, (1.3, 0.7, 2.9, 1.9)))
    gradients = [[sp.sympify(formula, named).diff(symbol) for symbol in symbols] for formula in formulas]
    slopes = np.array(sp.Matrix(gradients).subs(point), complex)
    assert np.linalg.matrix_rank(slopes) == len(formulas)
    for generator in generators:
        field = np.zeros(len(names))
        for term in generator["tidy_terms"]:
            value = sp.sympify(f"({term['coefficient']})*{term['function']}", named).subs(point)
            field[names.index(term["direction"])] += float(value)
        assert (np.abs(slopes @ field) <= 1e-8 * np.abs(slopes) @ np.abs(field)).all()


@pytest.mark.sanitize
@pytest.mark.parametrize("flags", [[], ["--pipeline", "published", "--order", 0, "--count", 1]])
def test_the_heat_kernel_has_its_similarity_variables(flags):
    assert result("discover", HEAT, *TX, *flags)["invariants"] == ["x/sqrt(t)", "u*sqrt(t)"]


def test_every_format_lists_them(tmp_path):
    assert "x/√t, u·√t" in run("discover", HEAT, *TX, "--report", tmp_path / "page.html").stdout
    assert "√" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert r"\sqrt{t}" in run("discover", HEAT, *TX, "--format", "latex").stdout
    run("discover", HEAT, *TX, "--output", tmp_path / "found.py")
    t, x, u = sp.symbols("t x u")
    assert runpy.run_path(str(tmp_path / "found.py"))["invariants"] == [x / sp.sqrt(t), u * sp.sqrt(t)]


@pytest.mark.sanitize
@pytest.mark.parametrize("equation, flags", [
    ("u_t + u*u_x = u_xx", [*TX, "--ansatz-degree", 2]), ("u_t = u_xx", [*TX, "--ansatz-degree", 1]),
    ("u_tt = u_xx + sin(u)", TX), ("u_t = u_xx + u_yy + u^3", ["--independent", "t,x,y"]),
    ("x_t = y - x*(x^2 + y^2); y_t = -x - y*(x^2 + y^2)", ["--independent", "t"])])
def test_each_generator_of_an_equation_has_a_full_set(equation, flags):
    answer = result("equation", equation, *flags)
    names = answer["independent"] + answer["dependent"]
    assert answer["generators"]
    for generator in answer["generators"]:
        assert len(generator["invariants"]) == len(names) - 1, generator["text"]
        assert_invariant(generator["invariants"], [generator], names)


def test_joint_invariants_are_as_many_as_the_orbits_leave_room_for():
    sphere = result("equation", "x^2 + y^2 + z^2 = 1")
    assert len(sphere["generators"]) == 3 and len(sphere["invariants"]) == 1
    assert_invariant(sphere["invariants"], sphere["generators"], ["x", "y", "z"])
    assert result("equation", "u_t + u*u_x = u_xx", *TX)["invariants"] == []
