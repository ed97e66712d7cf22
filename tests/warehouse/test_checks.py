import json

import pytest

from tests.support import carried_mt, edit, make_workspace, query, railcap, run, stored_bytes

REFUSED = {
    "unknown station": (
        ("running_times.csv", "Orzu,Chodak,30", "Orzu,Чадак,30"),
        ['running_times.csv, row 6, column "to_station"', '"Чадак"', 'Did you mean "Chodak"?'],
    ),
    "missing direction": (
        ("running_times.csv", "Angren-Pop,current,Orzu,Kul,31\n", ""),
        ["running_times.csv, row 4", "from Orzu to Kul, is missing"],
    ),
    "not neighbours": (
        ("stretches.csv", "Orzu,Chodak", "Orzu,Kon"),
        ["stretches.csv, row 2", "not neighbouring"],
    ),
    "key twice": (
        ("freight_stats.csv", "2025-02", "2025-01"),
        ["freight_stats.csv, row 3", "freight_stats.csv, row 2", "twice"],
    ),
    "key twice in two spellings": (
        ("running_times.csv", "current,Kul,Orzu,30", "current,Куль,722608,30"),
        ["running_times.csv, row 4", "row 3", "twice"],
    ),
    "scenario cycle": (
        ("scenarios.csv", "heavier_norms,current", "heavier_norms,block_post"),
        ["scenarios.csv, row 2", "cycle", "block_post → three_section → heavier_norms"],
    ),
    "unknown base": (
        ("scenarios.csv", "heavier_norms,current", "heavier_norms,yesterday"),
        ['scenarios.csv, row 2, column "based_on"', '"yesterday" is not in scenarios'],
    ),
    "misspelt scenario": (
        ("stretches.csv", "block_post", "blok_post"),
        ["stretches.csv, row 2", 'Did you mean "block_post"?'],
    ),
    "misspelt section": (
        ("freight_stats.csv", "Angren-Pop,2025-03", "Angren-Pap,2025-03"),
        ["freight_stats.csv, row 4", 'Did you mean "Angren-Pop"?'],
    ),
    "impossible value": (
        ("running_times.csv", "Angren,Kul,27", "Angren,Kul,-27"),
        ["running_times.csv, row 2", "minutes", "-27"],
    ),
    "a freight train that frees paths": (
        ("services.csv", "heavy,5,1.0", "heavy,5,0.5"),
        ['services.csv, row 4, column "removal"'],
    ),
    "nothing to inherit": (
        ("services.csv", "mixed_fleet,heavy,5", "mixed_fleet,heavy,"),
        ['services.csv, row 4, column "pairs"', "blank"],
    ),
    "one code for two stations": (("stations.csv", "722650", "722646"), ["stations.csv", "722646"]),
    "a thousand times too much": (
        ("freight_stats.csv", "2025-05,675000", "2025-05,675000000"),
        ["freight_stats.csv, row 6", "thousand times"],
    ),
}


@pytest.mark.parametrize(("change", "phrases"), REFUSED.values(), ids=REFUSED)
def test_an_error_names_its_place_and_changes_nothing(published, change, phrases):
    edit(published, *change)
    before = stored_bytes(published)
    for command in (["check"], ["run", "--month", "2025-12"]):
        outcome = railcap(*command, "-w", published)
        assert outcome.code == 1
        assert [phrase for phrase in phrases if phrase not in outcome.err] == []
    assert stored_bytes(published) == before


def test_every_problem_is_listed_at_once(case):
    for name in ("unknown station", "key twice", "misspelt scenario"):
        edit(case, *REFUSED[name][0])
    edit(case, "forecasts.csv", "10000000", "many")
    problems = json.loads(railcap("check", "-w", case, "--json").out)["problems"]
    files = {"running_times.csv", "freight_stats.csv", "stretches.csv", "forecasts.csv"}
    assert {each["source_file"] for each in problems} == files


def test_check_of_a_good_inbox_stores_nothing(case):
    assert railcap("check", "-w", case).code == 0
    assert [path.name for path in case.iterdir()] == ["inbox"]


def test_a_month_in_thousands_is_a_warning_kept_in_sql(case):
    edit(case, "freight_stats.csv", "2025-05,675000", "2025-05,675")
    assert "thousand times" in run(case).err
    (row,) = query(case, "FROM warnings")
    assert (row["source_file"], row["source_row"], row["value"]) == ("freight_stats.csv", 6, "675")


def test_a_whole_file_in_thousands_is_a_warning(case):
    path = case / "inbox" / "freight_stats.csv"
    path.write_text(path.read_text().replace("675000", "675"))
    assert "If the unit is not tonnes" in run(case).err


