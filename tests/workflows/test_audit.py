import json
import os
import shutil
import zipfile

import duckdb
import pytest
from pypdf import PdfReader

from railcap_core.common.software import software
from railcap_core.report import audit_findings
from railcap_core.workflows.audit import examination
from tests.support import edit, make_workspace, query, railcap, railcap_process, run


def audit(workspace, *options):
    return railcap("audit", "-w", workspace, "--month", "2025-12", *options)


def outcomes(outcome):
    return {each["check"]: each["outcome"] for each in json.loads(outcome.out)["checks"]}


def change_warehouse(workspace, sql):
    with duckdb.connect(str(workspace / "railcap.duckdb")) as connection:
        connection.execute(sql)


@pytest.fixture
def unreported(workspace):
    shutil.rmtree(workspace / "reports")
    return workspace


def test_an_audit_passes_after_corrections_an_emptied_inbox_and_a_move(workspace):
    edit(workspace, "running_times.csv", "Kul,Orzu,30", "Kul,Orzu,45")
    run(workspace, month="2026-01")
    shutil.rmtree(workspace / "inbox")
    elsewhere = {"TZ": "Asia/Tokyo", "POLARS_MAX_THREADS": "1", "PYTHONHASHSEED": "7"}
    outcome = railcap_process(
        "audit", "-w", workspace, "--month", "2025-12", "--json", env=os.environ | elsewhere
    )
    assert outcome.code == 0, outcome.err
    assert outcomes(outcome) == dict.fromkeys(["archive", "inputs", "results", "report"], "passed")
    page = PdfReader(workspace / "reports/2025-12/audit.pdf").pages[0].extract_text()
    assert "can be reproduced" in page


def test_an_earlier_revision_keeps_its_report_and_can_be_audited(workspace):
    first = (workspace / "reports/2025-12/report.pdf").read_bytes()
    edit(workspace, "freight_stats.csv", "675000", "975000")
    assert railcap("run", "-w", workspace, "--month", "2025-12").code == 0
    assert (workspace / "reports/2025-12/revisions/1/report.pdf").read_bytes() == first
    assert set(outcomes(audit(workspace, "--revision", "1", "--json")).values()) == {"passed"}


@pytest.mark.parametrize("folder", ["files", "journal"])
@pytest.mark.parametrize("harm", ["one byte", "deleted"])
def test_harm_to_the_archive_fails_and_is_named(workspace, folder, harm):
    path = max((workspace / "archive" / folder).iterdir())
    if harm == "deleted":
        path.unlink()
    else:
        path.write_bytes(path.read_bytes()[:-2] + b"#\n")
    outcome = audit(workspace)
    assert (outcome.code, f"archive/{folder}/{path.name}" in outcome.err) == (1, True)
    assert "The audit failed" in (workspace / "reports/2025-12/audit.html").read_text()


EDITS = {
    "UPDATE result.section_capacity SET carrying_mt = carrying_mt + 1e-12 "
    "WHERE scenario = 'block_post'": "carrying_mt of Angren-Pop (scenario block_post)",
    "DELETE FROM result.forecast_reserve WHERE variant = 'high'": "variant high",
    "INSERT INTO result.utilisation FROM result.utilisation": "utilisation.carried_mt",
    "UPDATE input.freight_stats SET net_t = 1 WHERE source_row = 2": "rows from freight_stats.csv",
    "UPDATE ledger.runs SET started_at = '2020-01-01'": "ledger.runs",
    "CREATE OR REPLACE VIEW utilisation AS SELECT * REPLACE (50 AS utilisation_pct) "
    "FROM history.utilisation": "The view utilisation",
}


@pytest.mark.parametrize(("sql", "named"), EDITS.items(), ids=EDITS.values())
def test_an_edit_in_the_warehouse_fails_and_is_named(unreported, sql, named):
    change_warehouse(unreported, sql)
    outcome = audit(unreported)
    assert (outcome.code, named in outcome.err) == (1, True), outcome.err


def test_an_edited_report_fails(workspace):
    path = workspace / "reports/2025-12/report.html"
    path.write_text(path.read_text().replace("12.8", "21.8"))
    outcome = audit(workspace)
    assert (outcome.code, "report.html" in outcome.err) == (1, True)


