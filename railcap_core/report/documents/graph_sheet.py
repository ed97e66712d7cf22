"""A section's train graph as a PDF of its own, to print."""

from collections.abc import Sequence
from datetime import datetime

from railcap_core.common.messages import Message
from railcap_core.model.tables.capacity import SectionStationRow
from railcap_core.model.tables.infrastructure import RunningTimeRow, SectionRow, StationRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import (
    MaintenanceWindowRow,
    SaturatedTimetableRow,
    SectionTimetableRow,
    TimetableNormsRow,
    TimetableRow,
)
from railcap_core.report.charts.graph_sheet import graph_sheets
from railcap_core.report.charts.train_lines import Call, train_lines
from railcap_core.report.documents.section import footer, stamp
from railcap_core.report.formats.pdf import render_sheets, with_stamp
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale


def graph_pdf(
    section: str,
    stations: Sequence[SectionStationRow],
    calls: Sequence[Call],
    locale: Locale,
    *,
    windows: Sequence[MaintenanceWindowRow] = (),
    given: Sequence[SectionTimetableRow] = (),
    subtitle: str = "",
    illustrative: bool = False,
    created: datetime | None = None,
) -> tuple[bytes | None, list[Message]]:
    """The PDF of one scenario's rows, or None where Pango is missing, and any warnings.

    ``given`` says which times of a saturated timetable are estimated.
    """
    title = locale.say("Train graph: {section}", section=section)
    trains = train_lines(calls, given)
    sheets = graph_sheets(title, subtitle, stations, trains, windows, locale, illustrative)
    return render_sheets(title, sheets, locale, created)


def section_graph_pdf(view: SectionView, locale: Locale) -> tuple[bytes | None, list[Message]]:
    """Today's graph with the added trains. A section with no given timetable has none."""
    given = view.rows(SectionTimetableRow)
    if not given:
        return None, []
    pdf, warnings = graph_pdf(
        view.section,
        view.rows(SectionStationRow, CURRENT),
        view.rows(SaturatedTimetableRow, CURRENT) or given,
        locale,
        windows=view.rows(MaintenanceWindowRow, CURRENT),
        given=given,
        subtitle=footer(view.run, locale.month(view.month)),
        illustrative=view.is_illustrative(
            TimetableRow, TimetableNormsRow, SectionRow, StationRow, RunningTimeRow
        ),
    )
    return pdf and with_stamp(pdf, stamp(view.run, locale), view.run.started_at), warnings
