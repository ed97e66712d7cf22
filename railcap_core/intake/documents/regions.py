"""Finds the tables on a sheet, and tells their titles, headers and bodies apart."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from railcap_core.intake.documents.periods import (
    dated_month,
    days_in_text,
    months_in,
    numbered_month,
    years_in,
)
from railcap_core.intake.documents.terms import MULTIPLES, Terms
from railcap_core.intake.grid import Record, clean

# What a section's passport lists, one to a row.
PARAMETERS = (
    "traction", "signalling", "weight_norm", "main_tracks", "tracks", "window", "length",
    "reliability", "headway", "crossing",
)  # fmt: skip
_UNITS = {"tonnes", "minutes", "pairs", "per_day", "year", "unit", "km", "net", "gross", *MULTIPLES}
# Alone, "ч" could be hours. Beside "н" it is the even direction.
_INITIALS = ({"ч": "чётное", "н": "нечётное"}, {"j": "juft", "t": "toq"}, {"ж": "жуфт", "т": "тоқ"})
_BLANK = re.compile(r"[-–—−_.…×*\s]*|н/?д|n/?a", re.IGNORECASE)
_FIGURE = re.compile(
    r"(?i:(?:км|km|пк)\.? ?)?[-+−(]?\d[\d\s.,:+/'’′\"″()*%‰-]*(?:[^\W\d]{1,6}\.?[\d\s.,+]*){0,3}"
)


@dataclass(frozen=True)
class SheetLine:
    """A row of the sheet. ``written`` keeps the cells' indents and marks."""

    number: int
    cells: list[str]
    written: list[str]

    @property
    def texts(self) -> list[str]:
        """Without blanks, and with a merged cell once."""
        return list(dict.fromkeys(filter(None, self.cells)))


@dataclass
class Region:
    titles: list[SheetLine] = field(default_factory=list)
    header: list[SheetLine] = field(default_factory=list)
    body: list[SheetLine] = field(default_factory=list)
    notes: list[SheetLine] = field(default_factory=list)

    def headers_of(self, column: int) -> list[str]:
        """From the top. A header that stands once over several columns holds for them all."""
        stack = []
        for depth, line in enumerate(self.header):
            at = column
            if any(lower.cells[column] for lower in self.header[depth + 1 :]):
                while (
                    at
                    and not line.cells[at]
                    and any(lower.cells[at - 1] for lower in self.header[depth + 1 :])
                ):
                    at -= 1
            stack.append(line.cells[at])
        return list(dict.fromkeys(filter(None, stack)))


def is_figure(text: str) -> bool:
    """
    >>> [is_figure(each) for each in ("1 234,5", "134 км пк 4", "16'30\\"", "2025 год", "Актепа-2")]
    [True, True, True, True, False]
    """
    return bool(_FIGURE.fullmatch(text)) and len(text) < 25


def find_regions(records: Sequence[Record], terms: Terms) -> list[Region]:
    width = max((len(cells) for _, cells in records), default=0)
    regions = [Region()]
    waiting: list[SheetLine] = []
    lone = {clean(cell).lower().rstrip(".") for _, cells in records for cell in cells}
    marks = next((each for each in _INITIALS if each.keys() <= lone), {})
    if lone.isdisjoint({"ix", "xi"}):  # a cross marks a blank, unless it is October
        marks = marks | {"x": "", "х": ""}
    for number, written in records:
        written = [*written, *[""] * (width - len(written))]
        cells = ["" if _BLANK.fullmatch(text := clean(each)) else text for each in written]
        line = SheetLine(
            number, [marks.get(each.lower().rstrip("."), each) for each in cells], written
        )
        if not line.texts or _numbers_columns(line, waiting):
            continue
        has_body = bool(regions[-1].body) and not any(_is_header(each, terms) for each in waiting)
        if not _holds_values(line, terms, has_body):
            waiting.append(line)
            continue
        if has_body:
            regions[-1].body += waiting
        else:
            regions.append(_opened(waiting, regions[-1], terms))
        regions[-1].body.append(line)
        waiting = []
    _close(regions[-1], waiting, terms)
    return [region for region in regions if region.body]


def _numbers_columns(line: SheetLine, above: Sequence[SheetLine]) -> bool:
    """The row "1, 2, 3 ..." beneath a header. Twelve numbers beside a label are months."""
    texts = [text for text in line.cells if text]
    lettered = len(texts[0]) == 1 and texts[0].isalpha()
    numbers = [text for text in texts if text.isdecimal()] if lettered else texts
    counts = numbers == [str(count) for count in range(1, len(numbers) + 1)]
    return counts and len(numbers) > 1 and bool(above) and bool(line.cells[0] or len(numbers) != 12)


