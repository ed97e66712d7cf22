from dataclasses import replace
from datetime import date

import pytest

from railcap_core.report.documents.network import network_document
from railcap_core.report.file_names import file_stems
from railcap_core.report.network import Network
from railcap_core.report.view import RunFacts
from railcap_core.report.words.locale import Locale
from railcap_core.studies.network.calculation import calculate_network
from railcap_core.studies.network.inputs import NetworkInputs
from tests.report.lines import forecast, front_page, line, statistics
from tests.support import DECEMBER


@pytest.fixture(scope="module")
def network():
    one_way = statistics(6.57, direction="even") + statistics(0.73, direction="odd")
    views = [
        line(section="Blank", running_times=None),
        line(section="Busy", freight_stats=statistics(10.22), forecasts=[forecast(2030, 16)]),
        line(section="One way", freight_stats=one_way),
        line(section="Quiet", freight_stats=statistics(2.92), forecasts=[forecast(2030, 15)]),
    ]
    november = date(2025, 11, 1)
    views = [replace(each, previous=each.results, previous_month=november) for each in views]
    views[1] = replace(views[1], previous=views[3].results)
    sections = {each.section: each.results for each in views}
    results = calculate_network(NetworkInputs(DECEMBER, sections))
    return Network(DECEMBER, views, RunFacts(), (), november, list(sections), results)


def test_sections_rank_by_their_verdict(network):
    assert [each.name for each in network.members] == ["Busy", "Quiet", "Blank", "One way"]
    assert [each.name for each in network.members if not each.needs_attention] == ["Blank"]


def test_page_one_counts_names_and_compares(network):
    text = front_page(network_document(network, Locale()))
    assert "Sections today: unknown – 1, tight – 1, fits – 2." in text
    assert "Forecast traffic outgrows 2 sections, first in 2030." in text
    assert "One way (90.0 %, even), Busy (70.0 %) and Quiet (20.0 %)" in text
    assert "its weakest section is Busy" in text
    assert "Busy: Utilisation rose from 20.0 % to 70.0 %." in text


def test_old_statistics_give_no_utilisation_no_rise_and_no_corridor_that_fits():
    added = [forecast(2030, 1) | {"basis": "additional"}]
    old = [row for row in statistics(10.22) if row["month"].month <= 6]
    quiet = line(section="Quiet", freight_stats=statistics(2.92), forecasts=added)
    stopped = line(section="Stopped", freight_stats=old, forecasts=added)
    november = date(2025, 11, 1)
    views = [replace(v, previous=quiet.results, previous_month=november) for v in (quiet, stopped)]
    sections = {each.section: each.results for each in views}
    results = calculate_network(NetworkInputs(DECEMBER, sections))
    network = Network(DECEMBER, views, RunFacts(), (), november, list(sections), results)
    (corridor,) = network.corridors
    assert (corridor.row.verdict, corridor.row.fits) == ("unknown", None)
    text = front_page(network_document(network, Locale()))
    assert ("rose" in text, "70.0" in text) == (False, False)


def test_a_run_without_sections_says_so():
    document = network_document(Network(DECEMBER, [], RunFacts()), Locale())
    assert "There is no section to report on." in front_page(document)


def test_file_names_are_safe_and_distinct():
    names = ["../x", "x", "X!", "report", "???", "***", "Я" * 300, "Я" * 301, "a/b", "a\\b", "CON"]
    stems = list(file_stems(names).values())
    assert len({stem.lower() for stem in stems}) == len(names)
    assert all(stem.replace("-", "").isalnum() and stem.isascii() for stem in stems)
    assert all(stem.startswith("section-") and len(stem) < 80 for stem in stems)
