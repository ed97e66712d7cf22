"""Finds the header among a sheet's first rows, and what each column holds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from railcap_core.intake import dates
from railcap_core.intake.cells import choice_keys
from railcap_core.intake.grid import Record, clean
from railcap_core.intake.headers import Match, Vocabulary
from railcap_core.intake.units import tonnage_units, unit_of, words_of
from railcap_core.model.tables.spec import Column

TOTAL = re.compile(
    r"(итого|итог|общий итог|всего|в целом|сумма|(grand |sub)?totals?|sum"
    r"|jami|жами|hammasi|ҳаммаси)\b",
    re.IGNORECASE,
)
_MOST_HEADER_ROWS = 3


@dataclass(frozen=True)
class Field:
    """A column of the sheet. ``across`` holds the cells that its header gives to each of its
    values, such as the month where months run across the columns."""

    index: int
    header: str
    column: Column
    size: Decimal | None = None
    across: dict[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    vocabulary: Vocabulary
    header: list[Record]
    titles: list[str]
    fields: list[Field]
    unknown: dict[int, str]

    @property
    def width(self) -> int:
        return max(len(cells) for _, cells in self.header)

    @property
    def names(self) -> set[str]:
        return {name for each in self.fields for name in (each.column.name, *each.across)}

    @property
    def missing(self) -> list[str]:
        """Required columns that are not there. Rows that can inherit need only their key."""
        table, names = self.vocabulary.table, self.names
        inherits = table.layered and names & {"scenario", "valid_from"}
        return [
            each.name
            for each in table.columns
            if each.required and each.name not in names and (each.name in table.key or not inherits)
        ]


def find_layout(head: Sequence[Record], vocabulary: Vocabulary) -> Layout | None:
    """The header that explains the most columns; of equals, the first and then the shortest."""
    rows = [(number, [clean(cell) for cell in cells]) for number, cells in head]
    rows = [row for row in rows if any(row[1])]
    best: Layout | None = None
    for layout in _candidates(rows, vocabulary):
        if best is None or _merit(layout) > _merit(best):
            best = layout
    return best


def _merit(layout: Layout) -> tuple[bool, int, int]:
    said = sum((each.size is not None) + len(each.across) for each in layout.fields)
    return not layout.missing, len(layout.fields), said


def _candidates(rows: list[Record], vocabulary: Vocabulary) -> Iterator[Layout]:
    for first, (_, cells) in enumerate(rows):
        if not any(cell[:1].isalpha() and vocabulary.match(cell) for cell in cells):
            continue
        # The row above may hold years or groups, and those below the rest of merged headers.
        for start in (first, first - 1) if first else (first,):
            if start < first and not _spans_columns(rows[start][1]):
                continue
            for end in range(first + 1, min(start + _MOST_HEADER_ROWS, len(rows)) + 1):
                if end > first + 1 and not _continues_header(rows[end - 1][1], cells, vocabulary):
                    break
                titles = [" ".join(filter(None, cells)) for _, cells in rows[:start]]
                yield header_layout(rows[start:end], titles, vocabulary)


def _spans_columns(cells: list[str]) -> bool:
    """Whether a row heads some columns, unlike a title, which stands alone on the left."""
    return any(cells[1:]) and not (len(list(filter(None, cells))) == 1 and len("".join(cells)) > 60)


def _continues_header(cells: list[str], top: list[str], vocabulary: Vocabulary) -> bool:
    """A lower header row leaves the first header blank, repeats it, or is made of headers."""
    first = next(index for index, cell in enumerate(top) if cell)
    below = cells[first] if first < len(cells) else ""
    if below and below != top[first] and not vocabulary.match(below):
        return False
    return not any(
        re.fullmatch(r"[-\d.,\s]+", cell) and not (dates.year_number(cell) or _month_of([cell]))
        for cell in cells
    )


def header_layout(header: list[Record], titles: list[str], vocabulary: Vocabulary) -> Layout:
    width = max(len(cells) for _, cells in header)
    written = [[*cells, *[""] * (width - len(cells))] for _, cells in header]
    spread = [*map(spread_right, written[:-1]), written[-1]]
    fields, unknown = [], {}
    for index in range(width):
        own = list(dict.fromkeys(row[index] for row in written if row[index]))
        # An upper cell reaches only over columns that have a lower header of their own.
        stack = own if written[0][index] or not own else [row[index] for row in spread]
        stack = list(dict.fromkeys(filter(None, stack)))
        label = " ".join(stack)
        if across := _across(stack, vocabulary):
            tonnage = vocabulary.columns["net_t"]
            sizes = [unit.size_in(tonnage) for unit in tonnage_units(label)]
            sizes += [found.size for text in stack if (found := vocabulary.match(text))]
            fields.append(Field(index, label, tonnage, next(iter(sizes), None), across))
        elif found := _match(stack, vocabulary):
            fields.append(
                Field(index, label, found.column, found.size, _direction(stack, found, vocabulary))
            )
        elif label:
            unknown[index] = label
    return Layout(vocabulary, header, titles, fields, unknown)


def spread_right(cells: list[str]) -> list[str]:
    spread = list(cells)
    for index in range(1, len(spread)):
        spread[index] = spread[index] or spread[index - 1]
    return spread


def _match(stack: list[str], vocabulary: Vocabulary) -> Match | None:
    whole = (" ".join(stack), " ".join(reversed(stack)), " ".join(stack[1:]))
    found = next(filter(None, map(vocabulary.match, whole)), None)
    if (
        found is None
        and len(stack) > 1
        and _named_value(stack[-1:], vocabulary.columns.get("direction"))
    ):
        return _match(stack[:-1], vocabulary)
    if found and found.size is None and found.column.name == "net_t":
        units = tonnage_units(" ".join(stack))
        return Match(found.column, units.pop().size_in(found.column)) if units else found
    return found


def _named_value(stack: list[str], column: Column | None) -> str | None:
    keys = choice_keys(column) if column else {}
    return next((keys[key] for text in stack if (key := "".join(words_of(text))) in keys), None)


def _direction(stack: list[str], found: Match, vocabulary: Vocabulary) -> dict[str, object]:
    """A tonnage headed "even" or "odd" beneath its name."""
    direction = _named_value(stack, vocabulary.columns.get("direction"))
    return {"direction": direction} if direction and found.column.name == "net_t" else {}


def _across(stack: list[str], vocabulary: Vocabulary) -> dict[str, object]:
    """What a header such as "январь" under "2025" says of the tonnage beneath it."""
    if "net_t" not in vocabulary.columns:
        return {}
    texts = [_without_unit(text) for text in stack]
    year = next(filter(None, map(dates.year_number, texts)), None)
    across: dict[str, object] = {}
    if "month" not in vocabulary.columns:
        across = {"year": year} if year and not any(map(TOTAL.match, stack)) else {}
    elif month := _month_of(texts):
        above = {year for text in stack for year in years_in(text)}
        year = month[0] or (above.pop() if len(above) == 1 else None)
        across = {"month": date(year, month[1], 1) if year else month[1]}
    elif year and len(stack) == 1:
        across = {"year": year}  # with the months down the rows, or else the year's total
    direction = _named_value(stack, vocabulary.columns.get("direction"))
    return across | {"direction": direction} if across and direction else across


def _without_unit(text: str) -> str:
    name, _, rest = text.replace("(", ",").partition(",")
    return name.strip() if unit_of(words_of(rest)) else text


def _month_of(texts: list[str]) -> tuple[int | None, int] | None:
    """The year, if given, and the month."""
    for text in reversed(texts):
        moments = {(day.year, day.month) for day in dates.read_moment(text).values()}
        if len(moments) == 1 and not text.isdigit():
            return moments.pop()
        if not text.isdigit() and (month := dates.read_month(text)):
            return month.year, month.month
        if (len(texts) > 1 or not text.isdigit()) and (number := dates.month_number(text)):
            return None, number
    return None


def years_in(text: str) -> set[int]:
    return {int(year) for year in re.findall(r"(?<![\d.])(?:19|20)\d\d(?!\d)", text)}
