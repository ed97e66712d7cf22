"""Whole runs, read back through the public views."""

import itertools
import math
import random

import pytest

from tests.support import CASES, make_workspace, query, read_csv, run


@pytest.fixture(scope="module")
def angren_pop(tmp_path_factory):
    workspace = make_workspace(tmp_path_factory.mktemp("case"), "angren-pop")
    run(workspace)
    return workspace


def as_printed(row, expected):
    """Each number rounded to the digits that the paper prints."""
    return {
        name: row[name] if isinstance(row[name], str) else f"{row[name]:.{digits}f}"
        for name, text in expected.items()
        for digits in [len(text.partition(".")[2])]
    }


@pytest.mark.parametrize("expected", read_csv(CASES / "angren-pop" / "expected_sections.csv"))
def test_sections_are_as_published(angren_pop, expected):
    (row,) = query(angren_pop, "FROM section_capacity WHERE scenario = ?", expected["scenario"])
    assert as_printed(row, expected) == expected


def test_all_stretches_are_as_published(angren_pop):
    published = read_csv(CASES / "angren-pop" / "expected_stretches.csv")
    rows = {
        (row["scenario"], row["from_station"]): row
        for row in query(angren_pop, "FROM stretch_capacity")
    }
    assert len(published) == 21
    # The paper cuts this one short: 1283.4 / 66 is 19.4455.
    next(row for row in published if row["pairs"] == "19.44")["pairs"] = "19.45"
    for expected in published:
        assert (
            as_printed(rows[expected["scenario"], expected["from_station"]], expected) == expected
        )


def test_utilisation_and_reserve_are_as_published(angren_pop):
    (row,) = query(angren_pop, "FROM utilisation")
    assert (round(row["utilisation_pct"], 1), round(row["reserve_mt"], 1)) == (63.5, 4.7)
    rows = query(angren_pop, "FROM forecast_reserve WHERE variant = 'low'")
    reserves = {row["scenario"]: round(row["reserve_mt"], 1) for row in rows}
    assert [reserves[name] for name in ("current", "heavier_norms", "three_section")] == [
        -5.3,
        -2.6,
        1.5,
    ]


@pytest.mark.parametrize("seed", range(3))
def test_row_order_changes_nothing(angren_pop, tmp_path, seed):
    for path in (make_workspace(tmp_path, "angren-pop") / "inbox").iterdir():
        header, *rows = path.read_text().splitlines()
        random.Random(seed).shuffle(rows)
        path.write_text("\n".join([header, *rows]))
    run(tmp_path)
    views = query(tmp_path, "SELECT view_name FROM duckdb_views() WHERE schema_name = 'history'")
    assert len(views) > 20
    for view in views:
        sql = f"SELECT COLUMNS(lambda c: c <> 'source_row') FROM {view['view_name']}"
        assert query(tmp_path, sql) == query(angren_pop, sql)


@pytest.mark.parametrize("stretches", [1, 50])
def test_a_line_without_statistics_or_forecasts(tmp_path, stretches):
    draw = random.Random(stretches)
    names = [f"Loop {number}" for number in range(stretches + 1)]
    times = {pair: (draw.randint(8, 30), draw.randint(8, 30)) for pair in itertools.pairwise(names)}
    make_workspace(
        tmp_path,
        sections="section,tracks,weight_even_t,weight_odd_t\nNew,1,3200,2800",
        stations="section,station,km\n"
        + "\n".join(f"New,{n},{9 * i}" for i, n in enumerate(names)),
        running_times="section,from_station,to_station,minutes\n"
        + "\n".join(f"New,{a},{b},{t[0]}\nNew,{b},{a},{t[1]}" for (a, b), t in times.items()),
    )
    run(tmp_path)
    pairs = math.floor(1365 * 0.93 / (max(map(sum, times.values())) + 11))
    (row,) = query(tmp_path, "FROM section_capacity")
    assert row["carrying_mt"] == pytest.approx(365 * pairs * 6000 * 0.68 / 1.1 / 1e6)
    assert len(query(tmp_path, "FROM stretch_capacity")) == stretches
    assert query(tmp_path, "FROM utilisation") == []
    assert (
        "freight_stats" in query(tmp_path, "FROM notes WHERE topic = 'utilisation'")[0]["message"]
    )
    defaults = query(tmp_path, "FROM inputs_used WHERE default_source IS NOT NULL")
    assert {"window_min", "net_gross_ratio"} <= {row["input_column"] for row in defaults}


def test_a_section_without_running_times_does_not_stop_the_others(tmp_path):
    make_workspace(
        tmp_path,
        "angren-pop",
        sections_more="section,tracks,weight_even_t,weight_odd_t\nBranch,1,3000,3000",
        stations_more="section,station,km\nBranch,Pop,0\nBranch,Chust,20",
    )
    assert "from Pop to Chust" in run(tmp_path).out
    assert query(tmp_path, "SELECT DISTINCT section FROM section_capacity") == [
        {"section": "Angren-Pop"}
    ]


def test_a_scenario_can_add_a_passing_loop(tmp_path):
    times = [("Kul", "Loop", 14), ("Loop", "Kul", 15), ("Loop", "Orzu", 16), ("Orzu", "Loop", 16)]
    make_workspace(
        tmp_path,
        "angren-pop",
        scenarios_more="scenario,based_on\nloop,current",
        stations_more="section,scenario,station,km\nAngren-Pop,loop,Loop,26",
        running_times_more="section,scenario,from_station,to_station,minutes\n"
        + "\n".join(f"Angren-Pop,loop,{a},{b},{t}" for a, b, t in times),
    )
    run(tmp_path)
    rows = query(tmp_path, "FROM stretch_capacity WHERE scenario = 'loop'")
    assert [row["period_min"] for row in rows] == [64, 40, 43, 71, 61, 55, 54, 59]
