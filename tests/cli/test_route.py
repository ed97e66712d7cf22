import json
import shutil
import subprocess
import sys

import pytest

from railcap_core import api
from tests.support import public_data, railcap, run

# A day has 1440 / (30 + 31 + 11) = 20 pairs of 1000 net tonnes, which is 7.3 Mt a year each way.
TRIANGLE = {
    "sections": "section,scenario,tracks,weight_even_t,weight_odd_t,window_min,reliability,"
    "net_gross_ratio,unevenness\nAB,,1,2000,2000,0,1,0.5,1\nAC,,1,2000,2000,0,1,0.5,1\n"
    "CB,,1,4000,4000,0,1,0.5,1\nAB,heavier,,4000,,,,,",
    "scenarios": "scenario,based_on\nheavier,current",
    "stations": "section,station,km\nAB,A,0\nAB,B,20\nAC,A,0\nAC,C,21\nCB,C,0\nCB,B,22",
    "running_times": "section,from_station,to_station,minutes\n"
    + "".join(f"{a}{b},{a},{b},30\n{a}{b},{b},{a},31\n" for a, b in ("AB", "AC", "CB")),
    "od_flows": "origin,destination,month,net_t\n"
    + "".join(f"A,B,2025-{month:02},250000\n" for month in range(1, 13)),
}


@pytest.fixture(scope="module")
def guide(tmp_path_factory):
    workspace = tmp_path_factory.mktemp("guide")
    (workspace / "inbox").mkdir()
    shutil.copy(public_data("tariff-guide-4", "1-Узбк.csv"), workspace / "inbox")
    run(workspace, "--jobs", "1")
    return workspace


@pytest.mark.parametrize(
    ("origin", "destination", "published_km"),
    [
        ("722400", "Хаваст", 159),
        ("Ташкент", "Бухара I", 610),
        ("Tashkent", "735109", 843),
        ("Karshi", "Termez", 325),
        ("Коканд I", "Андижан I", 136),
    ],
)
def test_the_tariff_guide_gives_the_published_distances(guide, origin, destination, published_km):
    answer = api.route(guide, origin, destination)
    assert (answer["km"], answer["spare_mt"], answer["limited_by"]) == (published_km, None, [])


def test_the_command_lists_the_sections_in_order_and_imports_little(guide):
    code = (
        "import sys; from railcap_core.cli import main; main(sys.argv[1:]); "
        "sys.exit(str({'numba', 'numpy', 'polars', 'pyarrow', 'pydantic'} & set(sys.modules)))"
    )
    command = [sys.executable, "-c", code, "route", "-w", guide, "Ташкент", "Хаваст", "--json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.stderr.strip() == "set()"
    assert json.loads(done.stdout)["sections"] == ["73-007", "73-006"]


@pytest.mark.parametrize(
    ("destination", "message"),
    [
        ("Хавест", 'Is it "Хаваст"?'),
        ("Джумуртау", "Джумуртау (73-025): no line joins them"),
        ("722400", "starts and ends at Ташкент"),
    ],
)
def test_a_station_that_cannot_be_reached_is_named(guide, destination, message):
    outcome = railcap("route", "-w", guide, "Ташкент", destination)
    assert outcome.code == 1
    assert message in outcome.err


def test_the_spare_tonnes_take_all_routes_on_top_of_todays_flows(tmp_path):
    (tmp_path / "inbox").mkdir()
    for table, text in TRIANGLE.items():
        (tmp_path / "inbox" / f"{table}.csv").write_text(text)
    run(tmp_path, "--jobs", "1")
    answer = api.route(tmp_path, "A", "B")
    assert (answer["km"], answer["sections"], answer["limited_by"]) == (20, ["AB"], ["AB", "AC"])
    assert answer["spare_mt"] == pytest.approx(7.3 - 3 + 7.3)
    heavier = api.route(tmp_path, "A", "B", scenario="heavier")
    assert heavier["spare_mt"] == pytest.approx(14.6 - 3 + 7.3)
    assert "14.60 Mt a year can be added" in railcap("route", "-w", tmp_path, "B", "A").out
