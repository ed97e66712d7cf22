import shutil

import duckdb
import pytest

from railcap_core.warehouse.loading import storing
from railcap_core.workflows.stages import sections as section_stage
from tests.support import carried_mt, edit, make_workspace, query, railcap, run, stored_bytes

RESTATED = "section,month,net_t\nAngren-Pop,2025-03,775000"
BRANCH = {
    "sections_b": "section,tracks,weight_even_t,weight_odd_t\nBranch,1,3000,3000",
    "stations_b": "section,station,km\nBranch,Pop,0\nBranch,Chust,20",
    "running_times_b": "section,from_station,to_station,minutes\n"
    "Branch,Pop,Chust,20\nBranch,Chust,Pop,20",
}


def spy(monkeypatch, module, name):
    calls, original = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args: calls.append(args) or original(*args))
    return calls


def test_loading_the_same_content_twice_changes_nothing(published):
    before = stored_bytes(published)
    assert "unchanged" in run(published).out
    assert stored_bytes(published) == before


def test_a_restated_month_supersedes_and_the_old_run_stays(published):
    run(make_workspace(published, freight_stats_march=RESTATED))
    assert carried_mt(published) == 8.2
    history = query(published, "SELECT run_id, round(carried_mt, 1) AS mt FROM history.utilisation")
    assert history == [{"run_id": 1, "mt": 8.1}, {"run_id": 2, "mt": 8.2}]
    (row,) = query(published, "FROM freight_stats WHERE month = '2025-03-01'")
    assert (row["source_file"], row["source_row"]) == ("freight_stats_march.csv", 2)


def test_a_changed_file_replaces_its_earlier_version_as_a_whole(published):
    run(make_workspace(published, freight_stats=RESTATED))
    assert len(query(published, "FROM freight_stats")) == 1
    assert len(query(published, "FROM input.freight_stats")) == 13
    assert "11 rows of freight_stats" in query(published, "FROM warnings")[0]["message"]


def test_going_back_to_an_earlier_version_counts(published):
    for old, new, expected in (("675000", "775000", 8.2), ("775000", "675000", 8.1)):
        edit(published, "freight_stats.csv", old, new)
        run(published)
        assert carried_mt(published) == expected


def test_a_copy_of_an_old_file_undoes_no_correction(published):
    run(make_workspace(published, freight_stats_march=RESTATED))
    inbox = published / "inbox"
    shutil.copy(inbox / "freight_stats.csv", inbox / "freight_stats (copy).csv")
    assert "unchanged" in run(published).out
    assert carried_mt(published) == 8.2


def test_a_file_set_aside_under_a_new_name_keeps_its_rows(published):
    (published / "inbox/freight_stats.csv").rename(published / "inbox/freight_stats_2025.csv")
    run(make_workspace(published, freight_stats="section,month,net_t\nAngren-Pop,2026-01,1"))
    assert len(query(published, "FROM freight_stats")) == 13


def test_a_renamed_file_is_still_replaced_by_its_next_version(published):
    (published / "inbox/freight_stats.csv").rename(published / "inbox/freight_stats_new.csv")
    run(published)
    run(make_workspace(published, freight_stats_new=RESTATED))
    assert len(query(published, "FROM freight_stats")) == 1


def test_an_emptied_inbox_loses_nothing(published):
    shutil.rmtree(published / "inbox")
    run(published, month="2026-01")
    assert carried_mt(published, "2026-01") == 8.1


def test_a_run_uses_nothing_dated_after_its_month(case):
    heavier = "section,valid_from,weight_even_t\nAngren-Pop,2025-07-31,3400"
    run(make_workspace(case, sections_july=heavier), "--to", "2025-07", month="2025-06")
    june, july = query(case, "FROM section_capacity WHERE scenario = 'current'")
    assert (june["weight_even_t"], july["weight_even_t"]) == (2400, 3400)
    assert july["usable_min"] == pytest.approx(1283.4)  # the dated row inherits its blank cells
    assert [row["months"] for row in query(case, "FROM utilisation")] == [6, 7]
    assert query(case, "FROM forecast_reserve") == []


def test_later_traffic_makes_no_new_revision_of_an_earlier_month(published):
    make_workspace(published, freight_stats_2026="section,month,net_t\nAngren-Pop,2026-01,700000")
    assert "revision 1, unchanged" in run(published).out


def test_without_a_month_the_latest_with_statistics_is_run(case):
    assert railcap("run", "-w", case, "--no-report").out.startswith("2025-12")


def test_a_later_file_supersedes_a_wagon_and_keeps_the_others(tmp_path):
    header = "station,section,arrived_at,destination,wagons\n"
    run(make_workspace(tmp_path, "mixed-train"))
    run(make_workspace(tmp_path, wagon_flows_b=header + "Ч,Ch-X,2025-12-01 03:01,а,7"))
    assert query(tmp_path, "SELECT sum(wagons) AS n FROM wagon_flows") == [{"n": 95 - 5 + 7}]


