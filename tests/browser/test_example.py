"""The view that docs/code.md shows, added to a copy of the page as it says."""

import re
import shutil

import pytest

from mcrx_core import Scenario, released
from scripts.drive import ROOT, Dashboard, serve


def edit(path, before, after):
    text = path.read_text(encoding="utf-8")
    assert text.count(before) == 1
    path.write_text(text.replace(before, after), encoding="utf-8")


def test_the_manuals_view_follows_the_sliders(context, tmp_path):
    for folder in ("mcrx_core", "mcrx_server", "layouts", "callbacks", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    manual = (ROOT / "docs/code.md").read_text(encoding="utf-8")
    for name, code in re.findall(r"```python\n# (\S+)\n(.*?)```", manual, re.DOTALL):
        (tmp_path / name).write_text(code, encoding="utf-8")
    view = "from layouts.release import RELEASE\nVIEWS = (RELEASE, "
    edit(tmp_path / "layouts/page.py", "VIEWS = (", view)
    lanes = "from callbacks import release\nPARTS = (release, "
    edit(tmp_path / "callbacks/registry.py", "PARTS = (", lanes)

    with serve(target="mcrx_server.application:server", cwd=tmp_path) as server:
        dashboard = Dashboard(context.new_page(), server.url).open("view=release")
        curve = dashboard.type("k_f", "2").traces("fused")["Fused"]
        assert dashboard.page.is_visible("#fused svg") and dashboard.errors == []
        dashboard.page.close()
    assert curve["y"] == pytest.approx(released(Scenario(k_f=2), curve["x"]).tolist())
