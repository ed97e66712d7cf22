"""Expected values are worked out from the papers' formulas."""

from dataclasses import replace

import pytest

from railcap_core.model.tables.infrastructure import RunningTimeRow
from railcap_core.model.tables.methods import HeavyTrainCurveRow, HeavyTrainRow, MethodCapacityRow
from railcap_core.report.chapters.methods import build
from railcap_core.studies.capacity.formulas import heavy_train_removal
from railcap_core.studies.methods import formulas
from railcap_core.studies.section import calculate_section
from tests.report.preview import text_of
from tests.studies.timetable.lines import inputs_of, plain_line
from tests.studies.traction.lines import angren_pop
from tests.support import DECEMBER, case_inputs, section_inputs

DOUBLE = plain_line([(20, 20)], tracks=2, signalling="automatic", headway_min=10)


def methods(inputs):
    rows = calculate_section(inputs).rows(MethodCapacityRow)
    return {
        row.method: row.trains_per_day or str(row.reason)
        for row in rows
        if row.scenario == "current"
    }


@pytest.mark.parametrize(
    ("heavy_t", "tonnes", "break_even"),
    [(8300, [29850, 27960, 25125, 20400], 11.59), (12600, [33075, 31185, 28350, 23625], 15)],
)
def test_the_heavy_train_table(heavy_t, tonnes, break_even):
    weights = (6300, heavy_t)
    assert formulas.hourly_net_t(10, 0, 1, weights, 0.75) == 28350
    found = [
        formulas.hourly_net_t(10, 1, heavy_train_removal(minutes, 10), weights, 0.75)
        for minutes in (10, 12, 15, 20)
    ]
    assert found == pytest.approx(tonnes)
    assert round(formulas.break_even_headway_min(10, heavy_t, 6300), 2) == break_even


@pytest.mark.parametrize(("headway_min", "pays"), [(12.5, True), (17.5, False)])
def test_trains_of_twice_the_weight_pay_up_to_a_headway_and_a_half(headway_min, pays):
    heavy = {
        "train_class": "heavy",
        "pairs": 24,
        "headway_min": headway_min,
        "weight_even_t": 6000,
        "weight_odd_t": 6000,
    }
    results = calculate_section(inputs_of(DOUBLE, services=[heavy]))
    (row,) = results.rows(HeavyTrainRow)
    assert (row.pays, row.break_even_headway_min) == (pays, 15)
    at_break_even = [
        each.carrying_mt
        for each in results.rows(HeavyTrainCurveRow)
        if each.heavy_headway_min == 15
    ]
    assert at_break_even == pytest.approx([row.without_mt] * 11)


def test_single_track_methods_on_angren_pop():
    found = methods(case_inputs("angren-pop"))
    speed_kmh = 248 / (359 / 60)
    assert found["cis_period"] == pytest.approx(2 * 1283.4 / 72)
    assert found["cis_speed"] == pytest.approx(
        2 * 24 * speed_kmh * 0.93 / (48 + speed_kmh * 11 / 60)
    )
    assert found["poole"] == pytest.approx(2880 / (2.5 * 30.5 + 6))
    assert found["burdett_kozan"] == pytest.approx(1440 / 30.5)
    assert found["fs"] == pytest.approx(0.7 * 1440 / 36)
    assert found["fs_theoretical"] == pytest.approx(1440 / 36)
    assert found["uic_405r"] == pytest.approx(1440 / (1.67 * (34.5 + 36) / 2 + 0.25 * 7))
    assert {found[name] for name in ("db", "bianchi", "uic_405_2")} == {
        "The method is for double track."
    }
    assert "by direction" in found["cis_unpaired"]


def test_an_unpaired_graph_passes_more_trains_one_way():
    found = methods(inputs_of(plain_line([(26, 26)]), method_norms=[{"unpaired_ratio": 0.5}]))
    assert found["cis_unpaired"] == pytest.approx(3 * 1440 / (63 + 30))


