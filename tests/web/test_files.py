"""Uploads, what is shown of them, and their corrections."""

import html
import io
import re
import threading
from datetime import date

import pytest

from railcap_core.common.errors import RailcapError
from railcap_core.common.workspace import Workspace
from railcap_core.intake.recipes.saving import Correction, with_correction
from railcap_core.model.settings import parse_settings
from railcap_core.scheduling.announcing import DAILY_LOAD
from railcap_core.scheduling.mail import notices
from railcap_core.workflows import uploads
from railcap_core.workflows.run import load_inputs, publish_months
from tests.support import DECEMBER, carried_mt, make_workspace, query, run, stored_bytes
from tests.web.site import LINE, STATISTICS, office, owner, words, workbook

pytestmark = pytest.mark.usefixtures("no_reports")


def option(page, title):
    return re.search(rf'<option value="(\d+)"[^>]*>{re.escape(title)}</option>', page.text)[1]


def correct(client, page, **changes):
    """Sends the form of the columns as it is shown, with some changes."""
    form = page.text[page.text.index('<form method="post" data-after') :]
    lists = re.findall(r'name="(column-\d+)".*?<option value="(\d*)" selected', form, re.S)
    action = html.unescape(re.search(r'action="([^"]+)"', form)[1])
    fields = dict(lists) | {name.replace("_", "-", 1): text for name, text in changes.items()}
    return client.get(client.submit(action, **fields).headers["location"])


def test_nothing_is_stored_until_it_is_accepted(tmp_path):
    load_inputs(Workspace(office(tmp_path)))
    before = stored_bytes(tmp_path)
    with owner(tmp_path) as client:
        client.upload("december.csv", STATISTICS)
        assert "december.csv understood" in words(client.get("/files"))
        assert stored_bytes(tmp_path) == before
        assert "ready" in client.finish(
            client.submit("/runs", stamp=client.stamp(), month="12.2025")
        )
        assert "No file is waiting" in words(client.get("/files"))
    assert (tmp_path / "inbox" / "december.csv").read_text() == STATISTICS
    assert carried_mt(tmp_path) == 10.8  # 12 × 0.9


def test_a_forecast_issued_after_the_latest_report_is_named(tmp_path):
    issues = "North,Late,2026-01-01,2030,30000000\nNorth,Timely,2025-12-31,2030,1000000\n"
    forecasts = f"section,forecast,issued_on,year,net_t\n{issues}"
    make_workspace(office(tmp_path), december=STATISTICS, forecasts=forecasts)
    told = run(tmp_path).err
    with owner(tmp_path) as client:
        for text in (told, words(client.get("/"))):
            assert text.count("is not judged yet") == 1
            assert 'The forecast "Late"' in text
    assert "is not judged yet" not in run(tmp_path, month="2026-01").err


def test_a_problem_is_marked_on_its_cell_and_the_file_is_not_accepted(tmp_path):
    rows = "".join(f"North,{2015 + n // 12}-{n % 12 + 1:02},900000\n" for n in range(100))
    text = f"section,month,net_t\n{rows}North,2025-12,<b>lots</b>\n"
    before = stored_bytes(office(tmp_path))
    with owner(tmp_path) as client:
        client.upload("december.csv", text)
        page = client.get("/files/sheet?file=december.csv").text
        row = re.search(r'<th scope="row">102</th>.*?</tr>', page, re.S)[0]
        assert re.findall(r'<td class="(\w*)">([^<]*)', row)[1:] == [
            ("", "2025-12"),
            ("bad", "&lt;b&gt;lots&lt;/b&gt;"),
        ]
        assert "<b>lots" not in page and 'name="stamp"' not in client.get("/files").text
        seen = uploads.Uploads(Workspace(tmp_path)).stamp()
        assert "row 102" in client.finish(client.submit("/runs", stamp=seen))
        assert "december.csv has errors" in words(client.get("/files"))
    assert stored_bytes(tmp_path) == before


def test_a_correction_becomes_a_recipe_that_also_reads_the_next_version(tmp_path):
    settings = '# Ours.\nseed = 1  # always\n\n[intake]  # commas\ndecimal = ","\n'
    (office(tmp_path) / "railcap.toml").write_text(settings)
    forecast = [["forecast", "issued_on", "section", "year", "net_t"]]
    forecast.append(["Plan", "2025-06-30", "North", 2030, 2e7])
    book = workbook(Data=[["Month", "Hauled", "Clerk"], ["2025-12", 900, "A"]], forecasts=forecast)
    with owner(tmp_path) as client:
        client.upload("note [1].xlsx", book)
        page = client.get(
            "/files/sheet", params={"file": "note [1].xlsx", "table": "freight_stats"}
        )
        tonnes = option(page, "Net tonnes")
        page = correct(client, page, column_1=tonnes, fixed_section="North", unit="thousand t")
        assert "The file has no errors" in words(page)
        assert "The file has no errors" in words(
            correct(client, page, fixed_section="North", unit="thousand t")
        )
        assert (tmp_path / "railcap.toml").read_text() == settings
        client.finish(client.submit("/runs", stamp=client.stamp()))
    assert (tmp_path / "railcap.toml").read_text().startswith(settings)
    assert (carried_mt(tmp_path), len(query(tmp_path, "FROM forecasts"))) == (10.8, 1)
    moved = workbook(Data=[["Clerk", "Month", "Hauled"], ["A", "2025-12", 500]], forecasts=forecast)
    (tmp_path / "inbox" / "note [1].xlsx").write_bytes(moved)
    run(tmp_path)
    assert carried_mt(tmp_path) == 6.0


