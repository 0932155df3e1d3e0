"""The HTML report, as a browser sees it."""
import hashlib
import os
import re
import shlex
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest
from cases import CASES, write
from program import HEAT, run


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.elements = "", []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def flows(self):
        return [attributes["d"] for _, attributes in self.elements if attributes.get("class") == "flow"]


def report(folder, *arguments):
    run(*arguments, "--report", folder / "report.html")
    return Page((folder / "report.html").read_text(encoding="utf-8"))


def in_browser(folder):
    browser = shutil.which("chromium") or pytest.skip("no Chromium")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", f"--user-data-dir={folder}/profile", "--dump-dom"]
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    return Page(subprocess.run([browser, *flags, *as_root, (folder / "report.html").as_uri()], capture_output=True,
                               encoding="utf-8", check=True, timeout=300).stdout)


@pytest.mark.sanitize
@pytest.mark.parametrize("pipeline", ["default", "published"])
def test_the_page_holds_the_answer_and_how_to_reproduce_it(tmp_path, pipeline):
    arguments = ["discover", str(HEAT), "--independent", "t,x", "--pipeline", pipeline]
    page = report(tmp_path, *arguments)
    for part in ["X1 = 2t ∂t + x ∂x − u ∂u", "singular value", "Where invariance fails", "The pipeline", "nullspace",
                 shlex.join(["jetflow", *arguments]), run("--version").stdout.strip(),
                 hashlib.sha256(HEAT.read_bytes()).hexdigest()]:
        assert part in page.text
    assert ("error floor" in page.text.split("How far each")[0]) == (pipeline == "default")


@pytest.mark.sanitize
def test_an_algebra_has_a_flow_for_each_generator_and_its_brackets(tmp_path):
    page = report(tmp_path, "equation", "u_t + u*u_x + u_xxx", "--independent", "t,x", "--dependent", "u")
    assert len(page.flows()) == 4 and all(page.flows())
    assert "Lie brackets" in page.text and "close under the bracket" in page.text
    # Time runs across the first picture, so the arrows of ∂t are level and point to the right.
    shafts = [np.array(re.findall(r"[\d.]+", stroke), float).reshape(-1, 2)
              for stroke in page.flows()[0].split("M") if "L" in stroke]
    assert all(np.ptp(shaft[:, 1]) == 0 and (np.diff(shaft[:, 0]) > 0).all() for shaft in shafts)


def test_names_stay_text_in_a_browser_and_nothing_is_fetched(tmp_path):
    name = "<img>&lt;"
    data = tmp_path / "<script>a&b\"'.csv"
    shutil.copy(HEAT, data)
    report(tmp_path, "discover", data, "--independent", "t,x", "--dependent", f"{name}=u")
    page = in_browser(tmp_path)
    assert data.name in page.text and "∂" + name in page.text
    assert sum(tag == "svg" for tag, _ in page.elements) == 4
    for tag, attributes in page.elements:
        assert tag not in ("script", "img", "link", "iframe") and not {"src", "href", "onerror"} & set(attributes)


def test_the_page_stays_small_for_much_data_without_symmetry(tmp_path):
    random = np.random.default_rng(0)
    flags = write(CASES["no-symmetry"](1_000_000, random), tmp_path / "data.npy", 0, random)
    page = report(tmp_path, "discover", tmp_path / "data.npy", *flags)
    assert "No field of the ansatz is a symmetry" in page.text and "even the best field fails" in page.text
    assert (tmp_path / "report.html").stat().st_size < 200_000
