"""The report's chapter on the cheapest upgrades."""

from railcap_core.studies.section import calculate_section
from tests.report.preview import chapter_in_report, text_of
from tests.studies.planning.cases import two_steps


def test_the_section_report_has_the_programme():
    text = text_of(chapter_in_report("Cheapest upgrades"), calculate_section(two_steps()))
    assert "Start work in 2026 on a programme of 25.0 million USD" in text
    assert "Capacity goes from 24.4 to 40.6 Mt a year by 2031" in text
    assert "1 Track (S0 – S1) 2027 2029 20.0 9.5 2.11" in text
    assert "2 Norms 2026 2031 5.0 6.8 0.74" in text
    assert "the programme costs 23.2 million USD" in text
