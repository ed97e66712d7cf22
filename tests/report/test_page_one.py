"""What page one says of a line of 14.6 Mt a year, 7.3 each way."""

from dataclasses import replace
from datetime import date

from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import SectionCapacityRow, UtilisationRow
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.studies.section import calculate_section
from tests.report.lines import forecast, heavier, line, page_one, statistics
from tests.support import DECEMBER, case_inputs


def test_without_statistics_or_forecasts_it_gives_capacity_and_no_false_zero():
    text = page_one(line())
    assert "Carrying capacity 14.6 Mt a year" in text
    assert "There are no freight statistics, so today's traffic is not known." in text
    assert "0.0 %" not in text
    assert "assumes a balanced flow" in text
    assert "7.3 Mt a year (even)" in text


def test_a_shortfall_has_its_reason_and_one_decision():
    text = page_one(
        line(
            freight_stats=statistics(7.3),
            forecasts=[forecast(2030, 16, variant="low"), forecast(2030, 20, variant="high")],
            **heavier(small=2400.0, large=3000.0, huge=4000.0),
        )
    )
    assert "Today's traffic fits. Forecast traffic does not fit in 2030." in text
    assert "Plan (high), 2030: Traffic of 20.00 Mt a year is more than" in text
    assert "Reserve in 2030 −5.4" in text
    assert text.count("Adopt the scenario") == 1
    assert "No work is needed" not in text


def test_it_says_when_no_scenario_is_enough():
    text = page_one(line(forecasts=[forecast(2030, 20)], **heavier(small=2400.0)))
    assert "Nothing on offer is enough." in text


def test_it_does_not_blame_upgrades_that_were_never_given():
    text = page_one(line(forecasts=[forecast(2030, 20)]))
    assert ("no upgrade to choose from" in text, "on offer" in text) == (True, False)


def test_variants_that_disagree_are_not_called_certain():
    low, high = forecast(2030, 10, variant="low"), forecast(2028, 15, variant="high")
    assert "In a higher forecast, traffic does not fit in 2028" in page_one(
        line(forecasts=[low, high])
    )
    low = forecast(2030, 15, variant="low")
    assert "outgrows it between 2028 and 2030" in page_one(line(forecasts=[low, high]))


def test_superseded_issues_and_past_years_do_not_decide_the_verdict():
    old = forecast(2030, 30, issued_on=date(2020, 1, 1))
    text = page_one(line(forecasts=[old, forecast(2025, 30), forecast(2030, 10)]))
    assert "Forecast traffic fits up to 2030." in text
    assert "Reserve in 2030 4.6" in text


def test_a_full_direction_is_not_hidden_by_the_total():
    flows = statistics(8.03, direction="even") + statistics(0.73, direction="odd")
    text = page_one(line(freight_stats=flows, forecasts=[forecast(2030, 9, direction="even")]))
    assert "Capacity is short of today's traffic." in text
    assert "Carrying capacity 7.3 Mt a year even direction" in text
    assert "Utilisation 110.0 %" in text
    assert "Reserve in 2030 −1.7" in text
    assert "Each direction is judged against its own capacity" in text


def test_a_small_shortfall_does_not_round_to_nothing():
    assert "Reserve in 2030 −0.02" in page_one(line(forecasts=[forecast(2030, 14.62)]))


def test_a_short_history_is_marked_as_annualised():
    text = page_one(line(freight_stats=statistics(7.3, months=3)))
    assert "Going by 3 months of statistics" in text
    assert "Annualised: only 3 of the last 12 months" in text


def test_no_freight_path():
    crowd = [{"train_class": "passenger", "pairs": 25.0, "removal": 1.0}]
    text = page_one(line(services=crowd, freight_stats=statistics(1)))
    assert "The line has no room for freight trains." in text
    assert "Utilisation –" in text


def test_no_capacity_names_the_missing_input():
    text = page_one(line(running_times=None, freight_stats=statistics(7.3)))
    assert "The line's capacity could not be worked out." in text
    assert "“Running times” has no freight running time" in text
    assert "The line carried 7.3 Mt" in text


def test_skipped_files_and_made_up_data_are_named():
    view = line(freight_stats=statistics(7.3, illustrative=True))
    text = page_one(replace(view, run=RunFacts(skipped_files=["bad.csv"])))
    assert "1 file was refused and skipped: bad.csv." in text
    assert "made-up figures, in freight_stats.csv" in text
    assert "Illustrative" not in page_one(line(freight_stats=statistics(7.3)))


def test_what_changed_since_last_month():
    before = line(freight_stats=statistics(7.3))
    now = line(freight_stats=statistics(8.76), forecasts=[forecast(2029, 15)])
    text = page_one(replace(now, previous=before.results, previous_month=date(2025, 11, 1)))
    assert "What changed since November 2025?" in text
    assert "A shortfall is now expected in 2029." in text
    assert "Utilisation rose from 50.0 % to 60.0 %." in text
    assert "Capacity rose" not in text


def after(before, now):
    return page_one(replace(now, previous=before, previous_month=date(2025, 11, 1)))


def test_a_month_without_verdicts_is_not_compared():
    stored = Results()
    for row in line(freight_stats=statistics(7.3)).results:
        if isinstance(row, SectionCapacityRow | UtilisationRow):
            stored.add(row)
    text = after(stored, line(freight_stats=statistics(8.76)))
    assert "worked out by an earlier method" in text
    assert "rose" not in text
    assert "now known" not in text


def test_old_statistics_are_named_and_are_no_rise():
    text = after(line(freight_stats=statistics(7.3)).results, line(freight_stats=statistics(9)[:6]))
    assert "The statistics are old: their last month is June 2025." in text
    assert "Whether today's traffic fits is not known." in text
    assert "rose" not in text


def case(name):
    return SectionView(name, DECEMBER, calculate_section(case_inputs(f"verdicts/{name}")))


def test_a_new_line_gives_its_present_rate():
    assert "is its present rate" in page_one(case("opened-five-months-ago"))


def test_the_picture_steps_from_the_formula_to_the_result():
    # 25 pairs by the formula and 14 without the crossing point, at 1.3936 Mt each.
    steps = "By the formula 34.8 Crossing points −15.3 Resulting capacity 19.5"
    assert steps in page_one(case("one-track-station"))


def test_the_picture_is_of_the_fuller_direction_with_the_split_stated():
    flows = statistics(2, direction="even") + statistics(6, direction="odd")
    text = page_one(line(freight_stats=flows, forecasts=[forecast(2030, 12)]))
    assert "odd direction, Mt a year Resulting capacity 7.3 Today: 6.0" in text
    assert "Plan (base), 2030: 9.0" in text  # three quarters of 12
    assert "today's split is assumed" in text


def test_a_moved_bottleneck_is_told_from_the_old_stretch_to_the_new():
    before, now = line(names=("A", "B", "C")), line(names=("C", "B", "A"))
    text = page_one(replace(now, previous=before.results, previous_month=date(2025, 11, 1)))
    assert "The bottleneck moved from A – B to C – B." in text


def test_a_check_made_on_one_horizon_only_is_named_with_it():
    # The bare line's timetable is too small for the forecast, and says nothing of today.
    services = [{"train_class": "passenger", "pairs": 1.0}]
    text = page_one(
        line(freight_stats=statistics(3), forecasts=[forecast(2030, 40)], services=services)
    )
    checked, unchecked = text.split("What was checked?")[1].split("What could not be checked?")
    assert "paths in the timetable (forecast)" in checked.lower()
    assert "paths in the timetable (today)" in unchecked.lower()
