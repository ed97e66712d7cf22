"""The search and the proof, on lines whose best timetables are known."""

import json
from itertools import pairwise

import pytest

from railcap_core.model.build_line import build_line
from railcap_core.model.tables.timetable import SaturationRow, TimetableRow
from railcap_core.studies.section import start_study
from railcap_core.studies.timetable.search.pairs import Search
from railcap_core.studies.timetable.search.proof import Proof
from railcap_core.studies.timetable.search.relaxation import could_pass
from railcap_core.studies.timetable.search.rules import Loop, build_rules
from railcap_core.studies.timetable.section import add_saturations
from railcap_core.studies.timetable.trains import given_trains
from railcap_core.studies.timetable.windows import place_windows
from tests.studies.timetable.lines import inputs_of, plain_line, random_case, train
from tests.studies.timetable.test_saturation import faults_of
from tests.support import CASES, case_inputs, make_workspace, query, railcap, read_csv, run

KNOWN = ("angren-pop", "angren-pop-block-post", "five-stretches", "twelve-stretches")


def as_plain(line):
    ends = (0, len(line.stretches))
    return {
        **vars(line.norms),
        "stations": [each.name for each in line.stations],
        "stretches": [
            {
                "times": (each.freight_min("even"), each.freight_min("odd")),
                "tracks": each.tracks,
                "blocks": each.blocks,
            }
            for each in line.stretches
        ],
        "station_tracks": [
            each.tracks or (99 if at in ends else 2) for at, each in enumerate(line.stations)
        ],
        "too_short": set(),
    }


def rules_of(plain, rows):
    inputs = inputs_of(plain, rows)
    line = build_line(inputs)
    given = given_trains(inputs.rows(TimetableRow), line)[0]
    loops = [Loop(tracks, (True, True)) for tracks in plain["station_tracks"]]
    return build_rules(line, given, loops, place_windows(line, given, None))


@pytest.mark.parametrize("case", KNOWN)
def test_the_monthly_search_comes_within_a_pair_of_the_best_known(case):
    known = json.loads((CASES / "saturation" / case / "result.json").read_text())
    study = start_study(case_inputs(f"saturation/{case}"))
    add_saturations(study, [known["scenario"]], thorough=False)
    row = study.results.row(SaturationRow)
    assert known["best_pairs"] - 1 <= row.added_pairs <= known["upper_bound"] <= row.upper_bound
    assert faults_of(as_plain(study.lines[known["scenario"]]), study.results) == []
    assert "not proven" in str(row.obstacle)


def test_the_command_proves_that_ten_pairs_fit_on_angren_pop_and_eleven_cannot(tmp_path):
    workspace = make_workspace(tmp_path / "line", "saturation/angren-pop")
    outcome = railcap("timetable", "-w", workspace, "--json", "-o", tmp_path / "best.csv")
    answer = json.loads(outcome.out)
    assert (answer["added_pairs"], answer["upper_bound"]) == (10, 10)
    assert answer["obstacle"].startswith("10 pairs fit, and 11 cannot: the line between")
    assert "pairs found" in outcome.err
    rows = read_csv(tmp_path / "best.csv")
    assert len({row["train"] for row in rows if row["added"] == "true"}) == 20
    assert {"section", "scenario", "station", "arrival_min", "departure_min", "sequence"} < set(
        rows[0]
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_solver_never_refutes_a_timetable_that_was_found(seed):
    rules = rules_of(*random_case(seed, most_stretches=3, minutes=(50, 110)))
    search = Search(rules)
    search.start(is_empty=False)
    search.improve(5000, 5000)
    assert search.best.pairs > 0
    assert could_pass(rules, range(rules.stretches), search.best.pairs, 0.2).possible is not False


def test_station_tracks_are_proven_to_limit_two_stretches_together():
    # Given trains close A - B from noon and B - C until noon, so B must hold every added train.
    rows = train("a", 0, 720, 1439) + train("b", 1, 0, 719)
    rules = rules_of(plain_line([(30, 30), (30, 30)], station_tracks=[9, 4, 9]), rows)
    proof = Proof(rules)
    assert proof.upper_bound > 8
    proof.tighten(1, 3.0)
    assert proof.span == range(2) and 2 <= proof.upper_bound <= 4


def test_a_setting_makes_the_monthly_run_thorough(tmp_path):
    ends = [pair for each in pairwise("ABC") for pair in (each, each[::-1])]
    workspace = make_workspace(
        tmp_path,
        sections="section,tracks,weight_even_t,weight_odd_t,window_min\nLine,1,3000,3000,240\n",
        stations="section,station,km\nLine,A,0\nLine,B,60\nLine,C,120\n",
        running_times="section,from_station,to_station,minutes\n"
        + "".join(f"Line,{a},{b},140\n" for a, b in ends),
    )
    (workspace / "railcap.toml").write_text('[timetable]\nthorough_sections = ["line"]\n')
    run(workspace)
    # Eight runs of 140 min fit the 1200 min of a stretch, and ten do not.
    assert query(workspace, "SELECT thorough, added_pairs, upper_bound FROM saturation") == [
        {"thorough": True, "added_pairs": 4, "upper_bound": 4}
    ]


@pytest.mark.parametrize(
    ("minutes", "following_min", "pairs"),
    [
        # A fleet each way takes (pairs - 1) × (run + following) + two runs + crossing of 720 min.
        (10, 2, 1 + (720 - 22) // 12),
        (15, 4, 1 + (720 - 32) // 19),
    ],
)
def test_where_trains_cannot_cross_the_monthly_search_finds_the_long_fleets(
    minutes, following_min, pairs
):
    line = plain_line(
        [(minutes, minutes)] * 2,
        following_min=following_min,
        non_simultaneous_min=2,
        acceleration_min=0,
        deceleration_min=0,
        too_short={1},
    )
    study = start_study(inputs_of(line, timetable_norms=[{"train_length_m": 800}]))
    add_saturations(study, ["current"], thorough=False)
    assert study.results.row(SaturationRow).added_pairs == pairs
    assert faults_of(line, study.results) == []
