"""Pipeline files: what they can say, how they may be saved, and how their faults are reported."""
import json
import subprocess

import jsonschema
import pytest
from program import SOURCE, TEST_PLUGINS, refusal, run, write_json

pytestmark = pytest.mark.sanitize

GREETINGS = str(TEST_PLUGINS / "greetings.so")
SHIPPED = sorted((SOURCE / "pipelines").glob("*.json"))


def greet(name, whom):
    return [{"name": name, "type": "greet", "options": {"name": whom}},
            {"name": f"say-{name}", "type": "say", "inputs": {"greeting": f"{name}.greeting"}}]


def pipeline(folder, stages, name="p.json", **more):
    return write_json(folder / name, {"plugins": [GREETINGS], "stages": stages, **more})


def test_one_check_reports_every_fault(tmp_path):
    file = pipeline(tmp_path, [
        {"name": "read", "type": "read", "options": {"data": "absent.csv"}},
        {"name": "near", "type": "neighbors", "inputs": {"cloud": "read.cloud"}, "options": {"cuont": 3}},
        {"name": "few", "type": "subsample", "inputs": {"cloud": "near.stencils"}, "options": {"points": 1.5}},
        {"name": "noisy", "type": "add_noise", "inputs": {"clod": "read.cluod"}, "options": {"seed": -1}},
        {"name": "near", "type": "neighbours"},
        {"name": "a", "type": "subsample", "inputs": {"cloud": "b.cloud"}, "optoins": {}},
        {"name": "b", "type": "subsample", "inputs": {"cloud": "a.cloud"}},
        {"name": "c", "type": "subsample", "inputs": {"cloud": "raed.cloud"}, "options": {"points": "${n}"}},
    ])
    message = refusal("check", file)
    for fault in ['stage "near": unknown option "cuont"; did you mean "count"?',
                  'stage "few": input "cloud" needs PointCloud, but "near.stencils" gives Stencils',
                  'stage "few": option "points" is "1.5", but must be a whole number',
                  'stage "noisy": option "seed" is "-1", but must be at least 0',
                  'stage "noisy": missing option "level"',
                  'stage "noisy": unknown input "clod"; did you mean "cloud"?',
                  'stage "noisy": missing input "cloud"',
                  '"read" has no output "cluod"; did you mean "cloud"?',
                  'stage "near": duplicate name',
                  'unknown stage type "neighbours"; did you mean "neighbors"?',
                  'stage "a": unknown key "optoins"; did you mean "options"?',
                  'in a cycle of "a", "b"',
                  'there is no stage "raed"; did you mean "read"?',
                  '"${n}" names no parameter']:
        assert fault in message
    assert all(line.startswith(f"{file}: ") for line in message.splitlines())
    assert refusal("run", file) == message


def test_parameters_repeats_includes_and_conditions(tmp_path):
    (tmp_path / "parts").mkdir()
    pipeline(tmp_path, [{"repeat": "${times}", "stages": greet("turn${k}", "${whom} ${k+1}")}], "parts/inner.json",
             parameters={"whom": {"default": "inner", "help": "Whom to greet"}, "times": 2})
    extra = [{**stage, "when": "${loud}"} for stage in greet("extra", "all")]
    file = pipeline(tmp_path, [{"include": "parts/inner.json"}, *extra], parameters={"whom": "outer", "loud": False})
    assert run("run", file).stdout == "hello outer 1\nhello outer 2\n"
    assert run("run", file, "--set", "times=1", "--loud", "--whom", "${k}").stdout == "hello ${k} 1\nhello all\n"
    assert run("run", file, "--set", "turn*.name=you").stdout == "hello you\nhello you\n"
    assert "Whom to greet (default outer)" in run("run", file, "--help").stdout
    assert 'unknown parameter "tmies"; did you mean "times"?' in refusal("run", file, "--set", "tmies=1")
    assert 'no stage "turn7"' in refusal("run", file, "--set", "turn7.name=x")


