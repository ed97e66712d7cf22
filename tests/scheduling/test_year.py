"""A year with nobody watching. year_trial.py says what happens in each month."""

import html
import json
import subprocess
import sys

import pytest

from tests.scheduling.servers import HUNG_AFTER_S, OWN_SERVER
from tests.support import ROOT, optional_module

TOLD = [
    ("The statistics for 2025-02 have not come", "waits"),
    ("Monthly report failed", "freight_stats_4.csv, row 2"),
    ("Daily load crashed", "Crash"),
    ("Monthly report failed", "2025-06, revision 1 was not sent to plan@"),
    ("Monthly report failed", "2025-07, revision 1 was not sent to depot@"),
    ("mattermost-webhook/planning did not notify", "log"),
    ("Monthly report failed", "time_limit_min"),
    ("Monthly report failed", "The Dask cluster"),
]


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    optional_module("distributed")
    folder = tmp_path_factory.mktemp("year")
    command = [sys.executable, "-m", "tests.scheduling.year_trial", folder]
    path = folder / "year.log"
    with path.open("w") as log:
        done = subprocess.run(
            command, cwd=ROOT, env=OWN_SERVER, stderr=log, timeout=2 * HUNG_AFTER_S, check=False
        )
    assert done.returncode == 0, path.read_text()
    days = (each.split("\n", 1) for each in path.read_text().split("=== ")[1:])
    return json.loads((folder / "year.json").read_text()) | {"logs": dict(days)}


def test_only_a_day_without_a_fault_ends_as_a_success(year):
    assert {day: state for day, state in year["states"].items() if state != "Completed"} == {
        "2/5": "Waiting",
        "2/6": "Waiting",
        "2/7": "Waiting",
        "4/5": "Failed",
        "4/6": "Crashed",
        "6/5": "Failed",
        "7/5": "Failed",
        "9/5": "Failed",
        "11/5": "Failed",
    }


def test_a_late_month_is_neither_reported_nor_told_as_a_success(year):
    assert year["reported while late"] == ["2025-01"]
    titles = ["Monthly report", "The statistics for 2025-02 have not come", "Daily load"]
    assert [each["subject"] for each in year["block"][:3]] == [f"railcap: {t}" for t in titles]


def test_each_recipient_gets_each_revision_once(year):
    revisions = [(1, 1), (2, 1), (2, 2), *((month, 1) for month in range(3, 13))]
    pdfs = [f"2025-{month:02}-r{revision}-report.pdf" for month, revision in revisions]
    assert year["reports"] == {"plan": pdfs, "depot": pdfs}


def test_the_operator_hears_of_each_fault_once(year):
    for (subject, text), (title, cause) in zip(year["notices"], TOLD, strict=True):
        assert (subject, cause in text) == (f"railcap: {title}", True), text


def test_the_block_hears_of_faults_and_successes(year):
    successes = {f"railcap: {flow}" for flow in ("Monthly report", "Daily load", "Yearly audit")}
    faults = [each["subject"] for each in year["block"] if each["subject"] not in successes]
    assert faults == [f"railcap: {title}" for title, _ in TOLD if "mattermost" not in title]
    assert "2025-01, revision 1" in year["block"][0]["body"]
    assert "mattermost-webhook/planning did not notify" in year["logs"]["8/5"]


def test_every_month_audits_also_one_from_a_worker_that_cannot_reach_prefect(year):
    assert year["batches on Dask"] == 1
    assert html.unescape(year["audit"]).count(": passed") == 12


def test_only_a_fault_that_may_pass_is_retried(year):
    retried = [day for day, log in year["logs"].items() if "Retry 1/1" in log]
    assert retried == ["5/5", "6/5", "7/5", "11/5"]


def test_a_bad_cell_gives_a_few_lines_of_log(year):
    assert len(year["logs"]["4/5"].splitlines()) <= 10
    assert [day for day, log in year["logs"].items() if "Traceback" in log] == []
