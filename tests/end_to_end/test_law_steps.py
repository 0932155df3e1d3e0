"""Each step of the of-equation pipeline, replaced from a plugin. The data obey u_t = -u²."""
import numpy as np
import pytest
from program import edited_pipeline, refusal, result

SHIFT, SCALING = "∂t", "t ∂t − u ∂u"


@pytest.fixture
def command(tmp_path):
    def arguments(*steps, noise=0):
        times = np.linspace(0, 4, 2000)
        values = 1 / (1 + times) + noise * np.random.default_rng(0).standard_normal(times.size)
        np.savetxt(tmp_path / "decay.csv", np.column_stack([times, values]), delimiter=",", header="t,u", comments="")
        edits = [{"replaces": step, "type": f"own_{step}"} for step in steps]
        return ["run", edited_pipeline(tmp_path, "law_steps", *edits, base="of-equation"),
                "--data", tmp_path / "decay.csv", "--independent", "t"]
    return arguments


def answer(found):
    return found["verdict"], [generator["text"] for generator in found["generators"]]


def law(found):
    return {term["function"]: term["coefficient"] for term in found["relations"][0]["terms"]}


@pytest.mark.parametrize("steps, expected", [
    ((), ("clear", [SHIFT, SCALING])),
    (("relations",), ("clear", [SHIFT, "2t ∂t − u ∂u"])),
    (("normals",), ("ambiguous", [])),
    (("ansatz",), ("clear", [SHIFT])),
    (("assemble",), ("ambiguous", [])),
    (("algebras",), ("clear", [SHIFT])),
    (("nullspace",), ("clear", [SHIFT])),
    (("explain",), ("none", [])),
])
def test_a_replaced_step_decides_the_answer(command, steps, expected):
    assert answer(result(*command(*steps))) == expected


def test_replaced_jets_are_what_the_law_is_fitted_to(command):
    assert law(result(*command("jets"))) == pytest.approx({"u_t": 1, "u^2": 0.5})


def test_a_replaced_dictionary_gives_the_terms(command):
    assert list(law(result(*command("dictionary"))).values()) == pytest.approx([1, 0.25])


def test_replaced_windows_set_how_much_the_law_rests_on(command):
    usual, few = (result(*command(*steps, noise=1e-5))["resolution"] for steps in ((), ("windows",)))
    assert few > 2 * usual


def test_only_what_the_rivals_share_is_certain(command):
    found = result(*command("rivals"))
    assert answer(found) == ("ambiguous", [SHIFT, SCALING])
    assert [generator["certain"] for generator in found["generators"]] == [True, False]


def test_replaced_variables_are_where_the_ansatz_must_be_defined(command):
    flags = ["--ansatz-functions", "1,log(u)"]
    assert answer(result(*command(), *flags)) == ("clear", [SHIFT])
    assert "undefined" in refusal(*command("variables"), *flags)
