import doctest
import re
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from layouts.page import OPTIONS
from mcrx_core import RESULTS
from scripts.field_table import table

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def test_the_apis_examples_run():
    outcome = doctest.testfile(str(ROOT / "docs/api.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 10 and outcome.failed == 0


def test_the_table_of_parameters_is_current():
    assert table() in text(ROOT / "docs/model.md")


def test_every_setting_and_result_is_documented():
    manual = "".join(map(text, PAGES))
    names = {*OPTIONS, *RESULTS} - {"pin2", "pin3"}
    assert [name for name in sorted(names) if not re.search(f"[`?&]{name}[`=]", manual)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_pins_satisfy_the_projects_dependencies():
    wanted = tomllib.loads(text(ROOT / "pyproject.toml"))["project"]["dependencies"]
    pins = re.findall(r"^([\w-]+)==(\S+)", text(ROOT / "requirements.txt"), re.MULTILINE)
    for requirement in map(Requirement, wanted):
        versions = [version for name, version in pins if name == requirement.name]
        assert versions and all(version in requirement.specifier for version in versions)
