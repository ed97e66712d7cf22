"""A yard's trains are held to the section's train, and its locomotives' performance."""

from dataclasses import replace

import polars as pl
import pytest

from railcap_core.model.tables.dispatch import YardRow
from railcap_core.model.tables.dispatch_results import DispatchTrainRow
from railcap_core.report.chapters.dispatch import build
from railcap_core.studies.dispatch.performance import performance_curve
from railcap_core.studies.dispatch.section import yard_of
from railcap_core.studies.section import calculate_section, start_study
from tests.report.preview import text_of
from tests.studies.traction.lines import LOCOMOTIVE, WAGON
from tests.support import case_inputs, section_inputs


def paper_inputs(**tables):
    inputs = case_inputs("mixed-train")
    return replace(
        inputs,
        tables={**inputs.tables, **section_inputs("Ch-X", **tables).tables},
        frames={"wagon_flows": pl.DataFrame(inputs.tables["wagon_flows"])},
    )


def yard_in(inputs):
    return yard_of(start_study(inputs), inputs.resolve(YardRow)[0])


def test_no_train_is_heavier_or_longer_than_the_one_that_can_be_hauled():
    """On 20 per mille, (46000 - 184 x 23.0213) / 21.3561 is 1955 t: 24 wagons of 80 t."""
    inputs = paper_inputs(
        locomotives=[LOCOMOTIVE],
        wagon_types=[WAGON],
        wagon_mix=[{"wagon_type": "open", "loaded_wagons": 40.0}],
        haulage=[{"locomotive": "E8", "ruling_gradient_even_permille": 20.0}],
    )
    results = calculate_section(inputs)
    trains = results.rows(DispatchTrainRow)
    assert max(each.gross_t for each in trains) <= 1955
    assert max(each.pickup_wagons + each.district_wagons for each in trains) == 24
    text = text_of(build, results)
    assert "may weigh 1,955 t" in text
    assert "from 50 to 24" in text


def test_a_stated_train_length_lowers_the_wagon_norm():
    assert not yard_in(paper_inputs()).lowered
    assert yard_in(paper_inputs(timetable_norms=[{"train_length_m": 603.5}])).most_wagons == 40


@pytest.mark.parametrize("kind", ["halt", "block_post"])
def test_no_train_works_at_a_halt(kind):
    whole, inputs = yard_in(paper_inputs()), paper_inputs()
    inputs.tables["stations"][2].update(kind=kind, track_length_m=100.0)
    yard = yard_in(inputs)
    assert (yard.stations, yard.km) == (("a", "v", "g", "X"), (20, 60, 80, 100))
    assert (yard.running_h[-1], yard.most_wagons) == (whole.running_h[-1], 50)
    assert yard.destinations["b"] == yard.destinations["v"] == 1


def test_locomotive_performance_follows_the_paper():
    """Equations 5 to 9: only the kilometres at the head of a train give tonne-kilometres."""
    yard = yard_in(paper_inputs())
    norms = yard.norms
    standing_min = yard.start_and_stop_min + norms.departure_min + norms.arrival_min
    daily_km = 100 * norms.locomotive_day_h / (yard.running_h[-1] + standing_min / 60)
    curve = {(row.distance_pct, row.wagons): row for row in performance_curve(yard, 70.0)}
    full = curve[0, 50]
    assert full.productivity_tkm == pytest.approx(50 * 70 * daily_km / 1.1)
    assert full.productivity_tkm == pytest.approx(3500 * (full.daily_km - full.auxiliary_km))
    assert curve[0, 40].productivity_tkm == pytest.approx(0.8 * full.productivity_tkm)
    assert curve[-10, 50].productivity_tkm == pytest.approx(0.9 * full.productivity_tkm)
    assert max(row.wagons for row in performance_curve(yard, 100.0)) == 40
