"""Nothing is lost or undone in silence."""

import hashlib
import json

import pytest

from railcap_core.common.parallel import map_serially
from railcap_core.common.workspace import Workspace
from railcap_core.report import render, section_files
from railcap_core.report.formats.document import render_document
from railcap_core.report.words.locale import Locale
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.load_rules import LoadRules
from railcap_core.warehouse.loading import change
from railcap_core.warehouse.readings import readings_in_force
from railcap_core.warehouse.runs import find_run
from railcap_core.workflows import run as run_workflow
from railcap_core.workflows.audit.evidence import workspace_evidence
from railcap_core.workflows.audit.examination import examine
from tests.support import edit, make_workspace, query, railcap, run

STATS = "section,month,net_t\n"
WAGONS = "station,section,arrived_at,destination,wagons,wagon,departed_at\n"
REPLACES = "replaces its earlier version as a whole"


@pytest.fixture(autouse=True)
def html_only(monkeypatch):
    def quick(*args, **options):
        return render_document(*args, **options | {"pdf": False})

    monkeypatch.setattr(section_files, "render_document", quick)
    monkeypatch.setattr(render, "workbook", lambda *_: b"")


def load(workspace, **files):
    loaded = run_workflow.load_inputs(Workspace(make_workspace(workspace, **files)))
    return [str(each) for each in loaded.warnings]


def append(workspace, name, line):
    path = workspace / "inbox" / name
    path.write_text(f"{path.read_text().rstrip()}\n{line}\n")


def june_t(workspace):
    (row,) = query(workspace, "FROM freight_stats WHERE month = '2025-06-01'")
    return row["net_t"]


def replays_alike(workspace, *views):
    before = [query(workspace, f"FROM {view} ORDER BY ALL") for view in views]
    outcome = railcap("rebuild", "-w", workspace)
    assert (outcome.code, outcome.err) == (0, "")
    return [query(workspace, f"FROM {view} ORDER BY ALL") for view in views] == before


def test_a_growing_file_undoes_no_correction_of_a_row_that_it_left(published):
    load(published, freight_stats_fix=STATS + "ANGREN - POP,2025-06,900000")
    for month in ("2026-01", "2026-02"):
        append(published, "freight_stats.csv", f"Angren-Pop,{month},675000")
        load(published)
        assert june_t(published) == 900_000
    (published / "inbox/freight_stats.csv").rename(published / "inbox/freight_stats_all.csv")
    (published / "railcap.toml").write_text('[aliases.headers]\n"tonnes moved" = "net_t"')
    run(published, month="2026-02")
    assert june_t(published) == 900_000
    with open_published(workspace := Workspace(published)) as con:
        assert examine(workspace_evidence(con, workspace, find_run(con)), map_serially).passed
    assert replays_alike(published, "freight_stats", "history.utilisation")
    edit(published, "freight_stats_all.csv", "2025-06,675000", "2025-06,800000")
    load(published)
    assert june_t(published) == 800_000


def test_a_new_column_of_months_undoes_no_correction(published):
    wide = "section,2025-05,2025-06{}\nAngren-Pop,675000,675000{}"
    load(published, freight_stats=wide.format("", ""))
    fix = STATS + "Angren-Pop,2025-06,900000"
    load(published, freight_stats=wide.format(",2025-07", ",700000"), freight_stats_fix=fix)
    tonnes = query(published, "SELECT net_t FROM freight_stats ORDER BY month")
    assert [row["net_t"] for row in tonnes] == [675_000, 900_000, 700_000]


def test_a_load_of_the_first_release_is_replayed_by_its_own_rules(published, monkeypatch):
    load(published, freight_stats_fix=STATS + "Angren-Pop,2025-06,900000")
    append(published, "freight_stats.csv", "Angren-Pop,2026-01,675000")
    with monkeypatch.context() as patch:
        patch.setattr(change, "LoadRules", lambda **_: LoadRules())
        run(published)
    assert june_t(published) == 675_000
    assert replays_alike(published, "freight_stats", "history.utilisation")