def test_a_withdrawn_file_stays_out_until_it_is_taken_back(published):
    run(make_workspace(published, freight_stats_march=RESTATED))
    assert railcap("withdraw", "freight_stats_march.csv", "-w", published).code == 0
    assert "withdrawn" in run(published).err
    assert carried_mt(published) == 8.1
    assert railcap("withdraw", "freight_stats_march.csv", "--undo", "-w", published).code == 0
    run(published)
    assert carried_mt(published) == 8.2


def test_withdrawing_a_version_brings_back_the_one_before(published):
    run(make_workspace(published, freight_stats=RESTATED))
    railcap("withdraw", "freight_stats.csv", "-w", published)
    run(published)
    assert carried_mt(published) == 8.1


def test_withdrawing_an_unknown_file_suggests_a_name(published):
    outcome = railcap("withdraw", "freight_stat.csv", "-w", published)
    assert (outcome.code, '"freight_stats.csv"' in outcome.err) == (1, True)


def test_only_changed_files_are_parsed_and_changed_sections_calculated(case, monkeypatch):
    run(make_workspace(case, **BRANCH))
    parsed, calculated = (
        spy(monkeypatch, storing, "understand_file"),
        spy(monkeypatch, section_stage, "calculate_section"),
    )
    edit(case, "running_times_b.csv", "Chust,20", "Chust,25")
    run(case)
    assert [name for _, name, *_ in parsed] == ["running_times_b.csv"]
    assert [inputs.section for (inputs,) in calculated] == ["Branch"]
    assert len(query(case, "FROM section_capacity WHERE scenario = 'current'")) == 2


def test_a_run_for_one_section_keeps_the_results_of_the_others(case):
    run(make_workspace(case, **BRANCH))
    edit(case, "running_times_b.csv", "Chust,20", "Chust,25")
    make_workspace(case, freight_stats_march=RESTATED)
    run(case, "--section", "branch")
    assert query(case, "FROM stretch_capacity WHERE section = 'Branch'")[0]["period_min"] == 56
    assert carried_mt(case) == 8.1
    assert railcap("audit", "-w", case).code == 0
    run(case)
    assert carried_mt(case) == 8.2


def test_a_new_reading_setting_undoes_no_correction(published):
    run(make_workspace(published, freight_stats_march=RESTATED))
    (published / "railcap.toml").write_text('[aliases.headers]\n"tonnes moved" = "net_t"')
    assert "9 new or changed" in run(published).err
    assert carried_mt(published) == 8.2


@pytest.mark.parametrize("damage", ["delete", "garble", "none"])
def test_the_archive_alone_rebuilds_every_load_and_run(published, damage):
    run(make_workspace(published, freight_stats_march=RESTATED))
    railcap("withdraw", "forecasts.csv", "-w", published)
    run(published, month="2026-01")
    views = ["runs", "files", "warnings", "history.utilisation", "history.forecast_reserve"]
    before = [query(published, f"FROM {view}") for view in views]
    shutil.rmtree(published / "inbox")
    if damage == "delete":
        (published / "railcap.duckdb").unlink()
    elif damage == "garble":
        (published / "railcap.duckdb").write_bytes(b"x" * 20_000)
        assert "railcap rebuild" in railcap("run", "-w", published).err
    outcome = railcap("rebuild", "-w", published)
    assert (outcome.code, outcome.err) == (0, "")
    assert [query(published, f"FROM {view}") for view in views] == before


def test_a_run_rebuilds_a_lost_warehouse_by_itself(published):
    run(make_workspace(published, freight_stats_march=RESTATED))
    (published / "railcap.duckdb").unlink()
    assert "revision 2, unchanged" in run(published).out


def test_an_older_copy_of_the_warehouse_is_not_built_upon(published, tmp_path):
    shutil.copy(published / "railcap.duckdb", tmp_path / "backup")
    run(make_workspace(published, freight_stats_march=RESTATED))
    shutil.copy(tmp_path / "backup", published / "railcap.duckdb")
    outcome = railcap("run", "-w", published, "--month", "2025-11", "--no-report")
    assert (outcome.code, "railcap rebuild" in outcome.err) == (1, True)


@pytest.mark.parametrize("command", [["run"], ["check"], ["rebuild"], ["sql", "SELECT 1"]])
def test_a_newer_format_is_refused_and_left_alone(published, command):
    with duckdb.connect(str(published / "railcap.duckdb")) as connection:
        connection.execute("UPDATE ledger.format SET version = 99")
    before = stored_bytes(published)
    outcome = railcap(*command, "-w", published)
    assert (outcome.code, "format version 99" in outcome.err) == (1, True)
    assert stored_bytes(published) == before
