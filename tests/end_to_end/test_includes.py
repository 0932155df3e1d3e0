"""The check that includes run one way can fail."""
import pytest
from program import SOURCE, call


@pytest.mark.parametrize("file, target, spelling, allowed", [
    ("stages/output/report/a.cpp", "stages/core/jets/b.hpp", '"core/jets/b.hpp"', True),
    ("stages/core/jets/a.cpp", "stages/data/rows/b.hpp", '"data/rows/b.hpp"', False),
    ("stages/core/jets/a.cpp", "stages/data/rows/b.hpp", '"../../data/rows/b.hpp"', False),
    ("stages/data/rows/a.cpp", "framework/pipeline/b.hpp", '"pipeline/b.hpp"', False),
    ("stages/include/jetflow/a.hpp", "framework/support/b.hpp", '"support/b.hpp"', False),
    ("framework/cli/a.cpp", "stages/include/jetflow/b.hpp", '"jetflow/b.hpp"', False),
    ("framework/support/a.cpp", "framework/batch/b.hpp", '"batch/b.hpp"', False),
    ("plugins/mine/a.cpp", "stages/include/jetflow/b.hpp", "<jetflow/b.hpp>", True),
    ("tests/plugins/a.cpp", "stages/core/jets/b.hpp", "<core/jets/b.hpp>", False)])
def test_an_include(tmp_path, file, target, spelling, allowed):
    for name, text in (file, f"#include <vector>\n#include {spelling}\n"), (target, ""):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    message = call(SOURCE / "tools/check-includes", tmp_path, status=0 if allowed else 1)
    assert message == "" if allowed else message.startswith(f"{file}:2: ") and target in message
