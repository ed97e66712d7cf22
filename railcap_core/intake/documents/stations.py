"""Takes stations from a list that gives their km, or the distances between them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, pairwise
from statistics import median

from railcap_core.common.messages import Message
from railcap_core.common.station_names import station_name
from railcap_core.intake.documents.entries import Entry, Table
from railcap_core.intake.documents.sheet import Sheet, layers
from railcap_core.intake.documents.stretches import station_rows

_TABLE = "stations"
_PAST_KM = {"picket": Decimal("0.1"), "metres": Decimal("0.001")}
_FIRST_PICKET_KM = Decimal("1.1")  # "km 1, picket 1" is the start of the line


def take(sheet: Sheet, table: Table) -> None:
    stations = station_rows(table)
    titled = any(each.has("station") for level in table.titles for each in level)
    is_listed = table.has_labels("station", "code", "kind") or titled
    if len(stations) < 2 or not is_listed or table.has_labels("measure", "month"):
        return
    columns: dict[int, list[Entry]] = {}
    for entry in table.entries:
        if not entry.row.is_total:
            columns.setdefault(entry.column, []).append(entry)
    km = _posts(sheet, table, columns, stations)
    # Beside running times, distances alone do not say where the stations lie.
    if km is None and "running_times" not in sheet.tidy:
        km = _from_distances(sheet, table, columns, stations)
    for row in table.rows if km else ():
        if (number := row.line.number) in stations:
            entries = [each for each in table.entries if each.row is row]
            length = next((each for each in entries if each.has("track_length")), None)
            any_entry = entries[0] if entries else table.entries[0]
            if length:
                sheet.name_column(_TABLE, "track_length_m", length)
            sheet.add(
                _TABLE,
                number,
                [length] if length else [],
                section=sheet.section_of(any_entry),
                station=stations[number],
                km=km and km.get(number),
                code=_code(row.line.written, table),
                kind=_kind(row.label("kind")),
                tracks=_tracks(sheet, entries),
                track_length_m=length and _shortest(length),
                **layers(row),
            )


def runs_up_the_km(table: Table) -> bool:
    """Whether the table lists its stations in the even direction, as far as it shows."""
    posts = [each for each in table.entries if _is_post(each) and not each.row.is_total]
    kms = [
        int(found[0])
        for each in posts
        if each.column == posts[0].column and (found := re.match(r"\d+", each.text))
    ]
    return len(kms) < 2 or kms[0] <= kms[-1]


def _is_post(entry: Entry) -> bool:
    if entry.has("between", "stretch", "track_length", "other_quantity") or (
        entry.has("length") and not entry.has("km_post", "cumulative")
    ):
        return False
    return entry.has("km_post", "cumulative") or (entry.has("km") and not entry.has("distance"))


def _posts(
    sheet: Sheet, table: Table, columns: dict[int, list[Entry]], stations: dict[int, str]
) -> dict[int, str | Decimal] | None:
    """A km may go on in the next columns, with its picket and its metres."""
    posts = [
        entries
        for entries in columns.values()
        if _is_post(entries[0]) and sum(each.row.line.number in stations for each in entries) > 1
    ]
    if not posts:
        return None
    whole = [entries for entries in posts if not _unit_past_km(entries[0])] or posts[:1]
    first = next((each for each in whole if not each[0].has("distance", "cumulative")), whole[0])
    sheet.name_column(_TABLE, "km", first[0])
    sheet.take(*first)
    past: dict[int, dict[str, Entry]] = defaultdict(dict)
    for entries in columns.values():
        if _is_beside(entries[0], first[0]) and (unit := _unit_past_km(entries[0])):
            sheet.take(*entries)
            for each in entries:
                past[each.row.line.number][unit] = each
    pickets = [each["picket"].text for each in past.values() if "picket" in each]
    from_zero = "0" in pickets or any(
        each.has("from_zero") for each in (*table.notes, *table.titles[0])
    )
    if pickets and not from_zero:
        sheet.warn(
            first[0],
            Message(
                "Kilometres and pickets are counted from 1, so km 134, picket 4 is 133.3. If they "
                'count from zero, write "from zero" beneath the table.'
            ),
        )
    in_metres = first[0].has("metres") and not first[0].has("km") and "+" not in first[0].text

    def post(entry: Entry) -> str | Decimal:
        if further := past[entry.row.line.number]:
            sizes = (sheet.number(each) * _PAST_KM[unit] for unit, each in further.items())
            km = sheet.number(entry) + sum(sizes, Decimal(0))
            return km - _FIRST_PICKET_KM if "picket" in further and not from_zero else km
        return sheet.number(entry) / 1000 if in_metres else entry.written

    return {each.row.line.number: post(each) for each in first}


def _is_beside(entry: Entry, km: Entry) -> bool:
    return 0 < entry.column - km.column <= 2 and not entry.has("track_length", "length")


def _unit_past_km(entry: Entry) -> str | None:
    lowest = entry.headers[-1] if entry.headers else None
    if lowest is None or lowest.unknown or lowest.has("km"):
        return None
    if lowest.terms == ("km_post", "picket"):
        return "picket"
    return "metres" if lowest.terms == ("metres",) or lowest.text == "+" else None


def _from_distances(
    sheet: Sheet, table: Table, columns: dict[int, list[Entry]], stations: dict[int, str]
) -> dict[int, str | Decimal] | None:
    entries = next(
        (
            each
            for each in columns.values()
            if each[0].has("distance", "length", "between", "stretch")
            and not each[0].has("track_length")
        ),
        None,
    )
    if entries is None:
        return None
    sheet.name_column(_TABLE, "km", entries[0])
    sheet.take(*entries)
    size = Decimal("0.001") if entries[0].has("metres") and not entries[0].has("km") else 1
    given = {each.row.line.number: sheet.number(each) * size for each in entries}
    numbers, values = list(stations), list(given.values())
    on_stations = given.keys() <= stations.keys()
    if (
        on_stations
        and not entries[0].has("between", "stretch", "length")
        and _are_posts(sheet, entries[0], values)
    ):
        return {
            number: given.get(number, Decimal(0))
            for number in numbers
            if number in given or number == numbers[0]
        }
    if on_stations and not given.get(numbers[0]):
        steps = [given.get(number) for number in numbers[1:]]
    elif on_stations and not given.get(numbers[-1]):
        steps = [given.get(number) for number in numbers[:-1]]
    else:
        steps = [
            next((km for at, km in given.items() if start < at < end), None)
            for start, end in pairwise(numbers)
        ]
    if None in steps:
        raise sheet.unclear(
            entries[0],
            Message(
                "There is not one distance between each two stations, so their km are not known."
            ),
        )
    sheet.note(
        Message("The distances are between neighbouring stations, and are added up from km 0.")
    )
    return dict(
        zip(
            numbers,
            accumulate((each or Decimal(0) for each in steps), initial=Decimal(0)),
            strict=True,
        )
    )


def _are_posts(sheet: Sheet, entry: Entry, values: Sequence[Decimal]) -> bool:
    """Posts run one way. Distances that happen to grow would give tiny stretches as posts."""
    steps = [after - before for before, after in pairwise(values)]
    if not (all(step > 0 for step in steps) or all(step < 0 for step in steps)):
        return False
    lengths = [each for each in values if each]
    if len(lengths) < 3 or max(lengths) > 2 * min(lengths) or min(lengths) > 40:
        return True
    if min(lengths) > 3 * median(abs(b - a) for a, b in pairwise(lengths)):
        sheet.warn(
            entry,
            Message(
                "These figures are taken as distances from the station before. If they are km "
                'posts, head the column "km".'
            ),
        )
        return False
    return True


def _code(written: Sequence[str], table: Table) -> str | None:
    return next((written[at] for at, role in table.roles.items() if role == "code"), None)


def _kind(label: str | None) -> str | None:
    """A station's class, such as "участковая", is a station all the same."""
    return station_name(f"{label} A").kind if label else None


