"""A load checks again only the sections that changed or had findings, and finds the same."""

from railcap_core.intake.checks import line
from tests.support import edit, make_like_sections, query, railcap


def load(workspace):
    return railcap("run", "-w", workspace, "--no-report")


def test_only_changed_and_doubted_sections_are_checked_again(tmp_path, monkeypatch):
    make_like_sections(tmp_path, dict.fromkeys(("Doubted", "Changed", "Sound"), 300_000))
    edit(tmp_path, "running_times.csv", "Doubted,A,B,30", "Doubted,A,B,3")
    assert "400 km/h" in load(tmp_path).err
    checked, check = [], line.check
    monkeypatch.setattr(
        line, "check", lambda inputs: checked.append(inputs.section) or check(inputs)
    )
    edit(tmp_path, "running_times.csv", "Changed,A,B,30", "Changed,A,B,2")
    load(tmp_path)
    assert checked == ["Changed", "Doubted"]
    doubts = query(tmp_path, "SELECT section FROM warnings WHERE message LIKE '%km/h%' ORDER BY 1")
    assert [row["section"] for row in doubts] == checked
