"""Traction from files in the inbox to the views."""

import shutil

from tests.support import CASES, ROOT, make_workspace, query, railcap, run


def test_the_papers_trials_dropped_in_the_inbox(tmp_path):
    workspace = make_workspace(tmp_path, "angren-pop")
    shutil.copy(CASES / "angren-pop" / "weight_speeds.csv", workspace / "inbox")
    shutil.copytree(ROOT / "data" / "catalogue", workspace / "inbox", dirs_exist_ok=True)
    run(workspace)
    found = query(workspace, "SELECT criterion, weight_even_t, weight_odd_t FROM best_weight")
    assert {"criterion": "weight_speed", "weight_even_t": 2900, "weight_odd_t": 2500} in found
    assert {"criterion": "carrying_capacity", "weight_even_t": 2900, "weight_odd_t": 2400} in found


def test_the_hill_line_gets_its_capacity_from_the_profile(tmp_path):
    shutil.copytree(ROOT / "data" / "example" / "traction", tmp_path, dirs_exist_ok=True)
    run(tmp_path)
    found = query(tmp_path, "SELECT scenario FROM resulting_capacity ORDER BY carrying_mt")
    scenarios = [row["scenario"] for row in found]
    scenarios.remove("too_heavy")
    assert scenarios == ["current", "heavier", "double_headed"]
    said = query(tmp_path, "SELECT message FROM notes WHERE scenario = 'too_heavy'")
    assert any("They are cut to" in row["message"] for row in said)


def test_an_unknown_locomotive_is_refused_with_its_row(tmp_path):
    workspace = make_workspace(
        tmp_path, "angren-pop", haulage="Участок,Локомотив\nAngren-Pop,2ТЭ11\n"
    )
    shutil.copytree(ROOT / "data" / "catalogue", workspace / "inbox", dirs_exist_ok=True)
    outcome = railcap("check", "-w", workspace)
    assert outcome.code == 1
    assert "haulage.csv, row 2" in outcome.out + outcome.err
    assert 'Did you mean "2TE116"?' in outcome.out + outcome.err