@pytest.mark.parametrize(
    "text",
    [
        "# one\n# two\n",
        '[intake.files."a*"]  # one\ntable = "stations"\ncolumns.B = "km"  # two\n[aliases]\n',
        '# one\n[intake.files."a.xlsx"]\ndecimal = ","  # two\n',
        '[intake.files."a*"]\n# one\nsheet = "Other"\ntable = "stations"  # two\n',
        '[[intake.files."a*"]]  # one\nsheet = "Other"\n[report]\n# two\n[intake]\ndecimal = "."\n',
        '[intake.files]  # one\n"a*" = { table = "stations", columns = { A = "km" } }  # two\n',
    ],
)
def test_saving_a_recipe_keeps_the_comments_and_the_other_sheets(text):
    recipe = {"table": "freight_stats", "columns": {"B": "net_t", 'a "b"\n': "month"}}
    saved = with_correction(text, Correction("a.xlsx", "Own", ["Other"], recipe))
    entries = parse_settings(saved).intake.recipes_for("a.xlsx")
    (own,) = (each for each in entries if each.table == "freight_stats")
    assert {key: each.column for key, each in own.columns.items()} == {
        "B": ["net_t"],
        'a "b"\n': ["month"],
    }
    assert "# one" in saved and "# two" in saved
    assert any(each.sheet in (None, "Other") for each in entries)


def test_an_upload_during_a_scheduled_run_loses_nothing(tmp_path):
    office(tmp_path, november="section,month,net_t\nNorth,2025-11,700000\n")
    holding, go_on = threading.Event(), threading.Event()

    def slowly(function, items, label):
        holding.set()
        assert go_on.wait(60)
        return list(map(function, items))

    scheduled = threading.Thread(
        target=publish_months, args=(Workspace(tmp_path), [DECEMBER]), kwargs={"mapper": slowly}
    )
    scheduled.start()
    with owner(tmp_path) as client:
        try:
            assert holding.wait(60)
            client.upload("december.csv", STATISTICS)
            started = client.submit("/runs", stamp=client.stamp())
            assert "Another run is at work" in words(client.get(started.headers["location"]))
            assert not (tmp_path / "inbox" / "december.csv").exists()
        finally:
            go_on.set()
            scheduled.join()
        assert "ready" in client.finish(started)
    revisions = query(tmp_path, "SELECT carried_mt FROM history.utilisation ORDER BY run_id")
    assert [round(row["carried_mt"], 6) for row in revisions] == [8.4, 9.6]  # 12 × 0.7; 6 × 1.6


def test_home_tells_of_a_failed_schedule_until_it_succeeds(tmp_path):
    workspace = Workspace(office(tmp_path))
    with owner(tmp_path) as client:
        notices.is_news(workspace, DAILY_LOAD, [], notices.SAME_FAULT_AFTER)
        assert "A scheduled run failed" in words(client.get("/"))
        notices.note_mended(workspace, DAILY_LOAD)
        assert "failed" not in words(client.get("/"))


def test_what_was_not_looked_at_is_not_accepted(tmp_path):
    with owner(office(tmp_path)) as client:
        client.upload("december.csv", STATISTICS)
        seen = client.stamp()
        client.upload("later.csv", STATISTICS.replace("2025-12", "2025-11"))
        assert "have changed" in client.finish(client.submit("/runs", stamp=seen))
        assert "was started here failed" in words(client.get("/"))
    assert not list((tmp_path / "inbox").glob("[dl]*"))


def test_a_file_that_was_never_loaded_is_kept_when_it_is_replaced_or_set_aside(tmp_path):
    office(tmp_path, december="first", other="second")
    (tmp_path / "railcap.toml").write_text("seed = 1")
    with owner(tmp_path) as client:
        client.submit("/files/remove", **{"file": "../railcap.toml", "from": "inbox"})
        client.submit("/files/remove", **{"file": "other.csv", "from": "inbox"})
        client.upload("december.csv", STATISTICS)
        client.finish(client.submit("/runs", stamp=client.stamp()))
    kept = (tmp_path / "inbox" / uploads.SET_ASIDE).rglob("*.csv")
    assert {path.name: path.read_text() for path in kept} == {
        "december.csv": "first",
        "other.csv": "second",
    }
    assert (carried_mt(tmp_path), (tmp_path / "railcap.toml").exists()) == (10.8, True)


