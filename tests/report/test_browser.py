"""The reports in headless Chromium."""

import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest

from cvartheory.claims.catalogue import paper_claims
from cvartheory.report.typesetting import mathml

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
COMMITTED = Path(__file__).parents[2] / "reports"
OVERFLOWING = """[...document.querySelectorAll("html, table, .statement, pre, figure")]
    .filter(e => e.scrollWidth > e.clientWidth + 1 || e.getBoundingClientRect().right > innerWidth + 1)
    .map(e => e.textContent.slice(0, 80))"""

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed, or not on the PATH")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=CHROMIUM) as chromium:
        yield chromium


@pytest.fixture
def page(browser):
    with browser.new_context(offline=True) as context:
        yield context.new_page()


@pytest.mark.parametrize("name", ["paper", "tables", "claims", "table"])
def test_a_report_is_whole_offline_and_fits_every_page(page, reports, name):
    index = (COMMITTED if name in ("paper", "tables") else reports) / name / "index.html"
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(index.as_uri())
    assert [url for url in fetched if not url.startswith("data:")] == [index.as_uri()]
    assert page.evaluate("document.images.length && [...document.images].every(i => i.naturalWidth && i.alt)")

    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(e => e.id)")
    assert len(ids) == len(set(ids))
    for link in map(urlparse, page.evaluate("[...document.links].map(a => a.href)")):
        assert link.scheme == "file" and Path(unquote(link.path)).is_file() and link.fragment in ("", *ids)

    for media, width in (("screen", 1280), ("screen", 768), ("screen", 360), ("print", 700)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(OVERFLOWING) == [], (media, width)


def test_every_statement_is_typeset(page):
    claims = paper_claims().values()
    page.set_content("".join(f"<p>{mathml(claim.statement)}</p>" for claim in claims))
    assert page.locator("p:has(math)").count() == len(claims) and "\\" not in page.inner_text("body")
    stacked = "f => f.children[0].getBoundingClientRect().bottom <= f.children[1].getBoundingClientRect().top"
    assert page.locator("mfrac").count() > 20
    assert page.evaluate(f"[...document.querySelectorAll('mfrac')].every({stacked})")


@pytest.mark.parametrize("name", ["claims", "table"])
def test_users_text_stays_text(page, reports, hostile, name):
    page.goto((reports / name / "index.html").as_uri())
    assert page.locator("script, i, b, [onerror], math [href]").count() == 0
    assert set(hostile) <= set(page.locator("td").all_text_contents())
