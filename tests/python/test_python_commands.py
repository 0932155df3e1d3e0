"""Each function gives what its command gives, takes its flags as keywords, and reports faults in Python's words."""
import inspect
import json
import re
import sys
import warnings
from pathlib import Path

import jetflow
import numpy as np
import pytest
from program import HEAT, PERCOLATION, TEST_PLUGINS, call, result, run
from samples import ENVIRONMENT, SCALING, heat_columns, heat_field, heat_grid

pytestmark = pytest.mark.filterwarnings("ignore::jetflow.AnalysisWarning")

CALLS = [
    ("discover", HEAT, {"independent": ["t", "x"]}),
    ("discover", HEAT, {"independent": "t,x", "of": "equation", "ansatz_degree": 2, "all": True}),
    ("discover", HEAT, {"independent": ["t", "x"], "pipeline": "published", "order": 0, "count": 1, "threads": 1}),
    ("discover", HEAT, {"independent": ["t", "x"], "where": "t>1.2", "tolerance": 1e-6}),
    ("equation", "u_t + u*u_x = u_xx", {"independent": ["t", "x"], "ansatz_degree": 2}),
    ("equation", "u_t = (u^m*u_x)_x", {}),
    ("collapse", PERCOLATION, {"independent": ["L", "p"], "errors": "dP"}),
    ("verify", HEAT, {"independent": ["t", "x"], "generator": ["2*t*d_t + x*d_x - u*d_u", "d_x"]}),
    ("equation", "u_t + u*u_x + u_xxx", {"ansatz_order": 3}),
    ("conserve", HEAT, {"independent": ["t", "x"]}),
    ("conserve", None, {"equation": "u_t + u*u_x + u_xxx"}),
    ("reduce", "u_t = u_xx", {"generator": "2*t*d_t + x*d_x - u*d_u"}),
]


def flags(keywords):
    def words(value):
        return [] if value is True else [",".join(value) if isinstance(value, list) else value]

    return [word for name, value in keywords.items() for word in ["--" + name.replace("_", "-"), *words(value)]]


def flags_in_help(command, *options):
    return set(re.findall(r"^  --([\w-]+)", run(command, *options, "--help").stdout, re.M)) - {"timings"}


@pytest.mark.parametrize("command, subject, keywords", CALLS)
def test_a_function_gives_the_json_of_its_command(command, subject, keywords):
    found = getattr(jetflow, command)(subject, **keywords)
    printed = run(command, *filter(None, [subject]), *flags(keywords), "--json").stdout
    assert found.to_json() == printed
    assert found.to_dict() == json.loads(printed)
    assert list(found.warnings) == json.loads(printed)["warnings"]


def test_transform_gives_the_table_of_its_command():
    keywords = {"independent": ["t", "x"], "generator": ["2*t*d_x - x*u*d_u", "d_t"], "amount": ["0", "0.3"]}
    header, *rows = run("transform", HEAT, *flags(keywords)).stdout.splitlines()
    table = jetflow.transform(HEAT, **keywords)
    assert list(table) == header.split(",") == ["t", "x", "u", "run"]
    assert np.array_equal(np.column_stack(list(table.values())), np.loadtxt(rows, delimiter=","))


def test_transform_takes_a_result_and_its_generators():
    found = jetflow.equation("u_t = u_xx", ansatz_degree=2)
    found.save("algebra.json")
    run("transform", HEAT, "--independent", "t,x", "--result", "algebra.json", "--generator", "X5", "--amount", 0.1,
        "--output", "moved.npy")
    for choice in [{"result": found, "generator": "X5"}, {"generator": found.generators[4]}]:
        table = jetflow.transform(HEAT, independent="t,x", amount=0.1, **choice)
        assert np.allclose(np.column_stack(list(table.values())), np.load("moved.npy"), rtol=1e-13, atol=0)


def test_inspect_suggests_a_call_that_works():
    data = heat_grid()
    suggestion = str(jetflow.inspect(data)).splitlines()[-1].strip()
    assert eval(suggestion).generators[0].text == SCALING
    assert "30×40 (t, x)" in str(jetflow.inspect(heat_field()))
    assert json.loads(jetflow.inspect(HEAT, json=True).printed) == result("inspect", HEAT)


def test_every_command_on_a_pipeline_is_a_function_with_its_flags():
    commands = re.findall(r"^  (\w+)  ", run("--help").stdout, re.M)
    for command in commands[:commands.index("run")]:
        function = getattr(jetflow, command)
        expected = flags_in_help(command)
        if "of" in expected:
            expected |= flags_in_help(command, "--of", "equation")
        assert {flag.replace("-", "_") for flag in expected} <= set(inspect.signature(function).parameters), command
        assert not re.search(r" --\w", function.__doc__)
    assert "ansatz_degree: Polynomial degree" in jetflow.equation.__doc__