@pytest.mark.parametrize(
    "name",
    [
        "../a.csv",
        "..\\a.csv",
        "/a.csv",
        ".a.csv",
        "a.html",
        "nul.csv",
        "a\0.csv",
        "я" * 99 + ".csv",
    ],
)
def test_a_bad_name_is_refused(tmp_path, name):
    with pytest.raises(RailcapError):
        uploads.Uploads(Workspace(tmp_path / "office")).add(name, io.BytesIO(b"x"))
    assert list(tmp_path.iterdir()) == []


def test_uploads_have_limits(tmp_path, monkeypatch):
    for module in ("workflows.uploads", "web.application"):
        monkeypatch.setattr(f"railcap_core.{module}.MOST_MEGABYTES", 0.001)
        monkeypatch.setattr(f"railcap_core.{module}.MOST_FILES", 2)
    monkeypatch.setattr("railcap_core.web.application._MOST_FORM_BYTES", 2000)
    with owner(office(tmp_path)) as client:
        assert client.upload("a.csv", "x" * 4000).status_code == 413
        assert client.upload("a.csv", "x" * 1001).status_code == 422
        three = [("files", (f"{name}.csv", "x")) for name in "abc"]
        assert client.submit("/files", files=three).status_code == 400
        codes = [client.upload(f"{name}.csv", "x").status_code for name in "abc"]
        assert codes == [303, 303, 422]
    assert [each.name for each in uploads.Uploads(Workspace(tmp_path)).files()] == [
        "a.csv",
        "b.csv",
    ]


def test_a_withdrawn_file_can_be_taken_back(tmp_path):
    for text in ("section,month,net_t\nNorth,2025-12,700000\n", STATISTICS):
        load_inputs(Workspace(office(tmp_path, november=text)))
    sha256 = query(tmp_path, "FROM files ORDER BY file_id DESC")[0]["sha256"]
    with owner(tmp_path) as client:
        client.finish(client.submit("/files/withdraw", sha256=sha256))
        assert "november.csv withdrawn" in words(client.get("/files"))
        assert carried_mt(tmp_path) == 8.4
        client.finish(client.submit("/files/withdraw", sha256=sha256, undo="yes"))
    assert carried_mt(tmp_path) == 10.8


def withdrawn(client, folder, name, **more):
    (file,) = query(folder, "FROM files WHERE name = ?", name)
    return client.finish(client.submit("/files/withdraw", sha256=file["sha256"], **more))


def test_a_withdrawal_calculates_the_months_that_the_file_touched(tmp_path):
    earlier = "section,month,net_t\nNorth,2024-12,500000\n"
    office(tmp_path, earlier=earlier, recent=STATISTICS.replace("2025-12", "2025-11"))
    publish_months(Workspace(tmp_path), [date(2025, 10, 1), date(2025, 11, 1), DECEMBER])
    with owner(tmp_path) as client:
        told = withdrawn(client, tmp_path, "recent.csv")
        home = words(client.get("/"))
    assert re.findall(r"report for (\w+ \d+)", told) == ["December 2025", "November 2025"]
    assert "the statistics of this month have not come" in told
    assert "Results for December 2025" in home and "withdrawn" not in home
    revisions = query(tmp_path, "SELECT max(revision) AS n FROM runs GROUP BY month ORDER BY month")
    assert [row["n"] for row in revisions] == [1, 2, 2]


def test_with_no_section_left_home_shows_no_verdict(tmp_path):
    sheets = {name: [row.split(",") for row in text.split()] for name, text in LINE.items()}
    (make_workspace(tmp_path) / "inbox" / "line.xlsx").write_bytes(workbook(**sheets))
    publish_months(Workspace(tmp_path), [DECEMBER])
    with owner(tmp_path) as client:
        told = withdrawn(client, tmp_path, "line.xlsx")
        home = words(client.get("/"))
    assert "No section is left for 2025-12" in told and "- Running times" in told
    assert "no longer hold" in home and "North" not in home


def test_a_loaded_file_can_be_corrected_after_it_has_left_the_inbox(tmp_path):
    load_inputs(Workspace(office(tmp_path, december="Участок,Месяц,Тонн\nNorth,2025-12,900\n")))
    (tmp_path / "inbox" / "december.csv").unlink()
    with owner(tmp_path) as client:
        assert 'href="/files/sheet?file=december.csv"' in client.get("/files").text
        page = client.get("/files/sheet?file=december.csv")
        correct(client, page, unit="thousand t")
        client.finish(client.submit("/runs", stamp=client.stamp()))
    assert carried_mt(tmp_path) == 10.8
