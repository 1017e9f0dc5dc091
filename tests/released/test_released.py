"""What users stored with a release must open whole, and give what it gave then.

Each release has a folder. Never edit one: add another.
"""

import json
from pathlib import Path

import pytest

from callbacks.lanes import Settings
from layouts.page import OPTIONS
from mcrx_core import FIELDS, Scenario, capacitance, channel, from_json, key_figures, read_patches

RELEASES = {
    path.parent: json.loads(path.read_text())
    for path in Path(__file__).parent.glob("*/expected.json")
}


def stored(kind):
    return [
        (folder, key, value)
        for folder, release in sorted(RELEASES.items())
        for key, value in release[kind].items()
    ]


def assert_gives(s, expected):
    found = capacitance(s), channel(s, "MTAR").absorbed_limit, key_figures(s, "MTAR")["best_ber"]
    # The exact solver promises 0.1 %, and may be refined within that.
    assert found == pytest.approx(expected, rel=1e-3 if s.solver == "exact" else 1e-7, abs=0)


def test_defaults_have_not_drifted():
    fields = {**FIELDS, **OPTIONS}
    assert RELEASES
    for _, name, text in stored("defaults"):
        assert fields[name].text(fields[name].default) == text


@pytest.mark.parametrize(("folder", "link", "expected"), stored("links"))
def test_a_link_opens(folder, link, expected):
    settings = Settings(link)
    assert settings.problems == settings.unknown == []
    for s, values in zip([settings.scenario, *settings.pins.values()], expected, strict=True):
        assert_gives(s, values)


@pytest.mark.parametrize(("folder", "name", "expected"), stored("files"))
def test_a_file_opens(folder, name, expected):
    path = folder / name
    if path.suffix == ".json":
        assert_gives(from_json(path.read_bytes()), expected)
    else:
        assert_gives(Scenario(custom_patches=read_patches(path)), expected)
