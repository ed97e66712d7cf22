"""Finds the stretch that each entry is for, however the table names it."""

from collections.abc import Sequence

from railcap_core.common.messages import Message
from railcap_core.intake.documents.entries import Entry, Table, TableRow
from railcap_core.intake.documents.places import Ends, has_dash, split_stretches
from railcap_core.intake.documents.roles import OTHER
from railcap_core.intake.documents.sheet import Sheet


def station_rows(table: Table) -> dict[int, str]:
    """The station of each row that has one, by the row's number."""
    found = {}
    for row in table.rows:
        if not row.is_total and (name := _name(row)) and not has_dash(name):
            said = next(each.said for each in row.labels if each.said.text == name)
            if not (
                said.terms[:1] in (("section",), ("stretch",))
                or said.has("direction")
                or (said.has("even", "odd") and not said.unknown)
            ):
                found[row.line.number] = name
    return found


def stretches_of(
    sheet: Sheet, table: Table, entries: Sequence[Entry]
) -> dict[tuple[int, int], Ends]:
    """By each entry's row and column, in the order in which the table lists the stations."""
    names = {(each.row.line.number, each.column): _stretch_name(each, table) for each in entries}
    split = split_stretches(list(dict.fromkeys(filter(None, names.values()))))
    stations, found = station_rows(table), {}
    for entry in entries:
        key, row = (entry.row.line.number, entry.column), entry.row
        start, end = row.label("from"), row.label("to")
        ends = (start, end) if start and end else split.get(names[key] or "")
        if ends := ends or (None if names[key] else _between(entry, entries, stations)):
            found[key] = ends
        else:
            raise sheet.unclear(
                entry,
                Message(
                    'It is not clear which two stations this row is for. Write a stretch as "A – '
                    'B", with spaces around the dash.'
                ),
            )
    return found


def _name(row: TableRow) -> str | None:
    own = [each for each in row.labels if not each.inherited]
    roles = ("station", "stretch", "indicator", OTHER)
    return next((each.said.text for role in roles for each in own if each.role == role), None)


def _stretch_name(entry: Entry, table: Table) -> str | None:
    row = entry.row
    plain_names = sum(not {"-", "/"} & {*name} for name in station_rows(table).values())
    lists_stations = table.has_labels("station") or plain_names > 1
    name = row.label("stretch", "station", "indicator", OTHER)
    if name and (has_dash(name) or ("-" in name and not lists_stations)):
        return name
    across = [each.text for each in entry.headers if has_dash(each.text) and each.unknown]
    if across and (
        not table.has_labels("station", "stretch") or row.label("direction", "train_class")
    ):
        return across[-1]
    return None if name else row.label("section")


def _between(entry: Entry, entries: Sequence[Entry], stations: dict[int, str]) -> Ends | None:
    """A time stands between its stations' rows, or on one of them.

    Then the blank row tells which: the first where times are to a station, else the last.
    """
    number, numbers = entry.row.line.number, list(stations)
    above = [each for each in numbers if each < number]
    below = [each for each in numbers if each > number]
    if number not in stations:
        return (stations[above[-1]], stations[below[0]]) if above and below else None
    filled = {
        each.row.line.number
        for each in entries
        if each.column == entry.column and each.text.strip("0")
    }
    if numbers[0] not in filled and above:
        return stations[above[-1]], stations[number]
    return (stations[number], stations[below[0]]) if numbers[-1] not in filled and below else None
