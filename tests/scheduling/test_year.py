"""A year with nobody watching."""

import html
import json
import subprocess
import sys

from tests.scheduling.test_schedule import OWN_SERVER
from tests.support import ROOT


def test_a_year_of_faults_loses_no_report_and_hides_no_fault(tmp_path):
    command = [sys.executable, "-m", "tests.scheduling.year_trial", tmp_path]
    done = subprocess.run(
        command, cwd=ROOT, env=OWN_SERVER, capture_output=True, text=True, check=False
    )
    (tmp_path / "year.log").write_text(done.stderr)
    assert done.returncode == 0, done.stderr
    year = json.loads(done.stdout)
    assert {day: state for day, state in year["states"].items() if state != "Completed"} == {
        "2/5": "Waiting",
        "2/6": "Waiting",
        "4/5": "Failed",
        "4/6": "Crashed",
        "6/5": "Failed",
        "7/5": "Failed",
    }
    revisions = [(1, 1), (2, 1), (2, 2), *((month, 1) for month in range(3, 13))]
    pdfs = [f"2025-{month:02}-r{revision}-report.pdf" for month, revision in revisions]
    assert year["reports"] == {"plan": pdfs, "depot": pdfs}
    told = [
        ("The statistics for 2025-02 have not come", "waits"),
        ("Monthly report failed", "freight_stats_4.csv, row 2"),
        ("Daily load crashed", "Crash"),
        ("Monthly report failed", "2025-06, revision 1 was not sent to plan@"),
        ("Monthly report failed", "2025-07, revision 1 was not sent to depot@"),
    ]
    for (subject, text), (title, cause) in zip(year["notices"], told, strict=True):
        assert (subject, cause in text) == (f"railcap: {title}", True)
    assert html.unescape(year["audit"]).count(": passed") == 12
    assert "Traceback" not in done.stderr
