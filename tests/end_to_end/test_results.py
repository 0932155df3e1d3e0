"""The formats of a result."""
import json
import runpy
import shutil

import pytest
import sympy as sp

from program import HEAT, PERCOLATION, call, refusal, result, run

TX = ("--independent", "t,x")
BURGERS = ("equation", "u_t + u*u_x = u_xx/3", *TX, "--ansatz-degree", 2, "--points", 200)


def module_of(folder, *arguments):
    run(*arguments, "--output", folder / "found.py")
    return runpy.run_path(str(folder / "found.py"))


def test_text_states_the_question_the_verdict_and_the_generator():
    text = run("discover", HEAT, *TX).stdout
    assert "this one solution" in text and "clear" in text
    assert "X1 = 2t ∂t + x ∂x − u ∂u" in text and "scaling" in text


def test_json_keeps_every_measured_term():
    answer = result("discover", HEAT, *TX)
    assert (answer["format"], answer["independent"], answer["dependent"]) == (1, ["t", "x"], ["u"])
    assert answer["singular_values"] == sorted(answer["singular_values"], reverse=True)
    assert answer["singular_values"][0] == 1
    (generator,) = answer["generators"]
    assert [(t["direction"], t["function"]) for t in generator["terms"]] == [(d, f) for d in "txu" for f in "1txu"]
    assert all(t["coefficient"] != 0 for t in generator["terms"])
    assert [t["coefficient"] for t in generator["tidy_terms"]] == ["2", "1", "-1"]


def test_a_solution_without_symmetry_points_to_the_equation():
    assert "--of equation" in run("discover", HEAT, *TX, "--ansatz-degree", 0).stdout


@pytest.mark.sanitize
def test_sympy_generators_obey_the_printed_brackets(tmp_path):
    module = module_of(tmp_path, *BURGERS)
    t, x, u, u_t, u_x, u_xx = sp.symbols("t x u u_t u_x u_xx")
    assert module["relations"] == [u_t + u * u_x - u_xx / 3]
    fields = [sp.Matrix([g.get(v, 0) for v in (t, x, u)]) for g in module["generators"]]
    brackets = result(*BURGERS)["brackets"]
    assert len(brackets) == 10
    for bracket in brackets:
        a, b = fields[bracket["left"]], fields[bracket["right"]]
        stated = sum((sp.S(c) * field for c, field in zip(bracket["coefficients"], fields)), sp.zeros(3, 1))
        assert sp.expand(b.jacobian([t, x, u]) * a - a.jacobian([t, x, u]) * b - stated) == sp.zeros(3, 1)


@pytest.mark.sanitize
def test_latex_sets_the_equation_and_the_generators():
    text = run(*BURGERS, "--format", "latex").stdout
    assert r"u_{t} + u\,u_{x} - \tfrac{1}{3}\,u_{xx} &= 0" in text
    assert r"X_{4} &= 2\,t\,\partial_{t} + x\,\partial_{x} - u\,\partial_{u}" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("arguments", [
    BURGERS,
    ("equation", "u_t + u*u_x + u_xxx + u/(2*t)", "--all"),
    ("equation", "u_t = (u^m*u_x)_x", "--constants", "m"),
    ("equation", "θ_t = θ_xx", "--all"),
    ("discover", HEAT, "--independent", "t,x"),
    ("discover", HEAT, "--independent", "t,x", "--of", "equation"),
    ("collapse", PERCOLATION, "--independent", "L,p", "--errors", "dP"),
], ids=range(7))
def test_latex_compiles(arguments, tmp_path):
    body = run(*arguments, "--format", "latex").stdout
    (tmp_path / "page.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}", encoding="utf-8")
    assert "Output written" in call("pdflatex", "-interaction=nonstopmode", "page.tex", cwd=tmp_path)


def test_names_stay_text(tmp_path):
    odd = r'\input{a}$%"+exit(3)+"'
    arguments = ("equation", f"lambda = 1; θ^2 + `{odd}`^2 = 1", "--dependent", f"lambda,θ,{odd}", "--ansatz-functions",
                 f"θ,{odd}")
    angle, other = sp.Symbol("θ"), sp.Symbol(odd)
    assert module_of(tmp_path, *arguments)["generators"] == [{angle: other, other: -angle}]
    text = run(*arguments, "--format", "latex").stdout
    assert r"\input" not in text and r"\textbackslash{}input\{a\}\$\%" in text and r"\partial_{{\theta}}" in text


def test_the_output_name_picks_the_format_unless_one_is_given(tmp_path):
    path = tmp_path / "found.JSON"
    assert run(*BURGERS, "--output", path).stdout == ""
    assert json.loads(path.read_text(encoding="utf-8")) == result(*BURGERS)
    run(*BURGERS, "--output", path, "--format", "text")
    assert path.read_text(encoding="utf-8") == run(*BURGERS).stdout


def test_faults_are_named(tmp_path):
    assert "contradict" in refusal(*BURGERS, "--json", "--format", "latex")
    assert "absent" in refusal(*BURGERS, "--output", tmp_path / "absent" / "found.json")
