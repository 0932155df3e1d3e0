"""The stages for studies, and the shipped convergence studies."""
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from program import HEAT, SOURCE, result, run, write_json
from score import sine

STUDIES = sorted((SOURCE / "pipelines" / "batches").glob("*.json"))


def saved_points(folder, *stages):
    file = write_json(folder / "p.json", {"stages": [
        {"name": "read", "type": "read", "options": {"data": str(HEAT), "independent": "t,x"}},
        {"name": "save", "type": "save_jets", "inputs": {"cloud": "read"}, "options": {"file": str(folder / "p.npy")}},
        *({"intercepts": "read", "inputs": {"cloud": "read"}, **stage} for stage in stages)]})
    run("run", file)
    return np.load(folder / "p.npy")


@pytest.mark.sanitize
def test_noise_has_its_level_and_spares_the_independent_variables(tmp_path):
    clean = saved_points(tmp_path)
    change = saved_points(tmp_path, {"type": "add_noise", "options": {"level": 0.1}}) - clean
    assert not change[:, :2].any()
    assert change[:, 2].std() / clean[:, 2].std() == pytest.approx(0.1, rel=0.1)


@pytest.mark.sanitize
def test_a_subsample_is_spread_over_the_rows(tmp_path):
    rows = {tuple(row): number for number, row in enumerate(saved_points(tmp_path))}
    kept = [rows[tuple(row)] for row in saved_points(tmp_path, {"type": "subsample", "options": {"points": 300}})]
    assert len(set(kept)) == 300 and kept == sorted(kept)
    assert np.mean(kept) == pytest.approx(len(rows) / 2, rel=0.1)


def test_the_comparison_agrees_with_scipy():
    answer = result("run", "study", "--method", "published", "--domain", "x=-2:1", "--solution", "u=exp(x)",
                    "--truth", "d_x + u*d_u", "--count", 1, "--points", 200)
    assert answer["facts"]["sin_theta"] == pytest.approx(sine(answer, [{"x": "1", "u": "u"}]), rel=1e-4)


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.stem)
def test_each_shipped_study_has_the_right_truth(study, tmp_path):
    points = json.loads(study.read_text())["vary"]["points"][1]
    table = run("batch", study.stem, "--out", tmp_path, "--set", f"points={points}", "--set", "seed=0").stdout
    published, default = map(float, table.splitlines()[2].split("|")[2:4])
    assert default < 1e-5 and default < published


@pytest.mark.sanitize
def test_a_study_gives_the_table_the_slope_and_the_plot(tmp_path):
    table = run("batch", "convergence-exp", "--out", tmp_path, "--set", "method=published").stdout
    cells = {row.split("|")[1].strip(): row.split("|")[2] for row in table.splitlines()}
    assert float(cells["fitted slope"]) == pytest.approx(float(cells["theory"]), abs=0.6)
    assert (tmp_path / "study.md").read_text() == table
    assert "theory, slope -3.00" in "".join(ElementTree.parse(tmp_path / "study.svg").getroot().itertext())
