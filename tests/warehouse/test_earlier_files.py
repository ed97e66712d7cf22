"""The first release made this workspace from made-up files. Never make it again.

It took times of day for dates, year-to-date sums for months and a railML mask from the wrong day.
It also passed over a column "kind", and accepted a feed with a train every 30 s.
"""

import json
import tarfile
from pathlib import Path

import pytest

from tests.support import query, railcap, run

EARLIER = "An earlier release stored this file"


@pytest.fixture
def stored(tmp_path):
    with tarfile.open(Path(__file__).parent / "formats" / "first_reader.tar.xz") as packed:
        for member in filter(tarfile.TarInfo.isfile, packed):
            (tmp_path / member.name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / member.name).write_bytes(packed.extractfile(member).read())
    return tmp_path


def input_rows(workspace):
    tables = query(workspace, "FROM information_schema.tables WHERE table_schema = 'input'")
    return {
        (name, frozenset((column, cell) for column, cell in row.items() if cell is not None))
        for name in (each["table_name"] for each in tables)
        for row in query(workspace, f"FROM input.{name}")
    }


def warned(problems):
    names = [each["source_file"] for each in problems if EARLIER in each["message"]]
    assert len(names) == len(set(names))
    return set(names)


def test_the_rows_stay_through_a_run_an_audit_and_a_rebuild(stored):
    before = input_rows(stored)
    assert "--read-again 'Вагоны.xlsx'" in run(stored).err
    assert input_rows(stored) == before
    audit = railcap("audit", "-w", stored, "--month", "2025-12", "--json")
    assert {each["check"]: each["outcome"] for each in json.loads(audit.out)["checks"]}[
        "inputs"
    ] == "passed"
    assert railcap("rebuild", "-w", stored).code == 0
    assert input_rows(stored) == before


def test_a_new_name_or_setting_does_not_change_the_reader(stored):
    (stored / "inbox" / "Вагоны.xlsx").rename(stored / "inbox" / "Вагоны 1.xlsx")
    (stored / "railcap.toml").write_text('[intake]\ndate_order = "dmy"\n')
    checked = json.loads(railcap("check", "-w", stored, "--json").out)
    assert checked["ok"]
    names = warned(checked["problems"])
    assert names >= {"feed/", "tt.railml", "stations.csv", "Вагоны 1.xlsx"}
    assert "running_times.csv" not in names


def test_a_file_is_read_again_when_asked_even_from_the_archive(stored):
    (stored / "inbox" / "Вагоны.xlsx").unlink()
    assert "Вагоны.xlsx: " + EARLIER not in run(stored, "--read-again", "Вагоны*").err
    arrivals = {str(row["arrived_at"]) for row in query(stored, "FROM wagon_flows")}
    assert arrivals == {f"2025-12-05 {hour}:05:00" for hour in range(14, 18)}
    checked = json.loads(railcap("check", "-w", stored, "--json").out)
    assert checked["new_files"] == []
    totals = {(each["file"], each["table"]): each["totals"] for each in checked["readings"]}
    assert (
        "From Янгиер at km 120.000 to Каштут at km 166.900."
        in totals["stations.csv", "stations"][1]
    )
    assert totals["tt.railml", "feed_trips"] == ["Rows: 2."]
    assert "No loaded file" in railcap("check", "-w", stored, "--read-again", "x.csv").err


def test_what_only_later_checks_find_refuses_no_withdrawal(stored):
    for name, options in (("Вагоны.xlsx", ()), ("feed", ()), ("feed", ("--undo",))):
        outcome = railcap("withdraw", name, *options, "-w", stored)
        assert outcome.code == 0, outcome.err


def test_a_file_that_is_refused_today_can_be_withdrawn_and_left_in_the_inbox(stored):
    def warnings():
        checked = json.loads(railcap("check", "-w", stored, "--json").out)
        assert checked["ok"], checked["problems"]
        return {each["source_file"]: each["message"] for each in checked["problems"]}

    assert "or withdraw it" in warnings()["feed/"]
    assert railcap("withdraw", "feed", "-w", stored).code == 0
    assert EARLIER not in warnings().get("feed/", "")
    run(stored)
    assert railcap("rebuild", "-w", stored).code == 0
    assert query(stored, "FROM timetable WHERE source_file LIKE 'feed%'") == []