def test_files_are_written_as_by_the_command(capfd):
    found = jetflow.discover(HEAT, independent="t,x", output=Path("found.tex"), report="page.html")
    assert Path("found.tex").read_text() == run("discover", HEAT, "--independent", "t,x", "--format", "latex").stdout
    assert "jetflow.discover(" in Path("page.html").read_text()
    assert str(found) == run("discover", HEAT, "--independent", "t,x").stdout.rstrip("\n")
    assert found.verdict == "clear"
    assert sorted(path.name for path in Path().iterdir()) == ["found.tex", "page.html"]
    assert capfd.readouterr() == ("", "")


def test_run_takes_a_name_a_file_or_a_dict():
    pipeline = {"parameters": {"my_count": 1}, "stages": [{"include": "published"}]}
    Path("mine.json").write_text(json.dumps(pipeline))
    expected = result("run", "published", "--data", HEAT, "--independent", "t,x", "--order", 0)
    for form in ["published", Path("mine.json"), pipeline, {"stages": [{"include": "mine.json"}]}]:
        own = {} if form == "published" else {"my_count": 2}
        assert jetflow.run(form, HEAT, independent="t,x", order=0, **own).to_dict() == expected


def test_a_pipeline_needs_no_parameters_for_its_output():
    stages = [{"type": "read", "options": {"data": "${data}", "independent": "t,x"}},
              {"type": "transform", "inputs": {"cloud": "read"}, "options": {"generator": "d_x", "amount": 2}}]
    table = jetflow.run({"parameters": {"data": None}, "stages": stages}, heat_columns())
    assert np.allclose(table["x"], heat_columns()["x"] + 2)


def test_set_reaches_the_options_of_stages():
    found = jetflow.discover(HEAT, independent="t,x", set={"ansatz.degree": 2})
    assert found.to_dict() == result("discover", HEAT, "--independent", "t,x", "--set", "ansatz.degree=2")


def test_plugins_add_stages():
    plugin = TEST_PLUGINS / "greetings.so"
    stages = [{"type": "greet", "options": {"name": "${name}"}},
              {"type": "say", "inputs": {"greeting": "greet"}, "options": {"then": "${then}"}}]
    pipeline = {"parameters": {"name": None, "then": None}, "stages": stages}
    assert str(jetflow.run(pipeline, plugin=plugin, name="you")) == "hello you"
    assert jetflow.run({**pipeline, "plugins": [plugin]}).printed == "hello world\n"
    with pytest.raises(RuntimeError, match='stage "say": told to throw'):
        jetflow.run(pipeline, plugin=[plugin], then="throw")
    with pytest.raises(jetflow.UserError, match='^<pipeline>: stage "greet": unknown stage type'):
        jetflow.run(pipeline)


@pytest.mark.parametrize("keywords, message", [
    ({}, r"^<data>: say which of .* as in independent='t,x'"),
    ({"independent": ["t", "y"]}, r'^<data>: no array is called "y"'),
    ({"independent": "t,x", "ansatz_degree": -1}, r'^`ansatz_degree` is "-1", but must be'),
    ({"independent": "t,x", "of": "equations"}, r"^`of` is .*did you mean"),
    ({"independent": "t,x", "time": "s"}, r"time='s' is not among"),
    ({"independent": "t,x", "ansatz_degre": 2}, r"unexpected keyword `ansatz_degre`; did you mean `ansatz_degree`"),
    ({"independent": "t,x", "order": object()}, r"`order` cannot take a value of type object"),
    ({"independent": "t,x", "threads": 0}, r"`threads` is 0"),
    ({"independent": "t,x", "output": "absent/found.json"}, r"^absent/found.json: cannot write[^\n]*$"),
    ({"independent": "t,x", "pipeline": "publishd"}, r"no such file or shipped pipeline"),
    ({"independent": "t,x", "plugin": "absent.so"}, r"absent.so: cannot load the plugin"),
])
def test_a_fault_is_a_user_error_that_names_keywords(keywords, message):
    with pytest.raises(jetflow.UserError, match=message) as caught:
        jetflow.discover(heat_grid(), **keywords)
    assert isinstance(caught.value, ValueError)
    assert "--" not in str(caught.value)


def test_a_missing_file_with_a_name_that_is_not_utf8_is_a_user_error():
    with pytest.raises(jetflow.UserError, match="No such file"):
        jetflow.discover(b"\xff.csv", independent="t,x")


def test_the_users_own_text_is_not_reworded():
    with pytest.raises(jetflow.UserError, match="u_t --u_x"):
        jetflow.equation("u_t --u_x +")


def test_warnings_point_at_the_call():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        jetflow.equation("u_t = k*u_xx")
    warning, = caught
    assert (warning.category, warning.filename) == (jetflow.AnalysisWarning, __file__)
    assert str(warning.message) == "k is read as a constant; constants='k' says so"


def test_the_package_starts_the_program():
    assert call(sys.executable, "-m", "jetflow", "--version", env=ENVIRONMENT) == f"jetflow {jetflow.__version__}\n"
