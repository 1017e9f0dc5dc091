"""Links as mail and chat programs hand them on."""

import html
from urllib.parse import quote, urljoin, urlsplit

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import app
from callbacks.lanes import Settings
from layouts.learn.lessons import LESSONS
from layouts.page import OPTIONS
from mcrx_core import FIELDS, Scenario, from_query
from mcrx_core.scenario.links import PAGE_OPTIONS, mend_query

LINKS = [
    "N_p=13&coverage=0.1",
    "N_p=13&view=sweep",
    "N_p=13&pin1=%3F",
    "k_d=2&pin1=%3FN_p%3D3%26coverage%3D0.1",
    "k_d=2&custom_patches=1,0,0.01;2,0,0.02;",
    "family=k_d&family_values=1,2.5",
    "family=distribution&family_values=even,random",
    "k_d=2&models=PTAR,MTAR",
    *(lesson.start for lesson in LESSONS.values()),
]


def damaged(query):
    yield from (html.escape(query), html.escape(html.escape(query)))
    for entity in ("&amp%3B", "&%2338;", "&%23038%3B", "&amp;%23x26;"):
        yield query.replace("&", entity)
    for tail in (".", "),", "%E2%80%9D", ".%22", "%3E", "!", "?", ";", "**", "%E3%80%82"):
        yield query + tail
    for tail in ("&fbclid=IwAR-1_x", "?utm_source=a&utm_medium=b", ").&gclid=1", "&amp;mc_eid=1."):
        yield query + tail
    yield f"utm_source=mail&{query}"


def meaning(query):
    read = Settings(query)
    options = read.options | {"family_values": read.options["family_values"].rstrip(";")}
    return read.scenario, options, read.problems, read.unknown


@pytest.mark.parametrize("query", LINKS)
def test_a_damaged_link_opens_as_it_was_meant(query):
    assert mend_query(query, OPTIONS) == query
    for received in damaged(query):
        assert meaning(mend_query(received, OPTIONS)) == meaning(query), received
        assert from_query(f"https://example.org/?{received}") == Settings(query).scenario


@pytest.mark.parametrize(
    "query",
    [
        *("message=Hi!", "message=a%26amp;b", "message=utm_source%3D1", "kd=1.", "k_d=1,000."),
        *("coverage=0.1...", "N_p=1...", "coverage=0.1%E2%80%A6", "coverage=0.1.&N_p=3"),
        "custom_patches=1,0,0.01;2,0,0.0.",
    ],
)
def test_what_is_valid_or_ambiguous_is_left_alone(query):
    assert mend_query(query, OPTIONS) == query


@pytest.mark.parametrize(
    "address",
    [
        " <https://example.org/a/b/?view=sweep&N_p=13&coverage=0.1#top>\n",
        "(localhost:8050/?N_p=13&#38;pin1=%3Fk_d%3D2&#038;coverage=0.1).",
        "[this](https://example.org/?N_p=13&cover\r\nage=0.1)",
        "“?N_p=13&coverage=0.1”",
        "pin1=?k_d=2&N_p=13&coverage=0.1",
    ],
)
def test_python_reads_a_whole_copied_address(address):
    assert from_query(address) == Scenario(N_p=13, coverage=0.1)


def test_python_takes_a_bare_address_and_refuses_a_misspelt_key():
    assert from_query("https://example.org/mcrx/") == Scenario()
    with pytest.raises(ValueError, match="Did you mean coverage"):
        from_query("https://example.org/?view=sweep&coverge=0.1")


def test_the_core_knows_every_option_of_the_page_and_takes_none_for_a_tracker():
    assert OPTIONS.keys() <= PAGE_OPTIONS and PAGE_OPTIONS.isdisjoint(FIELDS)
    query = "&".join(f"{name}=1" for name in [*FIELDS, *PAGE_OPTIONS])
    assert mend_query(query) == query


@pytest.fixture(scope="module")
def guarded():
    return app.create_app("lab/mcrx", "secret").server.test_client()


def landing(client, address):
    """Where a browser ends up, within a few redirects."""
    for _ in range(4):
        parts = urlsplit(address)
        response = client.get(f"{parts.path}?{parts.query}", auth=("anyone", "secret"))
        if response.status_code == 200:
            return address
        assert response.status_code == 302 and response.location.startswith("?")
        address = urljoin(address, response.location)
    raise AssertionError(f"Still redirected at {address}")


@pytest.mark.parametrize("path", ["/lab/mcrx/", "/lab/mcrx", "/"])
def test_the_server_redirects_to_the_mended_link_behind_its_password(guarded, path):
    address = f"{path}?N_p=13&amp;coverage=0.1."
    assert landing(guarded, address) == f"{path}?N_p=13&coverage=0.1"
    assert landing(guarded, f"{path}?fbclid=1") == f"{path}?&"
    assert guarded.get(address).status_code == 401


PIECES = ["&", "amp;", "?", "=", "k_d=", "1", ".", ")", "%", "%23", "38;", "utm_x", "”", "//", "+"]


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES)).map("".join))
def test_no_query_redirects_elsewhere_or_for_ever(guarded, query):
    assert landing(guarded, f"/lab/mcrx/?{quote(query, safe='&;?=%/+)')}").startswith("/lab/mcrx/?")
