"""Takes running times from a table of stretches, or of stations with the times between them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.common.station_names import station_name
from railcap_core.intake.documents.entries import WAYS, Entry, Table
from railcap_core.intake.documents.places import Ends, has_dash
from railcap_core.intake.documents.sheet import Sheet, layers
from railcap_core.intake.documents.stations import runs_up_the_km
from railcap_core.intake.documents.stretches import stretches_of
from railcap_core.intake.documents.terms import CLASSES, QUANTITIES
from railcap_core.intake.documents.train_classes import class_of

_TABLE = "running_times"
_OTHERS = tuple(term for term in QUANTITIES if term != "running_time")


def take(sheet: Sheet, table: Table) -> None:
    timed = [entry for entry in table.entries if _is_running_time(entry) and not entry.row.is_total]
    if not timed:
        return
    stretches = stretches_of(sheet, table, timed)
    in_order = [stretches[entry.row.line.number, entry.column] for entry in timed]
    even_as_listed = _even_as_listed(sheet, table, timed, in_order)
    found: dict[tuple[str, str, str, str | None, str | None], list[Entry]] = defaultdict(list)
    for entry, ends in zip(timed, in_order, strict=True):
        way = entry.direction
        if _gives_each_way(entry, table, in_order):
            as_listed = True
        elif (towards := _towards(entry, in_order)) is not None:
            as_listed = towards
        else:
            as_listed = way in (None, "outward") or (
                way != "back" and (way == "even") == even_as_listed
            )
        start, end = ends if as_listed else ends[::-1]
        section = sheet.section_of(
            entry, in_labels=bool(entry.row.label("stretch", "from", "station"))
        )
        found[
            section, start, end, class_of(sheet, entry, "freight"), entry.row.label("scenario")
        ].append(entry)
    for (section, start, end, train_class, _), entries in found.items():
        entry = _the_one(sheet, entries)
        sheet.name_column(_TABLE, "minutes", entry)
        sheet.add(
            _TABLE,
            entry.row.line.number,
            [entry],
            section=section,
            from_station=start,
            to_station=end,
            minutes=_minutes(sheet, entry),
            train_class=train_class,
            **layers(entry.row),
        )


def _is_running_time(entry: Entry) -> bool:
    if entry.has("derived", "pairs", "plan", "last_year") or any(
        each.has("total") for each in entry.headers
    ):
        return False
    # Beneath "running time" may stand "acceleration", and the lowest header decides.
    lowest = entry.headers[-1:] if entry.has("running_time") else entry.own
    if any(each.has(*_OTHERS) and not each.has("pure") for each in lowest):
        return False
    if not entry.says("running_time"):
        is_placed = entry.row.label("stretch", "station") is not None
        is_time = bool(entry.says("minutes")) or ":" in entry.text
        return is_placed and is_time and entry.direction is not None
    is_named = entry.has("running_time", "minutes", "to", "direction", *WAYS, *CLASSES) or has_dash(
        entry.header
    )
    return is_named or not any(each.unknown for each in entry.headers)


def _minutes(sheet: Sheet, entry: Entry) -> str | Decimal:
    unit = entry.says("minutes", "hours", "seconds")
    if unit not in (["hours"], ["seconds"]) or ":" in entry.text:
        return entry.written
    return sheet.number(entry) * 60 if unit == ["hours"] else sheet.number(entry) / 60


def _the_one(sheet: Sheet, entries: Sequence[Entry]) -> Entry:
    """Of several times for one class, the pure one of its ordinary trains."""
    for preferred in (
        [each for each in entries if each.has("pure")],
        [each for each in entries if not each.has("express")],
    ):
        entries = preferred or entries
    if len({each.text for each in entries}) > 1:
        raise sheet.conflict(entries[1], entries[0])
    return entries[0]


def _gives_each_way(entry: Entry, table: Table, in_order: Sequence[Ends]) -> bool:
    """Whether the table lists each stretch once for each way, in the order of travel."""
    return any(ends[::-1] in in_order for ends in in_order) or (
        entry.direction is not None
        and bool(entry.row.label("from"))
        and not any(each.has(*WAYS) for each in entry.headers)
        and not entry.row.label("direction")
    )


def _order_in(text: str, in_order: Sequence[Ends]) -> bool | None:
    """Whether a text such as "from A to D" or "towards D" names the order of the list."""
    key = name_key(text)
    ends = (in_order[0][0], in_order[-1][1])
    first, last = (_position(station_name(name).key, text) for name in ends)
    if first >= 0 and last >= 0:
        return first < last
    if max(first, last) < 0:
        return None
    leaves = (
        bool({"ot", "iz", "from"} & {name_key(word) for word in text.replace("(", " ").split()})
        or "dan" in key[max(first, last) + 1 :]
    )
    return leaves == (first >= 0)


def _position(name: str, text: str) -> int:
    """Where a station's key stands in a text's, or -1."""
    if len(name) > 2:
        # A name's last letter may change with its case: "на Бухару".
        return name_key(text).find(name.rstrip("a"))
    # A letter or two are found in any text, so they count only as a word in capitals.
    words = re.finditer(r"\w+", text)
    found = next((w for w in words if name_key(w[0]) == name and not w[0].islower()), None)
    return len(name_key(text[: found.start()])) if found else -1


def _towards(entry: Entry, in_order: Sequence[Ends]) -> bool | None:
    """Where a header or a label names the way by the line's ends."""
    headers = [each.text for each in entry.headers if each.has(*WAYS, "direction", "from", "to")]
    if not entry.direction:
        headers += [each.text for each in entry.headers[-1:]]
    texts = [*headers, entry.row.label("direction") or ""]
    orders = (_order_in(text, in_order) for text in texts)
    return next((each for each in orders if each is not None), None)


def _stated_even_order(sheet: Sheet, table: Table, in_order: Sequence[Ends]) -> bool | None:
    """From a title or a note such as "even trains run towards D"."""
    for said in (*table.titles[0], *table.titles[1], *table.notes):
        for clause in map(sheet.terms.of, re.split(r"[;,]", said.text)):
            ways = [term for term in clause.terms if term in ("even", "odd")]
            is_about_a_way = len(ways) == 1 and not clause.has("running_time", "section")
            if is_about_a_way and (order := _order_in(clause.text, in_order)) is not None:
                return order == (ways[0] == "even")
    return None


def _even_as_listed(
    sheet: Sheet, table: Table, timed: Sequence[Entry], in_order: Sequence[Ends]
) -> bool:
    if not any(entry.direction in ("even", "odd") for entry in timed):
        return True
    stated = _stated_even_order(sheet, table, in_order)
    as_listed = runs_up_the_km(table) if stated is None else stated
    start, end = (in_order[0][0], in_order[-1][1])[:: 1 if as_listed else -1]
    sheet.note(
        Message("Even trains are taken to run from {start} towards {end}.", start=start, end=end)
    )
    return as_listed