def test_names_match_across_script_case_dash_code_and_alias(case):
    edit(
        case,
        "running_times.csv",
        "Angren-Pop,current,Orzu,Chodak",
        "АНГРЕН – ПОП,Current,орзу,Чодак",
    )
    edit(case, "running_times.csv", "current,Kul,Orzu", "current,722646,Orzu")
    edit(case, "running_times.csv", "current,Kushminor,Pop", "current,Kushminor,Пап")
    assert railcap("check", "-w", case).code == 1
    (case / "railcap.toml").write_text('[aliases.stations]\n"Пап" = "Pop"', encoding="utf-8")
    run(case)
    rows = query(case, "FROM stretch_capacity WHERE scenario = 'current'")
    assert [row["period_min"] for row in rows] == [64, 72, 71, 61, 55, 54, 59]
    assert len(query(case, "SELECT DISTINCT section, from_station FROM running_times")) == 8


def test_two_files_of_one_load_must_agree(case):
    make_workspace(case, freight_stats_b="section,month,net_t\nAngren-Pop,2025-12,1")
    outcome = railcap("check", "-w", case)
    assert outcome.code == 1
    assert "freight_stats.csv, row 13" in outcome.err
    assert "freight_stats_b.csv, row 2" in outcome.err
    edit(case, "freight_stats_b.csv", ",1", ",675000")
    run(case)
    assert carried_mt(case) == 8.1


BY_DIRECTION = (
    "section,month,direction,net_t\nAngren-Pop,2025-12,even,{}\nAngren-Pop,2025-12,odd,{}"
)


def test_a_month_given_whole_and_in_parts_counts_once(case):
    run(make_workspace(case, freight_stats_b=BY_DIRECTION.format(400_000, 275_000)))
    assert carried_mt(case) == 8.1
    assert query(case, "SELECT sum(net_t) AS t FROM freight_stats") == [{"t": 8.1e6}]


def test_parts_that_disagree_with_their_month_are_refused(case):
    make_workspace(case, freight_stats_b=BY_DIRECTION.format(400_000, 100_000))
    assert "add up to 500,000 t" in railcap("check", "-w", case).err


def test_a_month_can_be_restated_by_direction(published):
    run(make_workspace(published, freight_stats_b=BY_DIRECTION.format(400_000, 175_000)))
    assert carried_mt(published) == 8.0


def test_a_wagon_cannot_arrive_twice_but_two_groups_can(tmp_path):
    flows = (
        "station,section,arrived_at,destination,wagon\n" + "Ch,Ch-X,2025-12-02 10:00,a,{0}\n" * 2
    )
    make_workspace(tmp_path, "mixed-train", wagon_flows=flows.format("05012345"))
    assert "wagon 05012345" in railcap("check", "-w", tmp_path).err
    run(make_workspace(tmp_path, wagon_flows=flows.format("")))
    assert query(tmp_path, "SELECT sum(wagons) AS n FROM wagon_flows") == [{"n": 2}]


def test_skip_refused_goes_on_with_the_earlier_version(published):
    edit(published, *REFUSED["key twice"][0])
    edit(published, "forecasts.csv", "10000000", "9000000")
    assert "Skipped: freight_stats.csv" in run(published, "--skip-refused").err
    assert carried_mt(published) == 8.1
    assert query(published, "SELECT min(demand_mt) AS mt FROM forecast_reserve") == [{"mt": 17.1}]
    assert query(published, "FROM runs WHERE latest")[0]["skipped_files"] == ["freight_stats.csv"]


def test_skip_refused_drops_a_file_that_puts_an_older_one_in_the_wrong(published):
    edit(published, "stations.csv", "Kushminor", "Elsewhere")
    assert "Skipped: stations.csv" in run(published, "--skip-refused").err
    assert len(query(published, "FROM section_capacity")) == 5


def test_a_misspelt_setting_is_refused(case):
    (case / "railcap.toml").write_text('langauge = "ru"')
    outcome = railcap("run", "-w", case)
    assert (outcome.code, "langauge" in outcome.err) == (1, True)


def test_a_month_given_by_direction_can_be_restated_whole(case):
    edit(case, "freight_stats.csv", "Angren-Pop,2025-12", "Angren-Pop,2024-12")
    run(make_workspace(case, freight_stats_b=BY_DIRECTION.format(400_000, 275_000)))
    run(make_workspace(case, freight_stats_c="section,month,net_t\nAngren-Pop,2025-12,575000"))
    assert carried_mt(case) == 8.0  # 11 × 675,000 + 575,000 t
