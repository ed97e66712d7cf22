import json

import pytest

from tests.studies.dispatch.paper_case import tkm, train_parts
from tests.support import edit, make_workspace, query, railcap, run


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    workspace = make_workspace(tmp_path_factory.mktemp("case"), "mixed-train")
    run(workspace)
    return workspace


def dispatch(workspace, *options):
    outcome = railcap("dispatch", "-w", workspace, "--json", *options)
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)


def test_the_papers_case_at_nine(case):
    found = dispatch(case, "--station", "Ch", "--section", "Ch-X", "--waiting", "a=9,g=6,X=35")
    assert (found["pickup_wagons"], found["district_wagons"], found["rule"]) == (
        15,
        35,
        ["district", "mixed"],
    )
    (mixed,) = [each for each in found["options"] if each["action"] == "mixed"]
    assert [(each["destination"], each["wagons"]) for each in mixed["consist"]] == [
        ("a", 9),
        ("g", 6),
        ("X", 35),
    ]
    assert "too little history" in found["warnings"][0]
    # The train takes every wagon, so the option costs what the train does.
    parts = train_parts(stops=2, wagon_tkm=tkm({20: 9, 80: 6, 100: 35}))
    assert mixed["train_cost_parts"] == pytest.approx(parts)
    # 262,352.7 + 382,482 + 3,805,893.5 + 103,117.5 + 89,187.7
    assert mixed["cost"] == pytest.approx(4_643_033.4)


def test_the_printed_advice_has_the_same_prices(case):
    outcome = railcap("dispatch", "-w", case, "--waiting", "a=9,g=6,X=35")
    text = " ".join(outcome.out.split())
    assert "mixed: 4,643,033 UZS from now on 9 to a, 6 to g, 35 to X; at most 3,500 t" in text
    assert "stations 382,482 UZS 1.20 h" in text


@pytest.mark.parametrize(
    ("waiting", "rule"),
    [
        ("a=20,X=28", ["wait"]),
        ("a=10,X=40", ["district"]),
        ("a=11,X=38", ["district", "mixed"]),
        ("a=30,X=20", ["district", "mixed"]),
        ("a=31,X=19", ["mixed"]),
        ("a=40,X=10", ["mixed"]),
        ("a=41,X=10", ["pickup", "mixed"]),
        ("a=49,X=24", ["mixed"]),
        ("a=50,X=25", ["district", "pickup"]),
        ("a=14:1260,X=30:2650", ["district", "mixed"]),
        ("a=14:1260,X=30:2649", ["wait"]),
    ],
)
def test_each_row_of_table_3(case, waiting, rule):
    assert dispatch(case, "--waiting", waiting)["rule"] == rule


@pytest.mark.parametrize(
    ("options", "code", "phrase"),
    [
        (["--waiting", "a=9,Moscow=6"], 1, '"Moscow" is unknown'),
        (["--waiting", "Ch=9"], 1, "the yard itself"),
        (["--at", "2025-12-01 16:00"], 1, "no departures"),
        (["--at", "2025-11-01"], 1, "no wagons"),
        (["--waiting", "a=9", "--station", "Z"], 1, 'no station "Z"'),
        (["--waiting", "a:9"], 2, "a=9"),
        ([], 2, "--waiting"),
    ],
)
def test_what_cannot_be_answered_gets_a_clear_message(case, options, code, phrase):
    outcome = railcap("dispatch", "-w", case, *options)
    assert (outcome.code, phrase in outcome.err) == (code, True), outcome.err


def test_wagons_on_hand_are_those_that_came_and_have_not_left(demo):
    at = "2025-12-15 12:00"
    sql = (
        "SELECT destination = 'Pop' AS district, sum(wagons) AS n FROM wagon_flows WHERE "
        "arrived_at <= $1 "
        "AND (departed_at IS NULL OR departed_at > $1) GROUP BY 1 ORDER BY 1"
    )
    found = dispatch(demo, "--at", at, "--station", "Ангрен")
    assert [found["pickup_wagons"], found["district_wagons"]] == [
        row["n"] for row in query(demo, sql, at)
    ]
    (lowered,) = found["warnings"]  # 2400 t at 5.1 t a metre are 33.6 wagons of 14 m
    assert "from 34 to 33" in lowered


def test_short_tracks_shorten_the_train(tmp_path):
    make_workspace(tmp_path, "mixed-train")
    edit(tmp_path, "stations.csv", "km\nCh-X,Ch,0", "km,track_length_m\nCh-X,Ch,0,620")
    found = dispatch(tmp_path, "--waiting", "X=50")  # (620 - 43.5 - 10) / 14 is 40.5
    assert found["consist"] == [{"destination": "X", "wagons": 40, "gross_t": 2800}]


def test_a_yard_at_the_other_end_without_rates_is_advised_by_the_rule(tmp_path):
    flows = (
        "station,section,arrived_at,destination,wagons\n"
        "X,Ch-X,2025-12-02 10:00,g,35\nX,Ch-X,2025-12-02 12:00,Ch,20"
    )
    make_workspace(
        tmp_path, "mixed-train", yards="station,section,norm_wagons\nX,Ch-X,50", wagon_flows=flows
    )
    (tmp_path / "inbox" / "cost_rates.csv").unlink()
    assert railcap("run", "-w", tmp_path).code == 0
    rows = query(tmp_path, "SELECT policy, trains, wagon_hours, cost FROM dispatch_replay")
    end_h = 29 * 24 + 12
    assert [tuple(row.values()) for row in rows] == [
        ("rule", 1, 70 + 5 * end_h, None),
        ("separate", 0, 70 + 55 * end_h, None),
    ]
    assert query(tmp_path, "SELECT rule, advice FROM dispatch_advice") == [
        {"rule": "mixed", "advice": "mixed"}
    ]
    assert "Which train to send from X" in (tmp_path / "reports/2025-12/report.html").read_text()