def test_lost_rows_of_any_table_are_warned_of_until_they_are_back(published):
    whole = (published / "inbox/services.csv").read_text()
    load(published, services=whole.splitlines()[0])
    make_workspace(published, freight_stats_2026=STATS + "Angren-Pop,2026-01,675000")
    outcome = railcap("run", "-w", published, "--month", "2025-12")
    assert f"services.csv: This file {REPLACES}" in outcome.err
    assert REPLACES in (published / "reports/2025-12/report.html").read_text()
    assert replays_alike(published, "warnings")
    assert not load(published, services_again=whole.replace("Angren-Pop", "angren pop"))


def test_a_redirected_wagon_is_one_wagon(published):
    rows = "Angren,Angren-Pop,2025-11-30 22:00,{},1,52345678,\n"
    rows += "Angren,Angren-Pop,2025-11-30 22:00,{},3,,\n"
    sql = "SELECT destination, wagons FROM wagon_flows ORDER BY ALL"
    load(published, wagon_flows_1=WAGONS + rows.format("Pop", "Pop"))
    load(published, wagon_flows_2=WAGONS + rows.format("Kon", "Kon"))
    append(published, "wagon_flows_1.csv", "Angren,Angren-Pop,2025-12-01 22:00,Pop,1,52345686,")
    load(published)
    found = [tuple(row.values()) for row in query(published, sql)]
    assert found == [("Kon", 1), ("Kon", 3), ("Pop", 1), ("Pop", 3)]
    together = {"wagon_flows_3": "Orzu", "wagon_flows_4": "Kul"}
    warnings = load(published, **{k: WAGONS + rows.format(v, "Pop") for k, v in together.items()})
    assert any("wagon_flows_4.csv, row 2: Wagon 52345678" in each for each in warnings)
    assert query(published, "SELECT destination FROM wagon_flows WHERE wagon = '52345678'") == [
        {"destination": "Kul"}
    ]


@pytest.mark.parametrize("command", [["run", "--no-report"], ["rebuild"]])
def test_the_archive_is_restored_from_the_inbox(published, command):
    copies = [
        published / "archive/files" / hashlib.sha256(path.read_bytes()).hexdigest()
        for path in (published / "inbox/services.csv", published / "inbox/stations.csv")
    ]
    copies += (published / "archive/settings").iterdir()
    before = [path.read_bytes() for path in copies]
    copies[0].unlink()
    copies[1].write_bytes(b"x" * len(before[1]))
    copies[2].unlink()
    assert railcap("check", "-w", published).code == 0
    assert not copies[0].exists()
    assert "restored from inbox/services.csv" in railcap(*command, "-w", published).err
    assert [path.read_bytes() for path in copies] == before
    copies[0].unlink()
    (published / "inbox/services.csv").unlink()
    said = railcap(*command, "-w", published).err
    assert "services.csv: archive/files/" in said
    assert "from a backup" in said


def test_a_report_older_than_the_warehouse_is_marked(published, monkeypatch):
    def stand_in(con, run, folder, *_, **__):
        (folder / "report.pdf").write_text(str(run.revision))
        return []

    monkeypatch.setattr(render, "render_reports", stand_in)
    mark = published / "reports/2025-12/OUT-OF-DATE.txt"
    assert railcap("run", "-w", published, "--lang", "ru").code == 0
    assert not mark.exists()
    edit(published, "services.csv", "passenger,5", "passenger,8")
    assert "reports/2025-12 are out of date" in run(published).err
    assert "устарели" in mark.read_text()
    assert "out of date" in railcap("audit", "-w", published).err
    assert "out of date" not in railcap("run", "-w", published).err
    assert not mark.exists()


def test_a_month_without_statistics_is_told_as_waiting(published):
    outcome = railcap("run", "-w", published, "--month", "2026-01")
    assert "waiting for its statistics" in outcome.out
    assert "Provisional: the statistics" in (published / "reports/2026-01/report.html").read_text()
    runs = json.loads(run(published, "--to", "2026-01", "--json").out)["runs"]
    assert [each["awaits_statistics"] for each in runs] == [False, True]


def test_a_file_s_totals_name_classes_and_variants_in_the_report_s_language(published):
    with open_published(Workspace(published)) as con:
        readings = readings_in_force(con, 1)
    totals = [total for own in readings.values() for each in own for total in each.totals]
    english, russian = (" ".join(map(Locale(each).text, totals)) for each in ("en", "ru"))
    for word in ("Angren-Pop, passenger:", ", high:"):
        assert (word in english, word in russian) == (True, False)
