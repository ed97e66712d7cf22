"""The chapters on the line, its traffic and its scenarios, as the whole report shows them."""

from railcap_core.report.documents.section import section_document
from railcap_core.report.formats.document import render_document
from railcap_core.report.words.locale import Locale
from tests.report.lines import forecast, heavier, line, statistics
from tests.report.preview import words


def report(view, language="en"):
    return words(
        render_document(section_document(view, Locale(language)), language, pdf=False).html.decode()
    )


def test_each_stretch_goes_from_running_time_to_tonnes():
    text = report(line())
    assert "A – B 12.0 30.0 31.0 72.0 20.0 20 14.6" in text
    # 1440 / (21 + 21 + 11) = 27.2 pairs, and 27 × 0.73 Mt.
    assert "B – C 12.0 21.0 21.0 53.0 27.2 27 19.7" in text


def test_the_fullest_month_is_the_shortest_when_all_carry_the_same():
    # 608,333 t against 28 days × 20 pairs × 2000 t net.
    assert "The fullest month was February 2025, at 54.3 %" in report(
        line(freight_stats=statistics(7.3))
    )


def test_a_scenario_is_shown_with_what_it_changes_and_carries():
    text = report(line(**heavier(large=3000.0)))
    assert "carries the most: 21.9 Mt a year" in text
    assert "2,000 t → 3,000 t" in text


def test_the_last_chapter_lists_a_default_with_its_source():
    assert "Station interval for crossing 2 min Khusenov et al. 2025" in report(line())


def test_a_scenario_is_shown_by_its_title_in_the_language_of_the_report():
    tables = heavier(big_trains=3000.0, small_trains=2200.0)
    tables["scenarios"][0] |= {"title": "Long trains", "title_ru": "Длинные поезда"}
    view = line(freight_stats=statistics(7.3), forecasts=[forecast(2030, 17)], **tables)
    for language, title in (("en", "Long trains"), ("ru", "Длинные поезда"), ("uz", "Long trains")):
        text = report(view, language)
        assert title in text
        assert "small trains" in text
        assert "_trains" not in text
        assert "big trains" not in text


def test_a_fleet_that_binds_is_drawn_and_its_need_is_counted():
    # 5 locomotives × 1440 / 720 = 10 pairs, or 7.3 Mt. 14 Mt need 20 pairs, so 10 locomotives.
    fleet = {"facility": "Depot", "kind": "locomotives", "units": 5.0, "minutes_per_pair": 720.0}
    text = report(
        line(facilities=[fleet], freight_stats=statistics(2.9), forecasts=[forecast(2030, 14)])
    )
    assert "Another limit allows only 10" in text
    assert "A – B 14.6 B – C 19.7 Locomotive fleet 7.3" in text
    assert "Depot locomotive fleet 720.0 10 5 2 10" in text
