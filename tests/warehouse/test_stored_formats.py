"""Workspaces as released versions stored them. Never make these files again: add the next one.

Each holds the Angren-Pop case and the example's illustrative yard, with December run three times:
as published, with 100,000 t more in December and 325,000 t more in November, and with November's
file withdrawn.
"""

import json
import tarfile
from pathlib import Path

import pytest

from railcap_core import api
from railcap_core.warehouse.connection import FORMAT_VERSION
from railcap_core.warehouse.querying import examples
from tests.support import carried_mt, railcap, run


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path):
    with tarfile.open(Path(__file__).parent / "formats" / f"{request.param}.tar.xz") as packed:
        for member in filter(tarfile.TarInfo.isfile, packed):
            (tmp_path / member.name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / member.name).write_bytes(packed.extractfile(member).read())
    (tmp_path / "inbox").mkdir()
    return tmp_path


def assert_whole(workspace):
    history = api.query(workspace, "FROM history.utilisation WHERE month = '2025-12-01'")
    assert list(history["carried_mt"]) == pytest.approx([8.1, 8.525, 8.2])
    assert api.query(workspace, "SELECT sum(wagons) FROM wagon_flows").item() == 2574
    withdrawn = api.query(workspace, "SELECT name FROM files WHERE status = 'withdrawn'")
    assert withdrawn.item() == "freight_stats_wrong.csv"


def test_it_opens_and_takes_a_new_month(stored):
    assert_whole(stored)
    (stored / "inbox" / "freight_stats_january.csv").write_text(
        "section,month,net_t\nAngren-Pop,2026-01,975000\n"
    )
    run(stored, month="2026-01")
    assert carried_mt(stored, "2026-01") == 8.5
    assert_whole(stored)


def test_it_gives_a_route_before_any_new_run(stored):
    assert api.route(stored, "Angren", "Pop")["km"] == 124


@pytest.mark.parametrize(
    ("command", "code", "said"),
    [
        (("dispatch", "--waiting", "Kul=9,Pop=35"), 0, "9 pickup and 35 district wagons"),
        (("diff", "current", "block_post"), 0, "What moved the resulting capacity of block_post"),
        (("plan",), 1, "No measures are loaded"),
        (("plan", "--network"), 1, "No measures are loaded"),
        (("timetable", "--scenario", "unknown"), 1, '"block_post", "current"'),
    ],
)
def test_commands_read_its_inputs_before_any_new_run(stored, command, code, said):
    before = (stored / "railcap.duckdb").read_bytes()
    outcome = railcap(*command, "-w", stored)
    assert outcome.code == code
    assert said in outcome.out + outcome.err
    assert (stored / "railcap.duckdb").read_bytes() == before


def test_the_example_queries_answer_before_any_new_run(stored):
    def answers():
        asked = {n: railcap("sql", "-w", stored, "--example", n, "--json") for n in examples()}
        assert {name: each.err for name, each in asked.items() if each.code} == {}
        return {name: json.loads(each.out) for name, each in asked.items()}

    assert answers()["bottlenecks"][0]["from_station"] == "Kul"
    run(stored, month="2025-11")  # brings the new views, but leaves December as it was
    assert answers()["fullest_sections"][0]["carried_mt"] == pytest.approx(8.2)


def test_its_archive_alone_rebuilds_it(stored):
    (stored / "railcap.duckdb").unlink()
    outcome = railcap("rebuild", "-w", stored)
    assert outcome.code == 0, outcome.err
    assert_whole(stored)