def _holds_values(line: SheetLine, terms: Terms, has_body: bool) -> bool:
    texts = line.texts
    if len(texts) < 2 and not (has_body and is_figure(texts[0]) and not years_in(texts[0])):
        return False
    # The row's own number says nothing.
    first, *rest = map(terms.of, texts[len(texts) > 1 and texts[0].rstrip(".").isdecimal() :])
    if sum(bool(months_in(each)) and not each.unknown for each in rest) > 2:
        return False
    if first.has("signature") or (
        first.text.endswith(":") and not first.has("of_which", "total", *PARAMETERS)
    ):
        return False
    figures = [text for text in line.cells if is_figure(text)]
    if [numbered_month(text) for text in figures] == list(range(1, 13)):
        return False
    for text in figures:
        said = terms.of(text)
        is_period = (
            years_in(text)
            or dated_month(said)
            or days_in_text(text)
            or said.has("quarter", "months", "variant")
        )
        if not is_period or (has_body and text.isdecimal() and not _is_header(line, terms)):
            return True
    is_parameter = first.has(*PARAMETERS) and 1 <= len(rest) <= 3
    return is_parameter and not any(
        each.has(*PARAMETERS, "station", "section") and not each.unknown for each in rest
    )


def _is_header(line: SheetLine, terms: Terms) -> bool:
    said = [terms.of(text) for text in line.texts]
    known = sum(
        bool(each.terms or years_in(each.text) or dated_month(each)) and len(each.text) < 90
        for each in said
    )
    opens = bool(said[0].terms) and not said[0].has("signature", "of_which", "remark")
    is_row = said[0].has(*PARAMETERS, "low", "base", "high") or not opens
    return len(said) > 1 and known > max(1, len(said) / 2) and not (is_row and len(said) < 4)


def _opened(above: list[SheetLine], before: Region, terms: Terms) -> Region:
    """The region whose first values follow these rows."""
    wide = [at for at, line in enumerate(above) if _could_head(line, terms)]
    last = wide[-1] if wide else -1
    while last > 0 and last - 1 in wide and not _continues(above[last], above[last - 1], terms):
        last -= 1
    first = last
    while (
        first > 0
        and above[first].number - above[first - 1].number == 1
        and (first - 1 in wide or _spans_some(above[first - 1], above[first]))
    ):
        first -= 1
    if not wide:
        return Region(above)
    titles = above[:first]
    if before.body:
        titles = _close(before, titles, terms)
    return Region(titles, above[first : last + 1], above[last + 1 :])


def _could_head(line: SheetLine, terms: Terms) -> bool:
    """Unlike a title with its unit at the far right, or a field such as "Section: A – B"."""
    first, *rest = map(terms.of, line.texts)
    if ":" in first.text and ("(" not in first.text or first.text.endswith(":")):
        return False
    is_unit = len(rest) == 1 and not rest[0].unknown and set(rest[0].terms) <= _UNITS
    if not rest or (is_unit and (len(first.text.split()) > 3 or years_in(first.text))):
        return False
    return not any(each.has("signature") for each in (first, *rest))


def _spans_some(line: SheetLine, below: SheetLine) -> bool:
    """A lone header that is merged over some of the columns, unlike a title or a unit."""
    filled = [at for at, text in enumerate(line.cells) if text]
    return len(filled) > 1 and filled[0] > next(at for at, text in enumerate(below.cells) if text)


def _continues(line: SheetLine, above: SheetLine, terms: Terms) -> bool:
    """A lower header row leaves the first header blank, repeats it, or is made of known words."""
    at = next(at for at, text in enumerate(above.cells) if text)
    if line.number - above.number > 1:
        return True
    return (
        line.cells[at] in ("", above.cells[at])
        or _is_header(line, terms)
        or len(above.texts) < len(line.texts)
    )


def _close(region: Region, below: list[SheetLine], terms: Terms) -> list[SheetLine]:
    """Takes the last labels and the notes from the rows beneath a body, and gives the rest."""
    rest = list(below)
    while rest and region.body and rest[0].number == region.body[-1].number + 1:
        said = terms.of(" ".join(rest[0].texts))
        if (
            said.has("signature", "remark", "carried", "running_time", "section")
            or len(said.text.split()) > 5
            or said.text[0] == "*"
        ):
            break
        region.body.append(rest.pop(0))
    region.notes = rest
    return rest
