"""Takes a forecast's tonnes, by variant and year, from a table's entries."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from pathlib import PurePosixPath

from railcap_core.common.messages import Message
from railcap_core.intake.documents import tonnage
from railcap_core.intake.documents.entries import Entry, Table
from railcap_core.intake.documents.periods import dated_month, days_in_text, months_in, years_in
from railcap_core.intake.documents.sheet import Sheet
from railcap_core.intake.documents.tonnage import Tonnes

_TABLE = "forecasts"
_VARIANTS = ("low", "base", "high")


def take(sheet: Sheet, table: Table) -> None:
    if table.has_labels("month") or any(
        months_in(each) for entry in table.entries for each in entry.headers
    ):
        return
    yearly = [
        (entry, year)
        for entry in table.entries
        if (year := _year_of(entry)) and _is_forecast(entry, table) and tonnage.kind_of(entry)
    ]
    net = [(entry, year) for entry, year in yearly if tonnage.kind_of(entry) == "net"]
    if yearly and not net:
        raise tonnage.wrong_kind(sheet, yearly[0][0])
    groups: dict[tuple[str, date, str, int, str], dict[bool, list[Tonnes]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for entry, year in net:
        issued_on = _issue_of(sheet, table, entry)
        label = entry.row.label("section")
        if (
            entry.has("actual")
            or year < issued_on.year
            or (year == issued_on.year and entry.has("expected"))
        ):
            sheet.note(
                Message(
                    "Years that are marked as actual, or that lie before the issue, are left out."
                )
            )
        elif not (label and sheet.terms.of(label).has("total")):
            variant, tonnes = _variant_of(entry), tonnage.tonnes_of(sheet, table, entry)
            if entry.says("per_day"):
                raise sheet.unclear(
                    entry, Message("A forecast needs the tonnes of a year, and not of a day.")
                )
            # What names the variant, or the one flow that is added, is no part of the freight.
            if tonnes.part in (variant, entry.row.label("variant", "scenario")):
                tonnes = replace(tonnes, part=None)
            name = entry.row.label("forecast") or _name_of(sheet)
            groups[name, issued_on, sheet.section_of(entry), year, variant][
                bool(entry.says("increment"))
            ].append(tonnes)
    for (name, issued_on, section, year, variant), by_basis in groups.items():
        additional = False not in by_basis
        if additional:
            sheet.note(
                Message("The tonnes are an increase, so they come on top of today's traffic.")
            )
        by_direction: dict[str | None, list[Tonnes]] = defaultdict(list)
        for tonnes in tonnage.without_overlap(sheet, by_basis[additional]):
            by_direction[tonnes.direction].append(tonnes)
        for direction, parts in by_direction.items():
            entries = [each.entry for each in parts]
            sheet.name_column(_TABLE, "net_t", entries[0])
            sheet.add(
                _TABLE,
                entries[0].row.line.number,
                entries,
                forecast=name,
                issued_on=issued_on,
                section=section,
                year=year,
                net_t=sum((each.net_t for each in parts[1:]), parts[0].net_t),
                variant=variant,
                basis="additional" if additional else "total",
                direction=direction,
            )


def _year_of(entry: Entry) -> int | None:
    own = [each for each in entry.own if each.text != entry.row.label("date")]
    if entry.has("quarter") or any(months_in(each) or dated_month(each) for each in own):
        return None
    # "2030" beneath "increase on 2025": the text that is hardly more than a year is the year.
    dated = sorted((each for each in own if years_in(each.text)), key=lambda each: len(each.text))
    years = years_in(dated[0].text) if dated else []
    return years[0] if len(years) == 1 and not dated[0].has("increment") else None


def _is_forecast(entry: Entry, table: Table) -> bool:
    named = table.has_labels("forecast")
    return named or bool(
        entry.says("forecast", "plan", "increment", *_VARIANTS)
        or (entry.says("expected") and not entry.has("expected"))
    )


def _variant_of(entry: Entry) -> str:
    if entry.has(*_VARIANTS) or not entry.row.label("variant", "scenario"):
        found = entry.says(*_VARIANTS)
        numbered = [
            each.text
            for level in entry.levels[: 1 + len(entry.row.bands)]
            for each in level
            if each.has("variant", "scenario")
        ]
        return found[0] if len(found) == 1 else numbered[-1] if numbered else "base"
    return str(entry.row.label("variant", "scenario"))


def _name_of(sheet: Sheet) -> str:
    """The file's name without its dates, so that a later issue is one of the same forecast."""
    words = PurePosixPath(sheet.file).stem.replace("_", " ").split()
    return (
        " ".join(word for word in words if not any(each.isdigit() for each in word)) or "forecast"
    )


def _issue_of(sheet: Sheet, table: Table, entry: Entry) -> date:
    if days := days_in_text(entry.row.label("date") or ""):
        return days[0]
    for level in (*entry.titles[:2], table.notes, *entry.titles[2:-1]):
        dated = sorted(
            (each for each in level if days_in_text(each.text)),
            key=lambda each: (not each.has("date"), not each.has("forecast")),
        )
        if dated:
            day = days_in_text(dated[0].text)[0]
            sheet.note(
                Message("The forecast was issued on {day}, by the sheet.", day=day.isoformat())
            )
            return day
    raise sheet.unclear(
        entry,
        Message(
            "The forecast has no date of issue. Write one in its title, such as 01.06.2025, or "
            "give issued_on in a recipe."
        ),
    )
