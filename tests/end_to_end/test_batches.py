"""Batches give the same files however they are shared out, stopped or resumed."""
import csv
import json
import os
import resource
import shutil
import subprocess
import time

import pytest
from program import HEAT, PROGRAM, TEST_PLUGINS, refusal, result, run, write_json
from ranks import mpirun, needs_mpi


def files_in(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def summary(folder):
    with open(folder / "summary.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def heat_batch(folder):
    (folder / "runs").mkdir()
    lines = HEAT.read_text().splitlines(keepends=True)
    for name, rows in [("a", 600), ("b, c", 800)]:
        (folder / "runs" / f"{name}.csv").write_text("".join(lines[:rows]))
    return write_json(folder / "batch.json", {"pipeline": "published", "set": {"independent": "t,x"},
                                              "vary": {"data": ["runs/*.csv"], "degree": [3, 4]}})


def greeting_batch(folder, count, pause=0.0):
    shutil.copy(TEST_PLUGINS / "greetings.so", folder)
    write_json(folder / "hello.json", {"plugins": ["greetings.so"], "stages": [
        {"type": "greet"}, {"type": "say", "inputs": {"greeting": "greet"}}]})
    return write_json(folder / "batch.json", {"pipeline": "hello.json", "set": {"say.pause": pause},
                                              "vary": {"greet.name": {"from": 1, "to": count}}})


@pytest.mark.sanitize
def test_a_run_equals_the_same_run_alone(tmp_path):
    batch = heat_batch(tmp_path)
    listed = run("batch", batch, "--dry-run").stdout.splitlines()
    run("batch", batch, "--out", tmp_path / "out")
    rows = summary(tmp_path / "out")
    assert [row["id"] for row in rows] == [line.split()[0] for line in listed] and len(rows) == 4
    for row in rows:
        stored = json.loads((tmp_path / "out" / "runs" / f"{row['id']}.json").read_text())
        alone = result("discover", tmp_path / row["data"], "--pipeline", "published", "--independent", "t,x",
                       "--degree", row["degree"])
        assert {key: stored[key] for key in alone} == alone
        assert stored["parameters"] == {"independent": "t,x", "data": row["data"], "degree": int(row["degree"])}
        assert (row["status"], row["verdict"]) == ("ok", alone["verdict"])


@pytest.mark.sanitize
def test_one_bad_file_fails_its_runs_alone_and_stays_text(tmp_path):
    batch = heat_batch(tmp_path)
    (tmp_path / "=1+1.csv").write_text("t,x,u\n")
    write_json(batch, {**json.loads(batch.read_text()), "vary": {"data": ["*.csv", "runs/*.csv"]}})
    assert "2 done" in run("batch", "batch.json", "--out", "out", cwd=tmp_path, status=2).stderr
    bad, *good = summary(tmp_path / "out")
    assert (bad["status"], bad["data"]) == ("failed", "'=1+1.csv") and "=1+1.csv" in bad["cause"]
    assert [row["status"] for row in good] == ["ok", "ok"]

    shutil.copy(HEAT, tmp_path / "=1+1.csv")
    assert "1 done, 2 kept" in run("batch", batch, "--out", tmp_path / "out").stderr
    assert not files_in(tmp_path / "out" / "failed")


def test_a_changed_input_is_run_again_and_a_failure_loses_no_result(tmp_path):
    command = ["batch", heat_batch(tmp_path), "--out", tmp_path / "out"]
    run(*command)
    assert "0 done, 4 kept" in run(*command).stderr
    shutil.copy(HEAT, tmp_path / "runs" / "a.csv")
    assert "2 done, 2 kept" in run(*command).stderr
    finished = files_in(tmp_path / "out" / "runs")
    (tmp_path / "runs" / "a.csv").write_text("")
    run(*command, status=2)
    assert files_in(tmp_path / "out" / "runs") == finished


@pytest.mark.parametrize("changed", ["hello.json", "greetings.so"])
def test_a_changed_pipeline_or_plugin_is_run_again(tmp_path, changed):
    command = ["batch", greeting_batch(tmp_path, 3), "--out", tmp_path / "out"]
    run(*command)
    with open(tmp_path / changed, "ab") as file:
        file.write(b" ")
    assert "3 done, 0 kept" in run(*command).stderr


def batch_with(folder, **settings):
    batch = heat_batch(folder)
    return write_json(batch, {**json.loads(batch.read_text()), "set": {"independent": "t,x", **settings}})


@pytest.mark.parametrize("name", ["{run}.json", "{run}.copy.json"])
def test_a_result_that_goes_to_a_file_is_kept_and_summarised(tmp_path, name):
    batch = batch_with(tmp_path, output=name)
    run("batch", batch, "--out", tmp_path / "out")
    assert sorted(row["points"] for row in summary(tmp_path / "out")) == ["599", "599", "799", "799"]
    assert "0 done, 4 kept" in run("batch", batch, "--out", tmp_path / "out").stderr


def test_without_json_each_run_writes_the_format_of_its_name(tmp_path):
    run("batch", batch_with(tmp_path, output="{run}.tex", json=False), "--out", tmp_path / "out")
    texts = [file.read_text() for file in (tmp_path / "out/runs").glob("*.tex")]
    assert len(texts) == 4 and not any(text.startswith("{") for text in texts)


def test_a_deleted_report_is_made_again_in_a_moved_folder(tmp_path):
    batch = batch_with(tmp_path, report="{run}.html")
    run("batch", batch, "--out", tmp_path / "out")
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    report = next(moved.glob("runs/*.html"))
    report.unlink()
    assert "1 done, 3 kept" in run("batch", batch, "--out", moved).stderr and report.exists()


def test_a_killed_batch_resumes_to_the_same_files(tmp_path):
    batch = greeting_batch(tmp_path, 100, pause=0.02)
    run("batch", batch, "--out", tmp_path / "unbroken", "--threads", 8)
    runs = tmp_path / "broken" / "runs"
    with subprocess.Popen([PROGRAM, "batch", batch, "--out", runs.parent, "--threads", "1"]) as process:
        while len(list(runs.glob("*.json"))) < 5 and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    spoilt, *finished = runs.glob("*.json")
    spoilt.write_text('{"output": ')
    (runs / f".jetflow-draft.{os.uname().nodename}.{process.pid}.0").write_text("{")
    resumed = run("batch", batch, "--out", runs.parent, "--threads", 8)
    assert f"{100 - len(finished)} done, {len(finished)} kept" in resumed.stderr
    assert files_in(runs.parent) == files_in(tmp_path / "unbroken")


def test_a_full_disk_leaves_no_half_written_result(tmp_path):
    batch = heat_batch(tmp_path)
    full = run("batch", batch, "--out", tmp_path / "out", status=1,
               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert "cannot write" in full.stderr and not files_in(tmp_path / "out")
    run("batch", batch, "--out", tmp_path / "out")
    run("batch", batch, "--out", tmp_path / "unbroken")
    assert files_in(tmp_path / "out") == files_in(tmp_path / "unbroken")


@pytest.mark.parametrize("parts", [(0, 1, 2), (3, 1, 2)])
def test_shards_give_the_same_files(tmp_path, parts):
    batch = heat_batch(tmp_path)
    run("batch", batch, "--out", tmp_path / "whole")
    for part in parts:
        run("batch", batch, "--out", tmp_path / "shared", "--shard", f"{part}/3")
        assert any(row["status"] == "pending" for row in summary(tmp_path / "shared")) == (part != 2)
    assert files_in(tmp_path / "shared") == files_in(tmp_path / "whole")


@needs_mpi
def test_ranks_with_different_shards_do_them_all(tmp_path):
    command = ["-n", "1", PROGRAM, "batch", greeting_batch(tmp_path, 20), "--out", tmp_path / "out", "--shard"]
    process = mpirun(*command, "0/2", ":", *command, "1/2")
    assert process.returncode == 0, process.stderr
    assert [row["status"] for row in summary(tmp_path / "out")] == ["ok"] * 20


@needs_mpi
def test_mpi_ranks_share_the_runs_and_give_the_same_files(tmp_path):
    batch = greeting_batch(tmp_path, 40, pause=0.05)
    run("batch", batch, "--out", tmp_path / "alone", "--threads", 8)
    process = mpirun("-n", "3", PROGRAM, "batch", batch, "--out", tmp_path / "ranks", "--threads", "1")
    assert process.returncode == 0, process.stderr
    assert process.stderr.count("40 runs: ") == 1 and "40 done" not in process.stderr
    assert files_in(tmp_path / "ranks") == files_in(tmp_path / "alone")


@pytest.mark.sanitize
@pytest.mark.parametrize("change, cause", [
    ({"vray": {}}, 'did you mean "vary"?'),
    ({"vary": {"data": ["absent/*.csv"]}}, 'no file matches "absent/*.csv"'),
    ({"vary": {"data": []}}, "no values"),
    ({"vary": {"data": ["a.csv"], "degre": [3]}}, 'did you mean "degree"?'),
    ({"vary": {"independent": ["t"]}}, "both set and varied"),
    ({"vary": {"degree": {"from": 1, "to": 1.5}}}, "whole numbers"),
    ({"study": {"x": "degre", "y": "points"}}, 'did you mean "degree"?'),
    ({"set": {"independent": "t,x", "report": "all.html"}}, 'several runs would write over "all.html"'),
    ({"vary": {"data": ["runs/*.csv"], "output": ["a.json", "b.json"]}}, 'give "output" as "{run}.json"'),
    ({"set": {"independent": "t,x", "output": "{run}.tex"}}, 'set "json" to false'),
    ({"pipeline": "publishd"}, 'did you mean "published"?'),
])
def test_a_faulty_batch_is_refused_before_any_run(tmp_path, change, cause):
    batch = heat_batch(tmp_path)
    write_json(batch, {**json.loads(batch.read_text()), **change})
    message = refusal("batch", batch, "--out", tmp_path / "out")
    assert "batch.json" in message and cause in message and not (tmp_path / "out").exists()
