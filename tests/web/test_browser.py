"""A planner's first day, in real Chromium."""

import io
import re

import jinja2
from pypdf import PdfReader

from tests.support import ROOT, query, railcap
from tests.web.site import serving, workbook

SECTION = "Северный <b>"
OFFICE_FILES = {
    "Паспорт.xlsx": {
        "Участки": [
            ["Участок", "Число путей", "Весовая норма чётная, т", "Весовая норма нечётная, т"],
            [SECTION, 1, 3200, 3000],
        ],
        "Станции": [
            ["Участок", "Станция", "Привязка"],
            *([SECTION, *each] for each in (("Арал", 0), ("Бахт", 18), ("Гулистан", 41))),
        ],
        "Времена хода": [
            ["Участок", "Откуда", "Куда", "Время хода, мин"],
            [SECTION, "Арал", "Бахт", 21],
            [SECTION, "Бахт", "Арал", 23],
            [SECTION, "Бахт", "Гулистан", 29],
            [SECTION, "Гулистан", "Бахт", 27],
        ],
        "Технические станции": [["Участок", "Станция", "norm_wagons"], [SECTION, "Арал", 30]],
    },
    "Справка.xlsx": {
        "Лист1": [
            ["Справка о работе участка"],
            ["Участок", "Месяц", "Вывезли, тыс. т"],
            [SECTION, "12.2025", 2400],
        ]
    },
}
UNLABELLED = """[...document.querySelectorAll("input:not([type=hidden]), select")]
    .filter((each) => !each.labels.length && !each.ariaLabel).map((each) => each.name)"""


def test_from_an_empty_workspace_to_a_russian_pdf_by_clicks(browser, tmp_path):
    assert railcap("init", tmp_path).code == 0
    page, faults, hosts = browser.new_page(), [], set()
    page.set_default_timeout(90_000)
    page.on("console", lambda said: faults.append(said.text) if said.type == "error" else None)
    page.on("pageerror", faults.append)
    page.on("request", lambda request: hosts.add(request.url.split("/")[2]))

    def press(name, role="button"):
        (target := page.get_by_role(role, name=name).first).wait_for()
        assert page.evaluate(UNLABELLED) == []
        target.click()

    def wait_for(text):
        page.get_by_text(text).first.wait_for()

    with serving(tmp_path) as (address, token):
        page.goto(f"{address}/?token={token}")
        press("Русский", "link")
        press("Добавить файлы", "link")
        with page.expect_file_chooser() as chooser:
            page.get_by_text("Выбрать файлы").click()
        chooser.value.set_files(
            [
                {"name": name, "mimeType": "application/octet-stream", "buffer": workbook(**sheets)}
                for name, sheets in OFFICE_FILES.items()
            ]
        )
        press("Исправить", "link")
        page.get_by_label("C · Привязка").select_option(label="Ось станции")
        press("Читать так")
        wait_for("Ошибок в файле нет")
        press("Назад к файлам", "link")
        press("Принять и рассчитать")
        with page.expect_download() as download:
            page.get_by_role("link", name="Отчёт (PDF)").click(modifiers=["Alt"])
        first_page = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages[0]
        assert SECTION in first_page.extract_text() and "28,8" in first_page.extract_text()

        press("Перейти к заключениям", "link")
        press(SECTION, "link")
        page.wait_for_url("**/report.html")
        assert page.evaluate("origin") == "null"
        page.go_back()
        press("Проверить вариант", "link")
        page.get_by_label("«Окно», мин").fill("60,5")
        for stretch in ("Арал", "Бахт"):
            page.get_by_label(f"Разъезд посередине: {stretch}").check()
        press("Сравнить")
        wait_for("С изменениями")
        assert page.locator(".compare .chip").all_inner_texts() == ["дефицит", "осваивается"]
        page.get_by_label("«Окно», мин").fill("45")
        assert page.get_by_text("поля изменены").is_visible()
        page.get_by_label("Название сценария").fill("Current")  # in use, so nothing is run
        with page.expect_request(lambda request: request.method == "POST") as kept:
            page.keyboard.press("Enter")
        assert kept.value.post_data_json["window_min"] == "45"
        page.locator("#title-error").wait_for()
        assert "422" in faults.pop()

        page.set_viewport_size({"width": 360, "height": 740})
        press("Станция", "link")
        page.get_by_label("Бахт").focus()
        for key in ("Tab", "3", "5", "Enter"):
            page.keyboard.press(key)
        wait_for("Отправьте участковый поезд")
        assert page.locator("#advice tbody").inner_text().split() == ["Гулистан", "30"]
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.close()
    assert (faults, hosts) == ([], {address.split("/")[2]})
    assert query(tmp_path, "SELECT net_t FROM freight_stats") == [{"net_t": 2_400_000}]


def test_the_templates_have_no_words_that_escape_translation():
    bare = []
    for path in (ROOT / "templates" / "web").glob("*.html"):
        tokens = jinja2.Environment().lex(path.read_text(encoding="utf-8"))
        markup = "".join(text for _, kind, text in tokens if kind == "data")
        markup = re.sub(r"%}|&nbsp;|railcap", "", markup)
        shown = re.findall(r'(?:aria-label|alt|placeholder|title)="([^"]*)"', markup)
        shown += re.findall(r">([^<>=]*)<", markup)
        bare += [(path.name, text) for text in shown if re.search(r"[^\W\d]", text)]
    assert bare == []