def test_double_track_methods_with_fast_and_slow_trains():
    inputs = inputs_of(DOUBLE, services=[{"train_class": "passenger", "pairs": 36, "removal": 1}])
    fast = [
        replace(row, train_class="passenger", minutes=12).as_layer(
            row.provenance, RunningTimeRow.minutes
        )
        for row in inputs.rows(RunningTimeRow)
    ]
    found = methods(inputs.with_rows(RunningTimeRow, fast))
    headway_min = 10 + 8 * 0.75 * 0.25  # 8 min more where a fast train follows a slow one
    assert found["db"] == pytest.approx(2 * 1440 / (1.5 * headway_min))
    assert found["db_simplified"] == pytest.approx(2 * 435 / (headway_min + 2.03))
    assert found["uic_405_2"] == pytest.approx(2 * 1440 / (1.67 * headway_min))
    assert found["bianchi"] == found["cis_period"] == 288
    delay = 360 * (2 / 3) / (5 / 3 * 1080)
    assert found["bianchi_overtaking"] == pytest.approx(288 * 4 / (1 + 3 * (1 + delay)))
    assert found["poole"] == "The method is for single track."


@pytest.mark.parametrize(("even_t", "odd_t"), [(400_000, 200_000), (200_000, 400_000)])
def test_the_unpaired_ratio_follows_the_statistics_whichever_way_is_heavy(even_t, odd_t):
    stats = [
        {"month": DECEMBER, "direction": "even", "net_t": even_t},
        {"month": DECEMBER, "direction": "odd", "net_t": odd_t},
    ]
    found = methods(inputs_of(plain_line([(26, 26)]), freight_stats=stats))
    assert found["cis_unpaired"] == pytest.approx(3 * 1440 / (63 + 30))


@pytest.mark.parametrize("times", [(20, 30), (30, 20)])
def test_under_semi_automatic_block_the_slower_direction_gives_the_ordinary_headway(times):
    heavy = {"train_class": "heavy", "pairs": 2, "weight_even_t": 6000, "weight_odd_t": 6000}
    results = calculate_section(inputs_of(plain_line([times], tracks=2), services=[heavy]))
    (row,) = results.rows(HeavyTrainRow)
    assert (row.headway_min, row.break_even_headway_min) == (30 + 4, 1.5 * 34)


def test_the_peak_hour_has_a_third_of_the_headway_as_its_buffer():
    """Paper C, equations 9, 11 and 12: a headway of 10 min and one block, on each of two tracks."""
    results = calculate_section(inputs_of(DOUBLE))
    (row,) = (each for each in results.rows(MethodCapacityRow) if each.peak_trains_per_hour)
    assert (row.method, row.peak_trains_per_hour) == (
        "uic_405r",
        pytest.approx(120 / (10 + 3.3 + 0.25)),
    )
    assert "8.9 trains an hour against 7.1" in text_of(build, results)


def test_the_methods_work_between_crossing_points():
    inputs = inputs_of(plain_line([(10, 10), (16, 16)]))
    inputs.tables["stations"][1]["kind"] = "halt"
    found, whole = methods(inputs), methods(inputs_of(plain_line([(26, 26)])))
    assert found["burdett_kozan"] == pytest.approx(1440 / 26)
    assert found["cis_period"] == whole["cis_period"]


def test_without_heavy_trains_the_line_has_the_ordinary_trains_running_times():
    results = calculate_section(angren_pop())
    (row,) = results.rows(HeavyTrainRow)
    mt = 365 * 0.73 / 1.1 / 1e6
    assert row.times_from == "heavier_norms"
    assert row.without_mt == row.formula_without_mt == pytest.approx(11 * 5600 * mt)
    assert row.formula_mt == pytest.approx(5 * (5600 + 2 * 4050) * mt)
    assert row.carrying_mt == pytest.approx(5 * (5600 + 2 * 3956) * mt)
    assert "gives 16.6 Mt against 14.9 Mt" in text_of(build, results)


@pytest.mark.parametrize(("packet_share", "break_even"), [(0, 59.5), (0.5, 40 / 3)])
def test_on_single_track_a_heavy_headway_counts_only_in_packets(packet_share, break_even):
    """The period is 51 min, the headway 10, and a removal of 4/3 cancels the gain."""
    inputs = case_inputs("verdicts/heavy-trains-on-single-track")
    stretches = [
        {"from_station": a, "to_station": b, "packet_share": packet_share} for a, b in ("AB", "BC")
    ]
    tables = {**inputs.tables, **section_inputs("L", stretches=stretches).tables}
    results = calculate_section(replace(inputs, tables=tables))
    (row,) = results.rows(HeavyTrainRow)
    assert row.break_even_headway_min == pytest.approx(break_even)
    if not packet_share:
        assert (row.pays, round(row.carrying_mt, 1)) == (True, 37.6)
        assert min(each.heavy_headway_min for each in results.rows(HeavyTrainCurveRow)) == 51
