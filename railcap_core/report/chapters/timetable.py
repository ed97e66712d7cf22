"""The timetable as given and as saturated, its occupancy and conflicts, and knock-on delay."""

from railcap_core.model.tables.capacity import (
    SectionStationRow,
    ServiceRemovalRow,
)
from railcap_core.model.tables.infrastructure import PASSENGER_CLASSES
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import (
    KnockOnDelayRow,
    MaintenanceWindowRow,
    OccupancyRow,
    SaturatedTimetableRow,
    SaturationRow,
    SectionTimetableRow,
    TimetableNormsRow,
    TimetableRow,
)
from railcap_core.report.blocks import (
    Block,
    Chapter,
    Chart,
    Heading,
    Note,
    Paragraph,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.chapters.occupancy import occupancy_answer, occupancy_blocks
from railcap_core.report.charts.train_graph import train_graph
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.saturation import (
    long_fleets,
    proven_limit,
    removal_range,
    why_no_removal,
)
from railcap_core.report.words.wording import sentences
from railcap_core.studies.verdict.standing import Standing

_DELAY_STEPS = 6


def build(view: SectionView, locale: Locale) -> Chapter | None:
    today, occupancy = view.row(SaturationRow, CURRENT), view.rows(OccupancyRow)
    if not (today or occupancy):
        return None
    blocks: list[Block] = [Paragraph(_answer(view, today, locale), lead=True)]
    stations = view.rows(SectionStationRow, CURRENT)
    if occupancy:
        blocks += [
            _given_graph(view, stations, occupancy, locale),
            *occupancy_blocks(view, locale),
        ]
    elif any(
        row.train_class in PASSENGER_CLASSES and row.pairs
        for row in view.rows(ServiceRemovalRow, CURRENT)
    ):
        blocks.append(
            Note(
                locale.say(
                    "No timetable is given, so these figures leave the passenger trains out, and "
                    "overstate what fits."
                ),
                "warning",
            )
        )
    if today:
        title = locale.plural(
            "{count} more freight pair fits into the day",
            "{count} more freight pairs fit into the day",
            today.added_pairs,
        )
        graph = train_graph(
            stations,
            view.rows(SaturatedTimetableRow, CURRENT),
            view.rows(MaintenanceWindowRow, CURRENT),
            locale,
            view.rows(SectionTimetableRow),
        )
        blocks += [
            Chart(title, graph, _what_is_proven(today, locale)),
            _scenarios(view, locale),
            *_delays(view, today, locale),
        ]
    return Chapter(
        locale.say("Timetable"),
        blocks,
        finding=_against_formula(view, today, locale) if today and occupancy else "",
        illustrative=view.is_illustrative(TimetableRow, TimetableNormsRow),
    )


def _answer(view: SectionView, today: SaturationRow | None, locale: Locale) -> str:
    return sentences(
        *occupancy_answer(view, locale),
        _against_formula(view, today, locale) if today else "",
        proven_limit(Standing(view.results).today(), locale),
        long_fleets(today, locale),
    )


def _against_formula(view: SectionView, today: SaturationRow, locale: Locale) -> str:
    found = locale.plural(
        "A timetable fits {count} more pair of freight trains a day, or {reliable} allowing for "
        "failures.",
        "A timetable fits {count} more pairs of freight trains a day, or {reliable} allowing for "
        "failures.",
        today.added_pairs,
        reliable=today.reliable_pairs,
    )
    pairs = view.rows(ResultingCapacityRow, CURRENT)[0].freight_pairs
    return sentences(
        found, locale.say("The resulting capacity counts {pairs} in all.", pairs=pairs)
    )


def _what_is_proven(today: SaturationRow, locale: Locale) -> str:
    further = today.added_pairs < (today.upper_bound or 0) and not today.thorough
    return sentences(
        locale.text(today.obstacle),
        locale.say("The command railcap timetable searches and proves further.") * further,
        locale.say("The resulting capacity counts on no long fleets.")
        * bool(long_fleets(today, locale)),
    )


def _given_graph(
    view: SectionView,
    stations: list[SectionStationRow],
    occupancy: list[OccupancyRow],
    locale: Locale,
) -> Chart:
    calls = view.rows(SectionTimetableRow)
    trains = sum(row.trains for row in occupancy if row.period == "day")
    estimated = locale.say("Times at stations that the timetable skips are estimated.")
    return Chart(
        locale.plural(
            "The given timetable has {count} train",
            "The given timetable has {count} trains",
            trains,
        ),
        train_graph(stations, calls, [], locale),
        estimated if any(row.estimated for row in calls) else "",
    )


def _scenarios(view: SectionView, locale: Locale) -> Table:
    rows = [row for name in view.scenarios for row in view.rows(SaturationRow, name)]
    measured = locale.say(
        "The measured removal is the freight pairs lost to each passenger pair. It is a range "
        "until the best timetable is proven, with the passenger trains and without them. The "
        "resulting capacity takes the removal of the inputs, or its default, so the two may differ."
    )
    return Table(
        [
            TableColumn(locale.say("Scenario")),
            TableColumn(locale.say("Resulting capacity"), "pairs/day"),
            TableColumn(locale.say("Added to the timetable"), "pairs/day"),
            TableColumn(locale.say("Proven at most"), "pairs/day"),
            TableColumn(locale.say("Allowing for failures"), "pairs/day"),
            TableColumn(locale.say("Within the delay limit"), "pairs/day"),
            TableColumn(locale.say("Measured removal")),
        ],
        [
            [
                locale.label("scenario", row.scenario),
                view.rows(ResultingCapacityRow, row.scenario)[0].freight_pairs,
                row.added_pairs,
                row.upper_bound,
                row.reliable_pairs,
                row.punctual_pairs,
                removal_range(row, locale),
            ]
            for row in rows
        ],
        title=locale.say("Freight pairs by formula and by timetable"),
        caption=sentences(
            measured * any(row.measured_removal is not None for row in rows),
            *dict.fromkeys(why_no_removal(row, locale) for row in rows),
        ),
    )


def _delays(view: SectionView, today: SaturationRow, locale: Locale) -> list[Block]:
    rows = view.rows(KnockOnDelayRow, CURRENT)
    if len(rows) < 2:
        return []
    shown = [
        rows[index]
        for index in sorted(
            {round(step * (len(rows) - 1) / _DELAY_STEPS) for step in range(_DELAY_STEPS + 1)}
        )
    ]
    limit = today.delay_limit_min
    text = locale.say(
        "The given trains alone pass on more than {limit:g} min of delay to each other.",
        limit=limit,
    )
    if today.punctual_pairs is not None:
        text = locale.say(
            "When trains enter late at random, the delay that they pass on stays within {limit:g} "
            "min a train up to this many added pairs: {pairs}.",
            limit=limit,
            pairs=today.punctual_pairs,
        )
    columns = [
        TableColumn(locale.say("Pairs added")),
        *(TableColumn(str(row.added_pairs), digits=1) for row in shown),
    ]
    cells: list[list[Value]] = [
        [locale.say("Mean knock-on delay, min"), *(row.mean_delay_min for row in shown)]
    ]
    return [Heading(locale.say("Knock-on delay")), Paragraph(text), Table(columns, cells)]
