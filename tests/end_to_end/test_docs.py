"""The manual's commands run, its listings are the real files, and its links lead somewhere."""
import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from program import HEAT, PERCOLATION, SOURCE, call

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
def test_commands_run(page, prefix, tmp_path):
    shutil.copytree(HEAT.parent, tmp_path, dirs_exist_ok=True)
    environment = {**os.environ, "PATH": f"{prefix}/bin:{Path(sys.executable).parent}:{os.environ['PATH']}",
                   "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                   "OMPI_MCA_rmaps_base_oversubscribe": "1"}
    script = "".join(dict.fromkeys(blocks(page, "sh")))
    call("bash", "-euxo", "pipefail", "-c", script, cwd=tmp_path, env=environment)


def test_each_stage_has_an_example_that_runs():
    sections = (SOURCE / "docs/stages.md").read_text(encoding="utf-8").split("\n## ")[1:]
    assert sections and [section.split()[0] for section in sections if "```sh" not in section] == []


def test_the_readme_shows_the_real_output(prefix):
    def without_figures(text):
        return re.sub(r"\b\d[\d.]*(e-?\d+)?\b", "#", text).split()

    printed = call(prefix / "bin/jetflow", "discover", HEAT, "--independent", "t,x")
    assert without_figures(blocks(PAGES[0], "text")[0]) == without_figures(printed)
    printed = call(prefix / "bin/jetflow", "collapse", PERCOLATION, "--independent", "L,p", "--errors", "dP")
    assert blocks(SOURCE / "docs/collapse.md", "text")[0] == printed
    assert set(blocks(PAGES[0], "text")[1].splitlines()) <= set(printed.splitlines())


@each_page
def test_listings_are_files_that_the_tests_build(page):
    built = [*SOURCE.glob("plugins/*/*.cpp"), SOURCE / "tests/library_use/main.cpp"]
    sources = [file.read_text(encoding="utf-8") for file in built]
    for listing in blocks(page, "cpp"):
        assert any(listing in source for source in sources)


@each_page
def test_links_lead_to_files(page):
    for target in re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
