"""The occupancy and the conflicts of the given timetable, within the chapter on timetables."""

from railcap_core.common.messages import Message
from railcap_core.model.tables.timetable import (
    OccupancyRow,
    TimetableConflictRow,
)
from railcap_core.report.blocks import (
    Block,
    Paragraph,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale

_CONFLICTS = {
    "following": Message("follows too closely"),
    "opposing": Message("meets on the stretch"),
    "arrival": Message("arrives at the same time"),
    "tracks": Message("finds no free track"),
}
_MOST_CONFLICTS = 8


def occupancy_answer(view: SectionView, locale: Locale) -> list[str]:
    occupancy = view.rows(OccupancyRow)
    sentences = []
    if occupancy:
        fullest = max(
            (row for row in occupancy if row.period == "day"),
            key=lambda row: row.occupancy_pct,
        )
        sentences.append(
            locale.say(
                "Pushed together as they are, the given trains hold the whole section for "
                "{share:.0f} % of the day, and its busiest stretch for {stretch:.0f} %; the limit "
                "is {limit:.0f} %.",
                share=fullest.occupancy_pct,
                stretch=max(row.busiest_stretch_pct or 0 for row in occupancy),
                limit=fullest.limit_pct,
            )
        )
    return sentences


def occupancy_blocks(view: SectionView, locale: Locale) -> list[Block]:
    return [_occupancy(view.rows(OccupancyRow), locale), *_conflicts(view, locale)]


def _occupancy(rows: list[OccupancyRow], locale: Locale) -> Table:
    return Table(
        [
            TableColumn(locale.say("Direction")),
            TableColumn(locale.say("Period of the day")),
            TableColumn(locale.say("Trains"), digits=0),
            TableColumn(locale.say("Occupancy"), "min", 0),
            TableColumn(locale.say("Occupancy"), "%", 1),
            TableColumn(locale.say("With additions"), "%", 1),
            TableColumn(locale.say("Limit"), "%", 0),
            TableColumn(locale.say("Consumption"), "%", 0),
        ],
        [
            [
                locale.label("direction", row.direction),
                locale.label("period", row.period),
                row.trains,
                row.occupancy_min,
                row.occupancy_pct,
                row.with_additions_pct,
                row.limit_pct,
                row.consumption_pct,
            ]
            for row in rows
        ],
        title=locale.say("Compression by UIC 406"),
        caption=locale.say(
            "Consumption is occupancy over its limit. The additions are buffer, single-track and "
            "maintenance time. Compression adds no crossing or overtake, so on a long section it "
            "leaves gaps that other trains can use, and an hour's trains can take far more than "
            "an hour."
        ),
    )


def _conflicts(view: SectionView, locale: Locale) -> list[Block]:
    rows = view.rows(TimetableConflictRow)
    if not rows:
        return [
            Paragraph(
                locale.say("The given trains have no conflict under the section's intervals.")
            )
        ]
    worst = sorted(rows, key=lambda row: (row.estimated, -row.short_min))[:_MOST_CONFLICTS]
    columns = [
        TableColumn(locale.say("Time")),
        TableColumn(locale.say("Place")),
        TableColumn(locale.say("Train")),
        TableColumn(locale.say("Conflict")),
        TableColumn(locale.say("With train")),
        TableColumn(locale.say("Too soon by"), "min", 1),
    ]
    cells: list[list[Value]] = [
        [
            "{:02d}:{:02d}".format(*divmod(int(row.at_min), 60)),
            row.place,
            row.second_train,
            _CONFLICTS[row.kind],
            row.first_train,
            row.short_min,
        ]
        for row in worst
    ]
    caption = locale.say(
        "Conflicts in all: {count}; resting on estimated times: {estimated}. Many conflicts in a "
        "timetable that really runs mean that the section's intervals or blocks are described too "
        "coarsely.",
        count=len(rows),
        estimated=sum(row.estimated for row in rows),
    )
    return [
        Table(
            columns,
            cells,
            title=locale.say("The worst conflicts in the given timetable"),
            caption=caption,
        )
    ]
