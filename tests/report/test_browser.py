"""The HTML in headless Chromium."""

import pytest

from railcap_core.report.blocks import Chart, Document
from railcap_core.report.charts.train_graph import train_graph
from railcap_core.report.documents.section import section_document
from railcap_core.report.formats.document import render_document
from railcap_core.report.words.locale import Locale
from tests.report.graphs import busy_day, calls_of, stations_of
from tests.report.lines import forecast, heavier, line, statistics

NAMES = ["<script>alert(1)</script>", "Ташкент-Товарный-Сортировочный", "<img src=x>", "D"]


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


def open_graph(browser, tmp_path, calls, **options):
    chart = Chart("Graph", train_graph(stations_of(NAMES), calls, [], Locale()))
    path = tmp_path / "graph.html"
    path.write_bytes(render_document(Document("Line", [chart]), "en", pdf=False).html)
    page, complaints = browser.new_page(**options), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda complaint: complaints.append(complaint))
    page.goto(path.as_uri())
    return page, complaints


def drawn_box(page):
    """Of the first train, once the next frame is drawn."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.locator(".train").first.evaluate("path => path.getBoundingClientRect().toJSON()")


def test_the_graph_names_a_train_and_zooms_about_the_pointer(browser, tmp_path):
    calls = calls_of("<img src=x>1", NAMES, 700, "odd", train_class="freight")
    page, complaints = open_graph(browser, tmp_path, calls)
    whole = drawn_box(page)
    # A quarter of the way along a line that runs downwards.
    x, y = whole["x"] + whole["width"] / 4, whole["y"] + whole["height"] / 4
    page.mouse.move(x, y)
    tip = page.locator(".tip")
    assert tip.inner_text() == f"<img src=x>1 freight\nD 11:40 → {NAMES[0]} 12:16"
    page.mouse.wheel(0, -500)
    page.wait_for_selector(".zoomed")
    near = drawn_box(page)
    assert near["width"] > 3 * whole["width"]
    assert near["x"] + near["width"] / 4 == pytest.approx(x, abs=2)
    page.mouse.down()
    page.mouse.move(x + 80, y)
    page.mouse.up()
    assert drawn_box(page)["x"] == pytest.approx(near["x"] + 80, abs=1)
    page.keyboard.press("ArrowRight")
    assert drawn_box(page)["x"] < near["x"]
    page.get_by_role("button", name="Whole day").click()
    assert drawn_box(page) == pytest.approx(whole)
    assert page.locator("img").count() == 0
    assert complaints == []
    page.close()


def test_400_trains_answer_to_keys_and_fingers_on_a_phone(browser, tmp_path):
    screen = {"width": 360, "height": 800}
    page, complaints = open_graph(
        browser, tmp_path, busy_day(NAMES), viewport=screen, has_touch=True
    )
    whole = drawn_box(page)
    page.locator(".train-graph > svg").focus()
    for key, number in (("Tab", "6000"), ("PageUp", "6399"), ("PageDown", "6000")):
        page.keyboard.press(key)
        assert page.locator(".tip b").inner_text() == number
    assert page.locator(".train[tabindex='0']").count() == 1
    touch, y = page.context.new_cdp_session(page), whole["y"] + 100
    for kind, apart in (("touchStart", 20), ("touchMove", 50), ("touchMove", 80)):
        fingers = [{"x": 200 - apart, "y": y}, {"x": 200 + apart, "y": y}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert drawn_box(page)["width"] > 2 * whole["width"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert complaints == []
    page.close()