def _tracks(sheet: Sheet, entries: Sequence[Entry]) -> Decimal | None:
    """The total, or else the main tracks and the receiving and departure tracks together."""
    counts = [
        each
        for each in entries
        if each.has("tracks", "main_tracks", "loop_tracks")
        and not each.has("track_length", "length")
    ]
    total = [
        each
        for each in counts
        if each.has("total", "together_with")
        or not each.has("main_tracks", "loop_tracks")
        or _includes_main(each)
    ]
    loops = [each for each in counts if each.has("loop_tracks")]
    chosen = total[:1] or (
        (loops and [each for each in counts if not each.has("of_which")]) or loops
    )
    sheet.take(*chosen)
    for each in chosen:
        sheet.name_column(_TABLE, "tracks", each)
    return sum(map(sheet.number, chosen), Decimal(0)) or None


def _includes_main(count: Entry) -> bool:
    """As in "tracks, including the main one"."""
    return any(
        each.terms[:2] == ("tracks", "of_which") and len(each.terms) > 2
        for each in count.headers[-1:]
    )


def _shortest(length: Entry) -> str:
    """Of a range such as 850–1050."""
    ends = re.fullmatch(r"(\d{3,4})\s*[-–/]\s*(\d{3,4})", length.text)
    return min(ends.groups(), key=int) if ends else length.written
