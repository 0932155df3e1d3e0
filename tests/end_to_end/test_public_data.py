"""The other tests on public data skip themselves quietly, so this one tells CTest when the data are missing."""
import re

import pytest
from program import PUBLIC_DATA, SOURCE


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="no public data: see docs/accuracy.md")
def test_the_folder_holds_the_files_that_the_manual_lists():
    table = (SOURCE / "docs/accuracy.md").read_text(encoding="utf-8").split("## Public data")[1]
    names = [name for cell in re.findall(r"^\|(.*?)\|", table, re.M) for name in re.findall("`(.*?)`", cell)]
    assert names and [name for name in names if not (PUBLIC_DATA / name).exists()] == []
