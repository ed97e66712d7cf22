"""Turns a region of a sheet into entries: merged labels are filled down, and notes are attached."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from railcap_core.intake.documents.entries import WAYS, Entry, Label, Table, TableRow
from railcap_core.intake.documents.periods import months_in, years_in
from railcap_core.intake.documents.places import has_dash
from railcap_core.intake.documents.regions import Region, SheetLine, is_figure
from railcap_core.intake.documents.roles import OTHER, role_of
from railcap_core.intake.documents.terms import CLASSES, MULTIPLES, Said, Terms

_HOLDS_DOWNWARDS = frozenset(
    (
        "section",
        "year",
        "month",
        "direction",
        "variant",
        "scenario",
        "stretch",
        "forecast",
        "date",
        "indicator",
        "train_class",
        OTHER,
    )
)
# What a note beneath a table can say of its figures.
_NOTED = (
    "gross",
    "net",
    "tonne_km",
    "cumulative",
    "per_day",
    "increment",
    "tonnes",
    "pairs",
    "hours",
    "minutes",
    *MULTIPLES,
)
_FOOTNOTED = (*_NOTED, "plan", "expected", "forecast")


def table_of(region: Region, outer: Sequence[Sequence[str]], terms: Terms) -> Table:
    """``outer`` has the texts that hold for the whole sheet, the nearest first."""
    notes = tuple(terms.of(" ".join(line.texts)) for line in region.notes)
    levels = [[" ".join(line.texts) for line in region.titles], *outer]
    general = tuple(each.only(*_NOTED) for each in notes if _is_general(each))
    titles = (*(tuple(map(terms.of, level)) for level in levels), general)
    body = [line for line in region.body if not _band_of(line)]
    headers = [
        tuple(map(terms.of, region.headers_of(at))) for at in range(len(region.body[0].cells))
    ]
    roles = {
        at: role
        for at, above in enumerate(headers)
        if (role := role_of(above, [terms.of(line.cells[at]) for line in body if line.cells[at]]))
    }
    roles |= _chained(body, roles)
    rows = list(_rows(region, roles, terms))
    entries = [
        each
        for row in rows
        for at, text in enumerate(row.line.cells)
        if text and at not in roles and not _repeats_label(row.line, at, roles)
        for each in _by_direction(
            _footnoted(Entry(text, row.line.written[at], row, at, headers[at], titles), notes),
            notes,
        )
    ]
    return Table(rows, entries, titles, notes, roles)


def _chained(body: Sequence[SheetLine], roles: dict[int, str]) -> dict[int, str]:
    """Two columns hold the ends of stretches if each row starts where the one above ends."""
    for first, second in pairwise(roles):
        links = sum(
            bool(above.cells[second]) and above.cells[second] == below.cells[first]
            for above, below in pairwise(body)
        )
        if links * 2 >= len(body) > 1:
            return {first: "from", second: "to"}
    return {}


def _is_general(note: Said) -> bool:
    """A note with figures of its own, a month or a mark is not about the whole table."""
    has_figures = re.search(r"\d", re.sub(r"^\D{0,12}\d[.)]|'?\b1?000\b", "", note.text))
    return not (has_figures or months_in(note) or note.has("signature"))


def _footnoted(entry: Entry, notes: Sequence[Said]) -> Entry:
    """A note holds for the cells that carry its stars, or for the months that it names."""
    texts = [entry.text, *(each.text for each in entry.own)]
    months = {month for each in entry.own for month in months_in(each)}

    def is_for_it(note: Said) -> bool:
        if stars := re.match(r"\*+", note.text):
            return any(stars[0] in re.findall(r"\*+", text) for text in texts)
        return not months.isdisjoint(months_in(note)) and note.has("plan", "expected", "forecast")

    return replace(
        entry, footnotes=tuple(each.only(*_FOOTNOTED) for each in notes if is_for_it(each))
    )


def _band_of(line: SheetLine) -> str | None:
    """One text alone or merged across the row, which may have the row's number before it."""
    texts = line.texts
    if len(texts) == 2 and re.fullmatch(r"\d{1,2}\.?", texts[0]) and texts[1].endswith(":"):
        return texts[1]
    return texts[0] if len(texts) == 1 and (not is_figure(texts[0]) or years_in(texts[0])) else None


