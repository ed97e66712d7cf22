"""Small made-up lines, worked out without a workspace."""

from datetime import date
from itertools import pairwise

from railcap_core.common.months import add_months
from railcap_core.report.documents.section import section_document
from railcap_core.report.formats.document import render_document
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.studies.section import calculate_section
from tests.report.preview import words
from tests.support import DECEMBER, section_inputs

# 1440 / (30 + 31 + 11) = 20 pairs, and 365 × 20 × 4000 t × 0.5 = 14.6 Mt: 7.3 each way.
NORMS = {
    "tracks": 1,
    "weight_even_t": 2000.0,
    "weight_odd_t": 2000.0,
    "window_min": 0.0,
    "reliability": 1.0,
    "net_gross_ratio": 0.5,
    "unevenness": 1.0,
}


def line(names=("A", "B", "C"), section="Line", month=DECEMBER, **tables):
    """The first stretch is the bottleneck. Keywords add rows, or with None remove a table."""
    rows = {
        "sections": [NORMS],
        "stations": [{"station": name, "km": 12.0 * index} for index, name in enumerate(names)],
        "running_times": [
            {"from_station": start, "to_station": end, "minutes": minutes}
            for index, (near, far) in enumerate(pairwise(names))
            for start, end, minutes in (
                (near, far, 20.0 + index % 7 if index else 30.0),
                (far, near, 21.0 if index else 31.0),
            )
        ],
    }
    for name, more in tables.items():
        rows[name] = [] if more is None else [*rows.get(name, ()), *more]
    return SectionView(section, month, calculate_section(section_inputs(section, month, **rows)))


def statistics(year_mt, months=12, **cells):
    return [
        {"month": add_months(DECEMBER, -back), "net_t": year_mt * 1e6 / 12, **cells}
        for back in reversed(range(months))
    ]


def forecast(year, demand_mt, **cells):
    issue = {"forecast": "Plan", "issued_on": date(2025, 6, 1)}
    return {**issue, "year": year, "net_t": demand_mt * 1e6, **cells}


def heavier(**weights_t):
    """Scenarios that set both weight norms."""
    return {
        "scenarios": [{"scenario": name, "based_on": "current"} for name in weights_t],
        "sections": [
            {"scenario": name, "weight_even_t": t, "weight_odd_t": t}
            for name, t in weights_t.items()
        ],
    }


def front_page(document):
    page = render_document(document, "en", pdf=False).html.decode()
    return words(page[: page.index("</section>")])


def page_one(view):
    return front_page(section_document(view, Locale()))
