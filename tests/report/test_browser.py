"""The HTML in headless Chromium."""

import shutil

import pytest

from railcap_core.report.documents.section import section_document
from railcap_core.report.formats.document import render_document
from railcap_core.report.words.locale import Locale
from tests.report.lines import forecast, heavier, line, statistics
from tests.support import lacking, optional_module

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
NAMES = ["<script>alert(1)</script>", "Ташкент-Товарный-Сортировочный", "<img src=x>", "D"]


@pytest.fixture(scope="module")
def browser():
    playwright = optional_module("playwright.sync_api")
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        lacking("chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    view = line(
        NAMES, freight_stats=statistics(7.3), forecasts=[forecast(2030, 20)], **heavier(big=3000.0)
    )
    path = tmp_path_factory.mktemp("browser") / "report.html"
    path.write_bytes(render_document(section_document(view, Locale()), "en", pdf=False).html)
    return path


@pytest.mark.parametrize("width", [1400, 360], ids=["desktop", "phone"])
def test_it_works_offline_and_fits_the_screen(browser, report, width):
    page = browser.new_page(viewport={"width": width, "height": 800})
    complaints, requests = [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda complaint: complaints.append(complaint))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())

    derivation = page.get_by_text("Carrying capacity = 365").first
    assert not derivation.is_visible()
    page.get_by_role("button", name="Carrying capacity").click()
    assert derivation.is_visible()

    table = page.locator("table.data").first
    heading = table.locator("th", has_text="Period")
    periods = table.locator("td:nth-child(5)")
    heading.click()
    assert periods.all_inner_texts() == ["53.0", "54.0", "72.0"]
    heading.click()
    assert periods.all_inner_texts() == ["72.0", "54.0", "53.0"]

    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
    page.close()