def _repeats_label(line: SheetLine, at: int, roles: dict[int, str]) -> bool:
    return not is_figure(line.cells[at]) and any(
        line.cells[label] == line.cells[at] for label in roles
    )


def _labels(line: SheetLine, roles: dict[int, str], terms: Terms) -> dict[int, Label]:
    """A label that is merged over several columns counts once."""
    labels = {}
    for at, role in roles.items():
        is_repeat = (
            at > 0
            and line.cells[at] == line.cells[at - 1]
            and roles.get(at - 1, "number") != "number"
        )
        if line.cells[at] and not is_repeat:
            indent = len(line.written[at]) - len(line.written[at].lstrip(" \xa0-–•"))
            labels[at] = Label(role, terms.of(line.cells[at]), indent)
    return labels


def _rows(region: Region, roles: dict[int, str], terms: Terms) -> Iterator[TableRow]:
    above: dict[int, Label] = {}
    bands: list[Said] = []
    for line in region.body:
        labels = _labels(line, roles, terms)
        labels = {at: _repeating(label, above.get(at)) for at, label in labels.items()}
        if band := _band_of(line):
            said = terms.of(band)
            bands = [said, *(each for each in bands if not _replaces(said, each))]
            yield TableRow(line, tuple(labels.values()), tuple(bands[1:]))
            continue
        # A label holds for the rows beneath it, as long as a column to its right tells them apart.
        first = min(
            (at for at in labels if roles[at] not in ("number", "remark", "unit")), default=-1
        )
        kept = {
            at: replace(label, inherited=True)
            for at, label in above.items()
            if at < first and label.role in _HOLDS_DOWNWARDS
        }
        above = dict(sorted((kept | labels).items()))
        yield TableRow(line, tuple(above.values()), tuple(bands))


def _repeating(label: Label, above: Label | None) -> Label:
    """Ditto marks repeat the label above, and "то же в нечётном" all of it but its direction."""
    if above and re.fullmatch(r"[-–—\s]*[\"«»〃/]{1,2}[-–—\s]*", label.said.text):
        return above
    if not (above and label.said.has("ditto")):
        return label
    differs = next((kind for kind in (WAYS, tuple(CLASSES)) if label.said.has(*kind)), ())
    kept = tuple(term for term in above.said.terms if term not in differs)
    return replace(label, said=replace(label.said, terms=(*kept, *label.said.terms)))


def _replaces(new: Said, earlier: Said) -> bool:
    return _kind_of_band(earlier) in (_kind_of_band(new), "of_which")


def _kind_of_band(said: Said) -> str:
    if said.has("of_which") and not said.unknown:
        return "of_which"
    if said.has(*WAYS, "both") and not said.has("section"):
        return "direction"
    if said.has("section") or has_dash(said.text):
        return "section"
    return "year" if years_in(said.text) and not said.has("low", "base", "high") else OTHER


def _by_direction(entry: Entry, notes: tuple[Said, ...]) -> Iterator[Entry]:
    """A cell such as "17/16" under "odd/even", or above such a note, is two entries."""
    parts = [part.strip() for part in entry.text.split("/")]
    for level in (*entry.levels, notes) if len(parts) == 2 and all(map(is_figure, parts)) else ():
        ways = [term for each in level for term in each.terms if term in WAYS]
        if len(ways) == len(set(ways)) == 2:
            for way, part in zip(ways, parts, strict=True):
                yield replace(entry, text=part, written=part, way=way)
            return
    yield entry
