"""The report's chapter on train weight."""

from railcap_core.report.chapters.traction import build
from tests.report.preview import chapter_in_report, text_of
from tests.studies.traction.lines import NORMS, angren_pop, hill, results_of, times, weights


def test_the_section_report_has_the_weights_of_angren_pop():
    text = text_of(chapter_in_report("Train weight"), results_of(angren_pop()))
    assert "even trains of 2,900 t and odd trains of 2,400 t" in text
    assert "Greatest weight × speed 2,900 2,500" in text
    assert "over the 24.0 km from Orzu to Chodak" in text
    assert "tracks of Kul, which allow 3,956 t. They are cut to 3,956 t" in text
    assert "The resulting capacity, 12.8 Mt a year, rests on" in text
    assert "Calibrated" in text


def test_a_profile_with_a_stalling_scenario():
    text = text_of(build, results_of(hill(sections=[NORMS, weights("<huge>", 5500.0)])))
    assert "Running times from the profile" in text
    assert "<huge>: Trains of 5,500 t in the even direction are too heavy" in text
    assert "They are cut to 3,237 t" in text


def test_trials_in_one_direction_that_are_all_too_heavy():
    trials = [{"direction": "even", "gross_t": 5000.0, "speed_kmh": 20.0}]
    text = text_of(build, results_of(hill(weight_speeds=trials)))
    assert "No train that was tried is within the weight limits" in text


def test_no_chapter_without_traction_inputs():
    inputs = hill(profiles=[], haulage=[], wagon_mix=[], running_times=times(12.0))
    assert text_of(build, results_of(inputs), section="Line").count("weight") == 0
