"""The second stage through the commands: stored, shared, rebuilt, audited and compared."""

import json
import shutil
import zipfile

import duckdb
import openpyxl
import pytest
from pytest import approx

from railcap_core.common.software import software
from railcap_core.model.results import Results
from railcap_core.model.tables import NETWORK_TABLES
from railcap_core.workflows.audit import examination
from railcap_core.workflows.stages import network
from tests.support import edit, make_workspace, query, railcap, run

# A period of 50 minutes gives 28 pairs, so each 1,000 t of train weight carries 10.22 Mt a year.
FILES = {
    "sections": "section,tracks,weight_even_t,weight_odd_t,window_min,reliability,net_gross_ratio,"
    "unevenness,crossing_min,non_simultaneous_min,acceleration_min,deceleration_min\n"
    "West,1,1000,1000,0,1,0.5,1,2,4,2,2\nEast,1,2000,2000,0,1,0.5,1,2,4,2,2\n",
    "stations": "section,station,km\nWest,A,0\nWest,B,20\nEast,B,0\nEast,C,20\n",
    "running_times": "section,from_station,to_station,minutes\n"
    "West,A,B,20\nWest,B,A,20\nEast,B,C,20\nEast,C,B,20\n",
    "forecasts": "forecast,issued_on,section,year,net_t\n"
    "Transit,2025-01-15,West; East,2030,12000000\n",
}
WEST_SHORT = ("West", approx(10.22 - 12))
WITHOUT_SECOND_STAGE = "DROP TABLE ledger.run_networks" + "".join(
    f"; DROP TABLE result.{name}" for name in NETWORK_TABLES
)


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    folder = make_workspace(tmp_path_factory.mktemp("corridor"), **FILES)
    run(folder)
    return folder


@pytest.fixture
def workspace(calculated, tmp_path):
    return shutil.copytree(calculated, tmp_path / "copy")


def weakest(workspace):
    sql = "SELECT weakest_section, reserve_mt FROM corridor_reserve WHERE month = '2025-12-01'"
    (row,) = query(workspace, sql)
    return tuple(row.values())


def change_warehouse(workspace, sql):
    with duckdb.connect(str(workspace / "railcap.duckdb")) as connection:
        connection.execute(sql)


def test_one_section_run_again_moves_the_corridor_and_diff_says_so(workspace):
    edit(workspace, "sections.csv", "West,1,1000,1000", "West,1,3000,3000")
    edit(workspace, "sections.csv", "East,1,2000,2000", "East,1,4000,4000")
    run(workspace, "--section", "West")
    assert weakest(workspace) == ("East", approx(20.44 - 12))
    assert "The network\n" in (text := railcap("diff", "-w", workspace).out)
    assert "variant base): 2030 → none" in text
    moved = json.loads(railcap("diff", "-w", workspace, "--json").out)["network"]["figures"]
    assert ("West", "East") in [(each["before"], each["after"]) for each in moved]


def test_a_new_revision_with_the_same_sections_shares_the_network(workspace, monkeypatch):
    monkeypatch.setattr(network, "calculate_network", lambda _: pytest.fail("calculated again"))
    (workspace / "railcap.toml").write_text('[report]\norganisation = "Office"\n')
    run(workspace)
    rows = query(workspace, "SELECT run_id, weakest_section FROM history.corridor_reserve")
    assert [tuple(row.values()) for row in rows] == [(1, "West"), (2, "West")]


def test_the_archive_alone_rebuilds_the_network(workspace):
    (workspace / "railcap.duckdb").unlink()
    outcome = railcap("rebuild", "-w", workspace)
    assert (outcome.code, "Warning" in outcome.err, weakest(workspace)) == (0, False, WEST_SHORT)


def test_a_rebuild_tells_when_the_network_is_not_the_journals(workspace, monkeypatch):
    monkeypatch.setattr(network, "calculate_network", lambda _: Results())
    assert "The network in 2025-12, revision 1" in railcap("rebuild", "-w", workspace).err


EDITS = {
    "UPDATE result.corridor_reserve SET fits = true": "corridor_reserve.fits of The network",
    "DELETE FROM ledger.run_networks": "corridor_shortfall.last_year",
    "CREATE OR REPLACE VIEW corridor_reserve AS SELECT * EXCLUDE (run_id) "
    "REPLACE (true AS fits) FROM history.corridor_reserve": "The view corridor_reserve",
}


@pytest.mark.parametrize(("sql", "named"), EDITS.items(), ids=EDITS.values())
def test_an_edit_of_the_network_fails_the_audit(workspace, sql, named):
    change_warehouse(workspace, sql)
    outcome = railcap("audit", "-w", workspace)
    assert (outcome.code, named in outcome.err) == (1, True), outcome.err


def test_a_bundle_carries_the_network(workspace, tmp_path):
    bundle, edited = tmp_path / "run.zip", tmp_path / "edited.zip"
    assert railcap("audit", "-w", workspace, "--export", bundle).code == 0
    with zipfile.ZipFile(bundle) as packed, zipfile.ZipFile(edited, "w") as copy:
        for name in packed.namelist():
            content = packed.read(name)
            copy.writestr(name, content.replace(b'"short_sections": 1', b'"short_sections": 0'))
    outcome = railcap("audit", "--bundle", edited)
    assert (outcome.code, outcome.err.count("is stored as")) == (1, 1)
    assert "corridor_reserve.short_sections" in outcome.err


def test_a_run_without_a_second_stage_audits_and_gets_it_on_the_next_write(workspace, monkeypatch):
    change_warehouse(workspace, WITHOUT_SECOND_STAGE)
    monkeypatch.setattr(examination, "software", lambda: software() | {"railcap": "99"})
    assert railcap("audit", "-w", workspace).code == 0
    run(workspace, month="2026-01")
    assert weakest(workspace) == WEST_SHORT


def test_the_report_and_the_workbook_show_the_corridor(workspace):
    assert railcap("run", "-w", workspace, "--month", "2025-12").code == 0
    folder = workspace / "reports" / "2025-12"
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "in 2030; its weakest section is West" in page
    assert "Weakest section" in page
    head, row = openpyxl.load_workbook(folder / "report.xlsx")["corridor_reserve"].values
    cells = dict(zip(head, row, strict=True))
    assert (cells["weakest_section"], cells["reserve_mt (Mt/year)"]) == WEST_SHORT
