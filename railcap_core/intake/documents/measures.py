"""Takes upgrade measures, with their costs, from a list of works."""

import re
from decimal import Decimal

from railcap_core.common.messages import Message
from railcap_core.intake.documents.entries import Entry, Table
from railcap_core.intake.documents.places import section_in, split_stretches
from railcap_core.intake.documents.sheet import Sheet
from railcap_core.intake.documents.terms import CURRENCIES, MEASURE_KINDS
from railcap_core.model.tables.planning import STRETCH_KINDS

_TABLE = "measures"


def take(sheet: Sheet, table: Table) -> None:
    for row in table.rows:
        entries = [each for each in table.entries if each.row is row]
        costs = [
            each for each in entries if each.has("cost") and not each.has("of_which", "derived")
        ]
        if not (name := row.label("measure")) or row.is_total or not costs:
            continue
        cost = next((each for each in costs if each.has("total")), costs[0])
        said = (sheet.terms.of(text) for text in (row.label("kind") or "", name))
        kinds = (kind for each in said for kind in MEASURE_KINDS if each.has(kind))
        kind = next(kinds, row.label("kind"))
        if kind is None:
            raise sheet.unclear(
                cost,
                Message(
                    'The kind of the measure "{measure}" is not known. Add a column for it.',
                    measure=name,
                ),
            )
        place = row.label("stretch") or (
            section_in(name, sheet.terms) if kind in STRETCH_KINDS else None
        )
        ends = split_stretches([place]).get(place) if place and kind in STRETCH_KINDS else None
        start, end = ends or (row.label("from"), row.label("to"))
        column = (
            "cost_per_km"
            if cost.has("km")
            else "cost_per_station"
            if cost.has("station")
            else "cost"
        )
        currency = row.label("currency") or next(iter(cost.says(*CURRENCIES)), "").upper()
        lead = next((each for each in entries if each.has("lead_time")), None)
        length = next((each for each in entries if each.has("track_length")), None)
        sheet.name_column(_TABLE, column, cost)
        sheet.add(
            _TABLE,
            row.line.number,
            [cost, *filter(None, (lead, length))],
            section=sheet.section_of(cost),
            measure=name,
            kind=kind,
            from_station=start,
            to_station=end,
            currency=currency or None,
            lead_years=lead and _years(sheet, lead),
            track_length_m=length.written if length else _length_in(name, kind),
            **{column: sheet.number(cost) * sheet.multiple(cost, *CURRENCIES)},
        )


def _length_in(name: str, kind: str) -> str | None:
    """As in "lengthen the loops to 1050 m"."""
    lengths = re.findall(r"(?<!\d)(\d ?\d{3}|\d{3}) ?(?:м|m|метр\w*|metr\w*)\b", name)
    return lengths[-1] if lengths and kind == "longer_tracks" else None


def _years(sheet: Sheet, lead: Entry) -> str | Decimal:
    return round(sheet.number(lead) / 12, 6) if lead.has("months", "month") else lead.written
