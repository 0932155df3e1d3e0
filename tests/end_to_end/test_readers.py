"""A file format that a plugin adds serves every command."""
import gzip
import json
import zipfile

import numpy as np
import pytest
from program import TEST_PLUGINS, refusal, result, run, write_json
from score import sine

ARFF = ["--plugin", TEST_PLUGINS / "arff.so"]
WAVES = ["--plugin", TEST_PLUGINS / "readers.so"]
HEADER = "@RELATION growth\n% a comment\n@attribute x real\n@attribute 'u' NUMERIC\n@attribute kind {a, 'b c'}\n@data\n"
GROWTH = [{"x": "1", "u": "u"}]


@pytest.fixture
def growth(tmp_path):
    """u = exp(x) where x < 1, and something else beyond."""
    rows = [f"{x:.17g}, {np.exp(x) if x < 1 else np.sin(x * x):.17g},'b c'\n" for x in np.linspace(-2, 3, 500)]
    (tmp_path / "growth.arff").write_text(HEADER + "".join(rows) + "0.5,?,a % missing\n")
    return tmp_path / "growth.arff"


@pytest.mark.sanitize
def test_discover_with_where(growth):
    answer = result("discover", growth, *ARFF, "--independent", "x", "--where", "x<1")
    assert answer["points"] == 300 and sine(answer, GROWTH) < 1e-8


def test_inspect_lists_the_columns(growth):
    listing = run("inspect", growth, *ARFF).stdout
    assert "arff file" in listing and "kind" in listing and "--independent x" in listing
    assert "arff.so" in run("stages", *ARFF).stdout


def test_packed_and_piped_files_reach_the_reader(growth, tmp_path):
    flags = [*ARFF, "--independent", "x", "--where", "x<1"]
    expected = result("discover", growth, *flags)["generators"]
    text = growth.read_text()
    (tmp_path / "a.arff.gz").write_bytes(gzip.compress(f"% told by its name\n{text}".encode()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.arff", "\ufeff" + text.replace("\n", "\r\n"))
    for name in "a.arff.gz", "a.zip":
        assert result("discover", tmp_path / name, *flags)["generators"] == expected
    assert result("discover", "-", *flags, input=text)["generators"] == expected


def test_labels_tell_solutions_apart(tmp_path):
    rows = [f"{x:.17g},{c * np.exp(x):.17g},'run {c}'\n"
            for c in np.linspace(1, 2, 40) for x in np.linspace(0, 1, 50)]
    (tmp_path / "runs.arff").write_text(HEADER + "".join(rows))
    answer = result("discover", tmp_path / "runs.arff", *ARFF, "--independent", "x", "--by", "kind")
    assert sine(answer, [{"x": "1"}, {"u": "u"}]) < 1e-6


def test_a_batch_runs_again_when_the_reader_has_changed(growth, tmp_path):
    batch = write_json(tmp_path / "batch.json",
                       {"set": {"independent": "x", "where": "x<1"}, "vary": {"data": ["*.arff"]}})
    stored = []
    for padding in b"", b"", b"changed":
        (tmp_path / "arff.so").write_bytes(ARFF[1].read_bytes() + padding)
        run("batch", batch, "--out", tmp_path / "out", "--plugin", tmp_path / "arff.so")
        file, = (tmp_path / "out/runs").iterdir()
        stored.append(json.loads(file.read_text()))
    assert sine(stored[0], GROWTH) < 1e-8
    assert stored[0]["fingerprint"] == stored[1]["fingerprint"] != stored[2]["fingerprint"]


@pytest.mark.sanitize
@pytest.mark.parametrize("row, cause", [("1,2", "2 values for 3 attributes"), ("1,2x,a", '"2x" is not a number'),
                                        ("1,,a", '"" is not a number'), ("1,2,'a", "a quote is not closed"),
                                        ("{0 1}", "sparse rows are not supported")])
def test_a_fault_names_file_line_and_plugin(tmp_path, row, cause):
    (tmp_path / "bad.arff").write_text(HEADER + row)
    message = refusal("inspect", tmp_path / "bad.arff", *ARFF)
    assert "bad.arff" in message and f"line 7: {cause}" in message and "arff.so" in message


@pytest.mark.sanitize
def test_a_reader_can_give_arrays_and_warnings(tmp_path):
    (tmp_path / "field").write_text("waves warn")
    answer = result("discover", tmp_path / "field", *WAVES, "--independent", "t,x")
    assert sine(answer, [{"t": "1", "x": "2", "u": "u"}]) < 1e-6
    assert any("told to warn" in warning for warning in answer["warnings"])


@pytest.mark.sanitize
@pytest.mark.parametrize("word, status, cause", [("throw", 1, "told to throw"), ("shape", 2, "2×2, but 3 values"),
                                                 ("ragged", 2, "has 2 rows"), ("nothing", 2, "no columns or arrays")])
def test_a_faulty_reader_is_named(tmp_path, word, status, cause):
    (tmp_path / "field").write_text(f"waves {word}")
    message = run("inspect", tmp_path / "field", *WAVES, status=status).stderr
    assert "readers.so" in message and cause in message


def test_two_readers_of_one_file_are_refused(tmp_path):
    (tmp_path / "field.arff").write_text("waves")
    message = refusal("inspect", tmp_path / "field.arff", *WAVES, *ARFF)
    assert "readers.so" in message and "arff.so" in message
