"""Takes the norms of sections, whether they run across a table or down a section's passport."""

import re
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from railcap_core.common.messages import Message
from railcap_core.intake.documents.entries import Entry, Table
from railcap_core.intake.documents.roles import OTHER
from railcap_core.intake.documents.sheet import Sheet, layers
from railcap_core.intake.documents.terms import CLASSES

_TABLE = "sections"
# Each term's column. Of two terms that stand together, the first here decides.
_COLUMNS = {
    "net_gross": "net_gross_ratio",
    "window": "window_min",
    "non_simultaneous": "non_simultaneous_min",
    "crossing": "crossing_min",
    "headway": "headway_min",
    "following": "following_min",
    "reliability": "reliability",
    "unevenness": "unevenness",
    "fill_limit": "fill_limit",
    "weight_norm": "weight",
    "signalling": "signalling",
    "traction": "traction",
    "acceleration": "acceleration_min",
    "deceleration": "deceleration_min",
    "main_tracks": "tracks",
    "tracks": "tracks",
}
_CHOICES = {
    "traction": {
        "electric": r"[эе]лектр|\bэл\b|\bэт\b|elektr|electri|\bк[вv]\b|\bkv\b",
        "diesel": r"тепл|автоном|дизел|teplovoz|dizel|diesel",
    },
    "signalling": {
        "semi_automatic": r"полуавто|\bр?паб\b|yarim|ярим|semi|\bpab\b",
        "automatic": r"авто|\bаб\b|avto|auto|\bab\b",
    },
}


def take(sheet: Sheet, table: Table) -> None:
    if table.has_labels("station", "stretch", "from", "measure"):
        return
    named = {each.column: each.text for each in table.entries if _names_the_section(each)}
    norms = [(entry, column) for entry in table.entries if (column := _column(entry))]
    if len({column for _, column in norms}) < 2:
        return
    sheet.take(*filter(_names_the_section, table.entries))
    found: dict[tuple[str, str | None], dict[str, Entry]] = defaultdict(dict)
    for entry, column in norms:
        cells = found[
            named.get(entry.column) or sheet.section_of(entry), entry.row.label("scenario")
        ]
        way = entry.direction or "both"
        ways = {"even": ["even"], "odd": ["odd"], "both": ["even", "odd"]}.get(way)
        if column == "weight" and ways is None:
            raise sheet.unclear(
                entry, Message("Say whether this weight is that of even or of odd trains.")
            )
        for name in [f"weight_{each}_t" for each in ways or ()] if column == "weight" else [column]:
            if (other := cells.setdefault(name, entry)).text != entry.text:
                raise sheet.conflict(entry, other)
    for (section, _), cells in found.items():
        entries = list(cells.values())
        for name, entry in cells.items():
            sheet.name_column(_TABLE, name, entry)
        values = {name: _value(sheet, name, entry) for name, entry in cells.items()}
        sheet.add(
            _TABLE,
            entries[0].row.line.number,
            entries,
            section=section,
            **values,
            **layers(entries[0].row),
        )


def _names_the_section(entry: Entry) -> bool:
    said = [each.said for each in entry.row.labels if each.role in ("indicator", OTHER)]
    return any(
        each.has("section") and set(each.terms) <= {"section", "indicator"} and not each.unknown
        for each in said
    )


def _column(entry: Entry) -> str | None:
    if entry.has(
        "length",
        "track_length",
        "loop_tracks",
        "gradient",
        "station",
        "locomotives",
        "plan",
        "forecast",
    ) and not entry.has("non_simultaneous", "crossing", "following", "window", "traction"):
        return None
    terms = {term for each in entry.own for term in each.terms}
    if not terms & _COLUMNS.keys() and entry.has("even", "odd") and entry.row.bands:
        terms = set(entry.row.bands[0].terms)
    column = next((column for term, column in _COLUMNS.items() if term in terms), None)
    other_trains = terms & CLASSES.keys() - {"freight", "goods"} or any(
        word.startswith(("krit", "parallel", "porojn", "crit"))
        for each in entry.own
        for word in each.unknown
    )
    return None if column == "weight" and (other_trains or "net" in terms) else column


def _value(sheet: Sheet, column: str, entry: Entry) -> str | Decimal:
    if choices := _CHOICES.get(column):
        return next(
            (
                name
                for name, pattern in choices.items()
                if re.search(pattern, entry.text, re.IGNORECASE)
            ),
            entry.written,
        )
    if column == "tracks":
        return re.sub(r"\s*\(.*", "", entry.written)
    if (
        column.endswith("_min")
        and entry.has("hours")
        and ":" not in entry.text
        and not entry.has("minutes")
    ):
        return sheet.number(entry) * 60
    if entry.has("derived") and not column.endswith(("_min", "_t")):
        return sheet.number(replace(entry, text=entry.text.rstrip("% "))) / 100
    return sheet.number(entry) * 1000 if entry.has("thousand") else entry.written
