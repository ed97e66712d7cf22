"""The timetable and the methods chapter, as they stand in the whole report."""

from railcap_core.report.blocks import Table
from railcap_core.report.chapters.methods import _Figure, _spread
from railcap_core.report.documents.section import section_document
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.studies.section import calculate_section
from tests.studies.timetable.lines import inputs_of, plain_line, train
from tests.support import DECEMBER


def chapter(title, rows=(), **norms):
    """Of one stretch with a period of 30 + 31 + 11 = 72 min."""
    results = calculate_section(inputs_of(plain_line([(30, 31)], **norms), rows))
    document = section_document(SectionView("Line", DECEMBER, results), Locale())
    (found,) = (each for each in document.chapters if each.title == title)
    return found


def test_the_timetable_chapter_gives_occupancy_and_added_pairs():
    rows = [
        call
        for start in range(0, 1440, 360)
        for call in (
            *train(f"E{start}", 0, start, start + 30),
            *train(f"O{start}", 1, start + 35, start + 67, step=-1),
        )
    ]
    blocks = chapter("Timetable", rows, reliability=0.9).blocks
    # The given trains take 4 × (30 + 2 + 32 + 2) = 264 min, and one period in every five.
    assert "S0 – S1, for 18 % of the day; the limit is 60 %" in " ".join(blocks[0].text.split())
    occupancy, scenarios, _ = (block for block in blocks if isinstance(block, Table))
    assert [8, 100 * 264 / 1440] in [list(row[3:5]) for row in occupancy.rows]
    # 0.9 × 20 - 4 × 1.3 by the default removal; 20 - 4, which is also the bound; and 0.9 × 16.
    assert list(scenarios.rows[0][1:5]) == [12, 16, 16, 14]


def test_the_methods_chapter_gives_the_range_of_each_kind():
    lead = chapter("Capacity by other methods").blocks[0].text
    # Poole: 2880 / (2.5 × 30.5 + 6). FS, unreduced: 1440 / 36. Burdett-Kozan's 47 cannot be laid.
    assert "give 35 to 40 trains a day" in lead
    # UIC 405R: 1440 / (1.67 × 35.25 + 0.25). FS: 0.7 × 1440 / 36.
    assert "give 24 to 28 trains a day" in lead


def test_long_fleets_and_a_blank_removal_are_explained():
    blocks = chapter("Timetable", signalling="automatic").blocks
    assert "relies on fleets of up to" in " ".join(blocks[0].text.split())
    table = next(block for block in blocks if isinstance(block, Table))
    assert table.caption.startswith("No removal is measured where no given passenger train")
    assert "fleets" not in chapter("Timetable").blocks[0].text


def test_a_practical_figure_above_the_best_timetable_is_doubted():
    figures = [
        _Figure("saturation", "theoretical", 560, None),
        _Figure("fs", "practical", 672, None),
    ]
    text = " ".join(_spread(figures, Locale()).split())
    assert "theoretical" not in text and "bears out a figure above 560" in text
