"""Neither a query nor a command's output can change a workspace."""

import errno
import os
import shutil
import zipfile

import pytest

from railcap_core import api
from railcap_core.report.folders import Manifest, put_in_place
from tests.support import ROOT, railcap, stored_bytes


@pytest.fixture(scope="module")
def office(demo, tmp_path_factory):
    folder = shutil.copytree(demo, tmp_path_factory.mktemp("outputs") / "office")
    rendered = tmp_path_factory.mktemp("rendering") / "reports"
    rendered.mkdir()
    (rendered / "report.xlsx").write_text("signed")
    manifest = Manifest(1, 1, "en", [], {}, {"report.xlsx": ""})
    put_in_place(rendered, folder / "reports" / "2025-12", manifest)
    (folder / "inbox" / "mine.csv").write_text("a row")
    return folder


@pytest.mark.parametrize(
    "statement",
    [
        "ATTACH '{}' AS r; DELETE FROM r.ledger.runs",
        "COPY (SELECT 1) TO '{}' (FORMAT csv, USE_TMP_FILE false)",
        "COPY (SELECT 1) TO '{}.wal' (FORMAT csv, USE_TMP_FILE false)",
        "RESET disabled_filesystems",
    ],
)
def test_a_query_cannot_open_the_warehouse_anew(office, statement):
    sql = "USE memory; DETACH railcap; " + statement.format(office / "railcap.duckdb")
    before = stored_bytes(office)
    assert railcap("sql", "-w", office, sql).code == 1
    with pytest.raises(api.RailcapError):
        api.query(office, sql)
    assert stored_bytes(office) == before


@pytest.mark.parametrize(
    "sql",
    [
        "CREATE TEMP TABLE mine AS FROM utilisation; FROM mine",
        "CREATE TEMP MACRO twice(x) AS 2 * x; SET VARIABLE a = 1; SELECT twice(getvariable('a'))",
        "PIVOT section_capacity ON scenario USING max(carrying_mt) GROUP BY section",
        "SUMMARIZE wagon_flows",
        "EXPLAIN ANALYZE FROM runs",
        "PRAGMA database_size",
        "SHOW ALL TABLES",
    ],
)
def test_statements_that_only_read_give_rows(office, sql):
    assert api.query(office, sql).height


@pytest.mark.parametrize(
    "name",
    [
        "railcap.duckdb",
        "railcap.duckdb.wal",
        "railcap.toml",
        "inbox/mine.csv",
        "archive/files/new",
        "mail/deliveries.json",
        ".railcap/lock",
        "reports/2025-12/report.xlsx",
        "reports/2025-12/manifest.json",
        "reports/../inbox/mine.csv",
    ],
)
def test_output_spares_the_files_of_any_workspace(office, demo, name):
    before = stored_bytes(office)
    for workspace in (office, demo):
        outcome = railcap("sql", "-w", workspace, "SELECT 1", "--json", "-o", office / name)
        assert (outcome.code, "belongs to the workspace" in outcome.err) == (2, True)
    assert stored_bytes(office) == before


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(
    "command",
    [("sql", "SELECT 1", "-o"), ("timetable", "-o"), ("import-tariff-guide", "book.csv", "-o"),
     ("audit", "--export")],
)  # fmt: skip
def test_no_command_writes_through_a_link(office, tmp_path, link, command):
    link(office / "railcap.duckdb", tmp_path / "rows.csv")
    outcome = railcap("-w", office, *command, tmp_path / "rows.csv")
    assert (outcome.code, "belongs to the workspace" in outcome.err) == (2, True)


def test_a_speed_plot_spares_the_workspace_too(office):
    files = [ROOT / "data" / "example" / "traction" / name for name in ("train.yaml", "path.yaml")]
    plot = office / "archive" / "speed.svg"
    outcome = railcap("run-time", *files, "--plot", plot)
    assert (outcome.code, "belongs to the workspace" in outcome.err) == (2, True)
    assert not plot.exists()


def test_a_file_that_the_inbox_links_to_is_spared(office, tmp_path):
    (tmp_path / "rows.csv").write_text("a row")
    (office / "inbox" / "share").symlink_to(tmp_path)
    outcome = railcap("sql", "-w", office, "SELECT 1", "-o", tmp_path / "rows.csv")
    (office / "inbox" / "share").unlink()
    assert (outcome.code, (tmp_path / "rows.csv").read_text()) == (2, "a row")


def test_new_files_and_earlier_outputs_are_written(office):
    for name in ("inbox/new.csv", "rows.csv", "rows.csv", *["reports/2025-12/rows.csv"] * 2):
        assert railcap("sql", "-w", office, "SELECT 1 AS a", "-o", office / name).code == 0
        assert (office / name).read_text() == "a\n1\n"


@pytest.mark.parametrize("index", ["[]", '{"format": "1"}', '{"format": 1, "needed": []}'])
def test_a_bad_bundle_index_gets_a_plain_message(tmp_path, index):
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as bundle:
        bundle.writestr("bundle.json", index)
    outcome = railcap("audit", "--bundle", tmp_path / "b.zip")
    assert (outcome.code, "not an intact railcap bundle" in outcome.err) == (1, True)


def test_a_full_disk_gets_a_plain_message(office, tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("xlsxwriter.workbook.ZipFile", full)
    outcome = railcap("sql", "-w", office, "SELECT 1", "-o", tmp_path / "rows.xlsx")
    assert (outcome.code, outcome.err) == (1, "railcap: No space left on device\n")
    assert list(tmp_path.iterdir()) == []
