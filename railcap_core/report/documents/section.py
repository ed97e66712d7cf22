"""One section's whole report, as a document."""

from dataclasses import replace

from railcap_core.model.tables.capacity import (
    SectionCapacityRow,
    SectionStationRow,
    StretchCapacityRow,
)
from railcap_core.model.tables.infrastructure import (
    SectionRow,
)
from railcap_core.model.tables.notes import InputUsedRow, ScenarioTitleRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import Document, Text
from railcap_core.report.chapters import (
    basis,
    dispatch,
    forecast,
    limits,
    line,
    methods,
    planning,
    scenarios,
    timetable,
    traction,
    traffic,
)
from railcap_core.report.documents.page_one import page_one, reasons_left_out
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.report.words.locale import Locale

_TOPICS = (
    line,
    limits,
    traffic,
    scenarios,
    forecast,
    planning,
    traction,
    methods,
    timetable,
    dispatch,
)


def section_document(view: SectionView, locale: Locale, network_file: str = "") -> Document:
    """``network_file`` names the network report that this one stands beside."""
    titles = view.rows(ScenarioTitleRow)
    locale = Locale(locale.language, titles, in_report=True)
    chapters = {topic: chapter for topic in _TOPICS if (chapter := topic.build(view, locale))}
    front = page_one(view, [*chapters.values()], locale)
    if checks := chapters.get(limits):
        reasons = reasons_left_out(view, front, locale)
        chapters[limits] = replace(checks, blocks=[*checks.blocks, *reasons])
    kind = locale.say("Capacity report · {month}", month=locale.month(view.month))
    links: list[tuple[Text, str]] = [(locale.say("← Network report"), network_file)]
    return Document(
        view.section,
        front,
        [*chapters.values(), basis.build(view, [*chapters.values()], locale)],
        kind,
        subtitle(view, locale),
        footer(view.run, view.section, kind),
        links if network_file else (),
        signed=True,
        scenario_titles=titles,
        stamp=stamp(view.run, locale),
    )


def footer(run: RunFacts, *names: str) -> str:
    return " · ".join(filter(None, (run.organisation, *names)))


def stamp(run: RunFacts, locale: Locale) -> str:
    revision = locale.say("revision {revision}", revision=run.revision)
    return f"{revision} · {locale.date(run.started_at.date())}"


def subtitle(view: SectionView, locale: Locale) -> str:
    capacity = view.row(SectionCapacityRow, CURRENT)
    if capacity is None:
        return ""
    stretches = view.rows(StretchCapacityRow, CURRENT)
    points = view.rows(SectionStationRow, CURRENT)
    count = sum(row.kind != "halt" for row in points)
    stations = locale.plural("{count} station", "{count} stations", count)
    if any(row.kind == "block_post" for row in points):
        stations = locale.plural(
            "{count} station or block post", "{count} stations and block posts", count
        )
    tracks = {row.tracks for row in stretches}
    kinds = {
        frozenset({1}): locale.say("single track"),
        frozenset({2}): locale.say("double track"),
    }
    norms = [
        row for row in view.rows(InputUsedRow, CURRENT) if row.input_table == SectionRow.TABLE.name
    ]
    parts = [
        locale.say("{km} km", km=round(capacity.length_km, 1)),
        stations,
        kinds.get(frozenset(tracks), locale.say("single and double track")),
        *(
            locale.label(row.input_column, row.text or "")
            for row in reversed(norms)
            if row.input_column in ("traction", "signalling") and not row.default_source
        ),
    ]
    return " · ".join(parts)
