"""A what-if gives the figures of a run, and the yard's page those of the command."""

import csv
import json
import re
import shutil
import tarfile
from dataclasses import asdict

import openpyxl
import pytest

from railcap_core.common.errors import RailcapError
from railcap_core.common.workspace import Workspace
from railcap_core.studies.changes import Changes, ExpectedTraffic, scenario_rows
from railcap_core.workflows.run import load_inputs
from railcap_core.workflows.what_if import keep_scenario, read_sections, todays_line, try_changes
from tests.support import ROOT, make_workspace, query, railcap, read_csv, stored_bytes
from tests.web.site import STATISTICS, office, owner, words

HEAVIER = {"weight_even_t": 2900.0, "weight_odd_t": 2700.0}
WITH_HALT = (
    "section,station,km,kind\nNorth,Alpha,0,\nNorth,Beta,18,\nNorth,Stop,30,halt\nNorth,Gamma,41,\n"
)
FLOWS = "origin,destination,month,net_t\nAlpha,Gamma,2025-12,600000\n"


def example(*parts):
    def make(folder):
        unneeded = shutil.ignore_patterns("measures*", "wagon_flows*", "yards*", "scenarios*")
        shutil.copytree(ROOT.joinpath("data", *parts, "inbox"), folder / "inbox", ignore=unneeded)
        for path in (folder / "inbox").glob("*.csv"):  # its own scenarios would be calculated too
            rows = read_csv(path)
            own = [row for row in rows if row.get("scenario") in (None, "", "current")]
            if own != rows:
                with path.open("w", encoding="utf-8", newline="") as file:
                    csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in own)])

    return make


