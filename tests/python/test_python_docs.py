"""The examples of the README, the manual and the notebook run, and give what they say."""
import ast
import json
import re

import pytest
import sympy as sp
from program import SOURCE

pytestmark = pytest.mark.filterwarnings("error::jetflow.AnalysisWarning")


def code_of(page):
    return "".join(re.findall(r"^```python\n(.*?)^```$", (SOURCE / page).read_text(encoding="utf-8"), re.M | re.S))


def run_cell(source, names):
    """What a notebook would show of the last line's value."""
    *statements, last = ast.parse(source).body
    is_shown = isinstance(last, ast.Expr)
    exec(compile(ast.Module(statements if is_shown else [*statements, last], []), "cell", "exec"), names)
    value = eval(ast.unparse(last), names) if is_shown else None
    return getattr(value, "_repr_html_", lambda: None)() or repr(value)


def test_the_readmes_example_prints_its_comment(capsys):
    exec(code_of("README.md"), {})
    assert capsys.readouterr().out == code_of("README.md").rpartition("# ")[2]


def test_the_manuals_assertions_hold():
    assert code_of("docs/python.md").count("assert") > 3
    exec(code_of("docs/python.md"), {})


def test_the_notebook_finds_what_is_known_of_burgers_equation():
    names = {}
    cells = json.loads((SOURCE / "docs/example.ipynb").read_text(encoding="utf-8"))["cells"]
    shown = [run_cell("".join(cell["source"]), names) for cell in cells if cell["cell_type"] == "code"]
    assert any("<svg" in output for output in shown)
    t, x, u, u_t, u_x, u_xx = sp.symbols("t x u u_t u_x u_xx")
    assert [generator.sympy for generator in names["algebra"].generators] == [
        {t: 1}, {x: 1}, {x: t, u: 1}, {t: 2 * t, x: x, u: -u}, {t: t**2, x: t * x, u: x - t * u}]
    (density, fluxes), = (law.sympy for law in names["conserved"].laws)
    assert density == u and sp.nsimplify(fluxes[x], rational=True, tolerance=1e-5) == u**2 / 2 - u_x / 10
    assert names["augmented"].shape == (5, 3, 101, 128)
    misfit = names["check"].relations[0].sympy - (u_t + u * u_x - u_xx / 10)
    assert max(map(abs, sp.Poly(misfit, u, u_t, u_x, u_xx).coeffs())) < 1e-3