def test_a_stage_of_an_included_pipeline_can_be_replaced_or_intercepted(tmp_path):
    pipeline(tmp_path, greet("first", "old"), "base.json")
    for change in [{"replaces": "first"}, {"name": "other", "intercepts": "first.greeting"}]:
        file = pipeline(tmp_path, [{"include": "base.json"}, {"type": "greet", "options": {"name": "new"}, **change}])
        assert run("run", file).stdout == "hello new\n"
    file = pipeline(tmp_path, [{"include": "base.json"}, {"type": "greet", "replaces": "frist"}])
    assert 'did you mean "first"?' in refusal("check", file)


PLAIN = json.dumps({"plugins": [GREETINGS], "stages": greet("a", "Zoë, // ]")}, ensure_ascii=False, indent=2)


@pytest.mark.parametrize("saved", [
    PLAIN.encode("utf-8-sig"), PLAIN.encode("utf-16"), PLAIN.encode("utf-16-le"), PLAIN.encode("utf-16-be"),
    PLAIN.encode("cp1252"), ("// note\n" + PLAIN).replace("\n", "\r\n").encode(),
    ("// note\n" + PLAIN).replace("\n", "\r").encode(), PLAIN.replace("  ", "\t").encode(),
    PLAIN.replace('"stages"', '/* a, } */ "stages"').encode(),
    PLAIN.replace("}\n  ]", "}, // last\n  ],").encode(),
], ids=["bom", "utf16", "utf16le", "utf16be", "windows", "crlf", "cr", "tabs", "comment", "trailing-commas"])
def test_ordinary_ways_of_saving(tmp_path, saved):
    (tmp_path / "p.json").write_bytes(saved)
    assert run("run", tmp_path / "p.json").stdout == "hello Zoë, // ]\n"


@pytest.mark.parametrize("text, cause", [
    ("", "the file is empty"),
    ('{\n"stages": [],\n"stages": []}', 'line 3: the key "stages" appears twice'),
    ('{\n"stages": [\n{"type" "x"}]}', "line 3"),
    ('{"stages": [1e999]}', "1e999"),
    ("[]", "expected an object"),
    ("{}", '"stages" is missing'),
    ('{"stages": []}', "it has no stages"),
    ('{"stages": {}}', '"stages" must be of type array'),
    ('{"stages": [3]}', "expected an object"),
    ("[" * 100_000, "nested more than 64 deep"),
    ('{"stages": [{"include": "p.json"}]}', "includes itself"),
    ('{"stages": [{"include": "absent.json"}]}', "absent.json: there is no such file"),
    ('{"stages": [{"repeat": 1e9, "stages": []}]}', "from 0 to 1000"),
    ('{"stages": [{"repeat": 999, "stages": [{"repeat": 999, "as": "j", "stages": []}]}]}', "over the limit"),
], ids=lambda value: value[:24])
def test_faulty_files_are_refused_by_name(tmp_path, text, cause):
    (tmp_path / "p.json").write_text(text)
    message = refusal("check", tmp_path / "p.json")
    assert "p.json" in message and cause in message


@pytest.mark.parametrize("file", SHIPPED, ids=lambda file: file.stem)
def test_shipped_pipelines_check_and_draw(file):
    stages = int(run("check", file.stem).stdout.split()[-2])
    layout = subprocess.run(["dot", "-Tplain"], input=run("graph", file.stem).stdout, capture_output=True, text=True,
                            check=True).stdout
    assert sum(line.startswith("node ") for line in layout.splitlines()) == stages


def without_comments(file):
    return json.loads("".join(line for line in file.read_text().splitlines() if not line.lstrip().startswith("//")))


def test_the_schema_accepts_shipped_pipelines_and_refuses_faults():
    schema = json.loads(run("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for file in [*SHIPPED, *(SOURCE / "pipelines" / "parts").glob("*.json")]:
        validator.validate(without_comments(file))
    assert validator.is_valid({"stages": [{"type": "subsample", "options": {"points": 5}}]})
    for stage in [{"type": "subsampel"}, {"type": "subsample", "options": {"points": 1}},
                  {"type": "subsample", "options": {"points": 5, "pionts": 5}}, {"repeat": -1, "stages": []}]:
        assert not validator.is_valid({"stages": [stage]})