def test_other_software_is_named_and_figures_are_still_compared(unreported, monkeypatch):
    for module in (examination, audit_findings):
        monkeypatch.setattr(module, "software", lambda: software() | {"polars": "99"})
    outcome = audit(unreported)
    assert (outcome.code, "this audit 99" in outcome.err) == (0, True)
    change_warehouse(unreported, "UPDATE result.utilisation SET carried_mt = 8.2")
    assert audit(unreported).code == 1


def test_a_bundle_audits_without_its_workspace(workspace, tmp_path):
    run(
        make_workspace(workspace, freight_stats_b="section,month,net_t\nAngren-Pop,2026-01,5e5"),
        month="2026-01",
    )
    bundle = tmp_path / "december.zip"
    assert audit(workspace, "--export", bundle).code == 0
    shutil.rmtree(workspace)
    found = outcomes(railcap("audit", "--bundle", bundle, "--json"))
    assert [found[name] for name in ("archive", "results", "report")] == ["passed"] * 3
    assert (tmp_path / "december-audit.pdf").exists()

    with zipfile.ZipFile(bundle) as packed, zipfile.ZipFile(tmp_path / "edited.zip", "w") as edited:
        assert sum(name.startswith("archive/files/") for name in packed.namelist()) == 8
        for name in packed.namelist():
            if not name.startswith("reports/"):
                content = packed.read(name)
                edited.writestr(name, content.replace(b'"carried_mt": 8.1', b'"carried_mt": 8.2'))
    outcome = railcap("audit", "--bundle", tmp_path / "edited.zip")
    assert (outcome.code, "utilisation.carried_mt" in outcome.err) == (1, True)


def test_a_file_that_is_no_bundle_gets_a_message(tmp_path):
    (tmp_path / "x.zip").write_text("not a zip")
    outcome = railcap("audit", "--bundle", tmp_path / "x.zip")
    assert (outcome.code, "not an intact railcap bundle" in outcome.err) == (1, True)


def test_a_month_that_was_never_run_gets_a_message(reported):
    outcome = railcap("audit", "-w", reported, "--month", "2024-01")
    assert (outcome.code, "2025-12" in outcome.err) == (1, True)


def test_the_run_records_its_seed_and_software(reported):
    (row,) = query(reported, "FROM runs")
    assert (row["seed"], json.loads(row["software"])["duckdb"]) == (0, duckdb.__version__)


def test_the_runs_forecasts_are_scored_by_the_years_that_ended_after_it(tmp_path):
    months = [f"Line,{year}-{month:02d},100000" for year in (2025, 2026) for month in range(1, 13)]
    workspace = make_workspace(
        tmp_path,
        freight_stats="\n".join(["section,month,net_t", *months]),
        forecasts="forecast,issued_on,section,year,net_t\nPast,2024-06-01,Line,2025,1200000\n"
        "Known,2025-06-01,Line,2026,1500000\nUnborn,2026-01-05,Line,2026,1200000\n",
    )
    run(workspace)
    run(workspace, month="2026-12")
    assert audit(workspace).code == 0
    page = (workspace / "reports/2025-12/audit.html").read_text(encoding="utf-8")
    own, later = page.rsplit("As scored in December 2026", 1)
    assert ("Past" in own, "Known" in later, "25.0" in later) == (True, True, True)
    assert ("Past" in later, "Unborn" in later) == (False, False)


def test_another_releases_run_passes_unless_a_figure_is_corrected(unreported, monkeypatch):
    for module in (examination, audit_findings):
        monkeypatch.setattr(module, "software", lambda: software() | {"railcap source": "later"})
    change_warehouse(unreported, "UPDATE result.notes SET topic = 'renamed'")
    assert audit(unreported).code == 0
    change_warehouse(unreported, "UPDATE result.utilisation SET carried_mt = 8.2")
    outcome = audit(unreported)
    assert (outcome.code, "A later release has corrected" in outcome.out) == (1, True)
    assert "carried_mt was published as 8.2, and this release gives 8.1." in outcome.err
