"""The occupancy and the conflicts of the given timetable, within the chapter on timetables."""

from railcap_core.common.messages import Message
from railcap_core.model import limits
from railcap_core.model.tables.timetable import (
    OccupancyRow,
    TimetableConflictRow,
    TimetableIntervalsRow,
)
from railcap_core.report.blocks import (
    Block,
    Note,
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
_FEW_TRAINS = 3


def occupancy_answer(view: SectionView, locale: Locale) -> list[str]:
    rows = [row for row in view.rows(OccupancyRow) if row.line_section]
    if not rows:
        return []
    day, peak = (
        max((row for row in rows if row.period == period), key=lambda row: row.occupancy_pct)
        for period in ("day", "peak")
    )
    sentences = [
        locale.say(
            "The given trains occupy the fullest line section, {place}, for {share:.0f} % of the "
            "day; the limit is {limit:.0f} %.",
            place=day.line_section,
            share=day.occupancy_pct,
            limit=day.limit_pct,
        ),
        locale.say(
            "In the peak hour, from {time}, they occupy {place} for {share:.0f} %; the limit is "
            "{limit:.0f} %.",
            time=_clock(peak.start_min or 0),
            place=peak.line_section,
            share=peak.occupancy_pct,
            limit=peak.limit_pct,
        ),
    ]
    if peak.trains <= _FEW_TRAINS and peak.consumption_pct > 100 >= day.consumption_pct:
        sentences.append(
            locale.say(
                "Trains in that hour: only {count}. So few fill an hour because the line section "
                "is long, and the day's figure is the better guide.",
                count=peak.trains,
            )
        )
    if any(row.many_conflicts for row in view.rows(TimetableIntervalsRow)):
        sentences.append(
            locale.say(
                "These figures are in doubt, because the timetable breaks the norms given for the "
                "section."
            )
        )
    return sentences


def occupancy_blocks(view: SectionView, locale: Locale) -> list[Block]:
    return [
        *_coarse_norms(view, locale),
        _occupancy(view.rows(OccupancyRow), locale),
        *_conflicts(view, locale),
    ]


def _clock(minutes: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(int(minutes), 60))


def _coarse_norms(view: SectionView, locale: Locale) -> list[Block]:
    row = view.row(TimetableIntervalsRow)
    if not (row and row.many_conflicts):
        return []
    conflicts = view.rows(TimetableConflictRow)
    kinds = {each.kind for each in conflicts}
    sentences = [
        locale.say(
            "Trains in conflict: {count} of {trains}. If this timetable really runs, the section's "
            "norms or tracks are described too coarsely, and the occupancy is only "
            "approximate.",
            count=row.trains_in_conflict,
            trains=row.trains,
        )
    ]
    if "following" in kinds and row.implied_headway_min is not None:
        sentences.append(
            locale.say(
                "The timetable implies a headway of {minutes:.1f} min.",
                minutes=row.implied_headway_min,
            )
        )
        sentences.append(locale.text(_against_norm(row.implied_headway_min, row.headway_min)))
    if row.overtakes_on_stretches:
        sentences.append(
            locale.say(
                "Overtakes between stations: {count}. They need tracks that are not described, or "
                "waits that the timetable does not show.",
                count=row.overtakes_on_stretches,
            )
        )
    if kinds & {"opposing", "arrival"} and row.implied_crossing_min is not None:
        sentences.append(
            locale.say(
                "The timetable implies a crossing interval of {minutes:.1f} min. Check the station "
                "intervals, and that no loop or second track is missing.",
                minutes=row.implied_crossing_min,
            )
        )
    if "tracks" in kinds:
        sentences.append(locale.say("Check the number of tracks at the stations."))
    if 2 * sum(each.estimated for each in conflicts) > len(conflicts):
        sentences.append(locale.say("Most of the conflicts rest on estimated passing times."))
    return [Note(" ".join(sentences), "warning")]


def _against_norm(implied_min: float, norm_min: float | None) -> Message:
    if norm_min is None:
        return Message("Check whether the section has automatic block, or more blocks.")
    if implied_min < norm_min:
        return Message("The section's norm is {minutes:g} min.", minutes=norm_min)
    return Message("So its given times keep the norm of {minutes:g} min.", minutes=norm_min)


def _occupancy(rows: list[OccupancyRow], locale: Locale) -> Table:
    return Table(
        [
            TableColumn(locale.say("Direction")),
            TableColumn(locale.say("Period of the day")),
            TableColumn(locale.say("Fullest line section")),
            TableColumn(locale.say("Trains"), digits=0),
            TableColumn(locale.say("Occupancy"), "%", 1),
            TableColumn(locale.say("With additions"), "%", 1),
            TableColumn(locale.say("Limit"), "%", 0),
            TableColumn(locale.say("Consumption"), "%", 0),
        ],
        [
            [
                locale.label("direction", row.direction),
                locale.label("period", row.period),
                row.line_section,
                row.trains if row.line_section_trains is None else row.line_section_trains,
                row.occupancy_pct,
                row.with_additions_pct,
                row.limit_pct,
                row.consumption_pct,
            ]
            for row in rows
        ],
        title=locale.say("Compression by UIC 406"),
        caption=locale.say(
            "Each line section is compressed by itself: single track between crossing points, and "
            "double track as far as the same trains run. Consumption is occupancy over its limit. "
            "The additions are buffer, single-track and maintenance time."
        )
        + " "
        + locale.say("The peak hour counts every train that is on the line section during it."),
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
            _clock(row.at_min),
            row.place,
            row.second_train,
            _CONFLICTS[row.kind],
            row.first_train,
            row.short_min,
        ]
        for row in worst
    ]
    caption = locale.say(
        "Conflicts in all: {count}; resting on estimated times: {estimated}.",
        count=len(rows),
        estimated=sum(row.estimated for row in rows),
    )
    if len(rows) == limits.MOST_CONFLICTS:
        caption = locale.say(
            "The search for conflicts stopped at its limit of {most:,.0f}, so there may be more "
            "conflicts, and more trains in conflict, than are counted.",
            most=limits.MOST_CONFLICTS,
        )
    return [
        Table(
            columns,
            cells,
            title=locale.say("The worst conflicts in the given timetable"),
            caption=caption,
        )
    ]