CASES = {
    "with a timetable and haulage": (
        example("example"),
        "ru",
        [
            Changes({**HEAVIER, "window_min": 90.5}, {"passenger": 7, "high_speed": 1.5}),
            Changes(
                loops=(1, 2, 6),
                second_tracks=(1, 0),
                demand=ExpectedTraffic(2031, 4.5, "additional"),
            ),
        ],
    ),
    "with a profile": (
        example("example", "traction"),
        "en",
        [Changes({"weight_even_t": 2000.0}, loops=(0, 1))],
    ),
    "with a halt and routed flows": (
        lambda folder: office(folder, stations=WITH_HALT, od_flows=FLOWS),
        "uz",
        [Changes(loops=(1,), second_tracks=(0,), demand=ExpectedTraffic(2030, 21, "total"))],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_it_gives_the_figures_of_a_run_with_that_scenario(tmp_path, case):
    make, language, tried = CASES[case]
    make(tmp_path)
    workspace = Workspace(tmp_path)
    load_inputs(workspace)
    inputs = next(iter(read_sections(workspace).values()))
    line = todays_line(inputs)
    judged = {f"=Между {n}": try_changes(inputs, line, each) for n, each in enumerate(tried)}
    for title, changes in zip(judged, tried, strict=True):
        keep_scenario(workspace, title, scenario_rows(inputs, line, changes, title), language)
    assert railcap("run", "-w", tmp_path, "--no-report").code == 0

    def assert_published(row, view, scenario, where="true"):
        sql = f"FROM {view} WHERE section = ? AND scenario = ? AND {where}"
        (published,) = query(tmp_path, sql, inputs.section, scenario)
        cells = {k: v for k, v in asdict(row).items() if k not in ("scenario", "forecast")}
        assert {k: published[k] for k in cells} == cells | {"reason": str(row.reason)}

    for (title, sides), changes in zip(judged.items(), tried, strict=True):
        assert sides[0].resulting.carrying_mt != sides[1].resulting.carrying_mt
        for scenario, side in zip(("current", title), sides, strict=True):
            assert_published(side.resulting, "resulting_capacity", scenario)
            assert_published(side.today, "verdicts", scenario, "horizon = 'today'")
            if changes.demand:
                assert_published(side.ahead, "forecast_verdicts", scenario, f"forecast = '{title}'")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = make_workspace(tmp_path_factory.mktemp("published"), "angren-pop")
    load_inputs(Workspace(folder))
    with owner(folder) as client:
        client.folder = folder
        yield client


def test_the_page_gives_the_papers_figures_and_stores_nothing(client):
    before = stored_bytes(client.folder)
    page = client.get("/what-if", params={"lang": "ru", "window_min": "60,0", "passenger": "5"})
    assert re.findall(r'class="large">.*?</th>\s*(.*?)\s*</tr>', page.text, re.S) == [
        "<td>12,8</td>"
    ]
    page = client.get(
        "/what-if", params={"lang": "en", "weight_even_t": "1 200", "weight_odd_t": "1100"}
    )
    assert "12.8 6.4 Freight pairs" in words(page)  # half the weight
    assert stored_bytes(client.folder) == before


@pytest.mark.parametrize(
    "field, text",
    [("window_min", "1440"), ("passenger", "-1"), ("net_mt", "nan"), ("year", "2025")],
)
def test_an_error_stands_beside_its_field(client, field, text):
    page = client.get("/what-if", params={field: text})
    assert re.findall(r'class="error" id="(\w+)-error"', page.text) == [field]
    assert f'aria-describedby="{field}-error" autofocus value="{text}"' in page.text


@pytest.mark.parametrize("title", ["", "Current", "heavier norms", "x" * 61])
def test_a_name_in_use_or_none_is_not_kept(client, title):
    answer = client.submit("/what-if?section=Angren-Pop&window_min=30", title=title)
    assert (answer.status_code, 'id="title-error"' in answer.text) == (422, True)


def test_the_fields_are_kept_in_the_users_words_and_a_loop_halves_its_stretch(tmp_path, no_reports):
    load_inputs(Workspace(office(tmp_path, freight_stats=STATISTICS)))
    with owner(tmp_path) as client:
        client.get("/yard?lang=ru")
        typed = {"section": "North", "loop-1": "on", "passenger": "2", "title": "<i>Loop</i>"}
        kept = client.submit("/what-if?section=North&passenger=8", **typed)
        assert "Отчёт за декабрь 2025 года готов" in client.finish(kept)
        assert re.search(r"Сценарий 1\.xlsx [^.]* <i>Loop</i>", words(client.get("/files")))
        assert "<i>" not in client.get("/").text + client.get("/files").text
    assert query(tmp_path, "SELECT pairs FROM services WHERE scenario = '<i>Loop</i>'") == [
        {"pairs": 2}
    ]
    book = openpyxl.load_workbook(tmp_path / "inbox" / "Сценарий 1.xlsx")
    assert not re.search("[a-z]", "".join(book.sheetnames))
    assert "разъезд" in [cell.value for cell in book["Раздельные пункты"][2]]
    with pytest.raises(RailcapError, match="has this name"):
        keep_scenario(Workspace(tmp_path), "<i>loop</i>", {}, "en")
    sql = "SELECT length_km, running_even_min, running_odd_min FROM resulting_stretches"
    rows = query(tmp_path, f"{sql} WHERE scenario = '<i>Loop</i>' ORDER BY position")
    assert [tuple(row.values()) for row in rows] == [(18, 21, 23), *[(11.5, 14.5, 13.5)] * 2]


def test_every_page_opens_a_workspace_of_the_first_release(tmp_path):
    with tarfile.open(ROOT / "tests" / "warehouse" / "formats" / "1.tar.xz") as packed:
        packed.extractall(tmp_path, filter="data")
    folder = next(tmp_path.rglob("railcap.duckdb")).parent
    before = stored_bytes(folder)
    with owner(folder) as client:
        for path in ("/", "/files", "/what-if?passenger=1", "/yard"):
            answer = client.get(path)
            assert answer.status_code == 200, words(answer)
        assert "An earlier release calculated" in words(client.get("/"))
    assert stored_bytes(folder) == before


def test_the_yard_gets_the_commands_advice(tmp_path):
    shutil.copytree(ROOT / "data" / "example" / "inbox", tmp_path / "inbox")
    load_inputs(Workspace(tmp_path))
    at, waiting = "15.12.2025 09:00", {"Kul": 9, "Orzu": 6, "Pop": 25}
    typed = ",".join(f"{name}={count}" for name, count in waiting.items())
    told = json.loads(
        railcap("dispatch", "-w", tmp_path, "--waiting", typed, "--at", at, "--json").out
    )
    with owner(tmp_path) as client:
        fields = {f"to-{name}": count for name, count in waiting.items()} | {"ask": "yes"}
        shown = words(client.get("/yard", params=fields | {"at": at}))
        wrong = client.get("/yard", params=fields | {"to-Kul": "2,5", "at": "31.02.2025"})
    assert f"Send a {told['advice']} train {told['reason']}" in shown
    assert " ".join(f"{each['destination']} {each['wagons']}" for each in told["consist"]) in shown
    assert "illustrative" in shown
    assert re.findall(r'class="error" id="([\w-]+)-error"', wrong.text) == ["to-1", "at"]
