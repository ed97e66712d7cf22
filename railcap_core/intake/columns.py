"""Reads a column of cells, and settles what a single cell leaves open: 1,234 or 03/04/2025."""

from dataclasses import dataclass, field
from datetime import date, datetime

import polars as pl

from railcap_core.common.messages import Message
from railcap_core.intake import limits
from railcap_core.intake.cells import CERTAIN, CellReader, Readings
from railcap_core.intake.dates import DATE_ORDERS
from railcap_core.intake.grid import EXACT, clean
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.numbers import DECIMAL_MARKS
from railcap_core.intake.quantities import HOURS_FIRST, MINUTES_FIRST
from railcap_core.intake.remedies import ambiguous_mark, or_setting
from railcap_core.model.tables.spec import Kind

# From here on, plain cells are read by Polars, and only the others one distinct text at a time.
MANY_ROWS = 2000

_RIVALS = {
    one: other
    for pair in (DECIMAL_MARKS, DATE_ORDERS, (HOURS_FIRST, MINUTES_FIRST))
    for one, other in (pair, pair[::-1])
}
_TYPES: dict[Kind, pl.DataType] = {
    Kind.INTEGER: pl.Int64(),
    Kind.NUMBER: pl.Float64(),
    Kind.CLOCK: pl.Float64(),
    Kind.BOOLEAN: pl.Boolean(),
    Kind.DATE: pl.Date(),
    Kind.MONTH: pl.Date(),
    Kind.TIMESTAMP: pl.Datetime("us"),
}
_PLAIN_NUMBER = rf"^-?[0-9]{{1,15}}([.,]([0-9]{{1,2}}|[0-9]{{4,15}})|(\.[0-9]+)?{EXACT})?$"
_MOST_PLAIN_DIGITS = limits.MOST_CELL_CHARACTERS // 50
_PLAIN_TIMES = [
    f"{day}{gap}{time}"
    for day, gap in (("%Y-%m-%d", " "), ("%Y-%m-%d", "T"), ("%d.%m.%Y", " "))
    for time in ("%H:%M:%S", "%H:%M")
]


@dataclass
class Conventions:
    """What a sheet's cells have proved so far, and what to fall back on."""

    settings: set[str]
    comma_separated: bool
    proved: set[str] = field(default_factory=set)


class ColumnReader:
    """Call ``survey`` on every column of a chunk, and then ``values`` on each."""

    def __init__(self, cells: CellReader, sheet: Conventions) -> None:
        self._cells, self._sheet, self._column = cells, sheet, cells.column
        self._type = _TYPES.get(self._column.kind, pl.String())
        self._proved: set[str] = set()
        self._relied_on: dict[str, str] = {}  # convention: a cell that it settled
        self._readings: dict[str, Readings] = {}
        self._plain: pl.Series | None = None
        self.faults: dict[str, Message] = {}

    def survey(self, texts: pl.Series) -> None:
        self._plain = self._read_plain(texts) if len(texts) > MANY_ROWS else None
        others = texts if self._plain is None else texts.filter(self._plain.is_null())
        known, self._readings, self.faults = self._readings, {}, {}
        for text in others.unique().drop_nulls():
            try:
                self._readings[text] = readings = known.get(text) or self._cells.read(text)
            except UnreadableError as error:
                self.faults[text] = error.message
                continue
            if len(readings) == 1 and CERTAIN not in readings:
                self._proved |= readings.keys()
        self._sheet.proved |= self._proved

    def values(self, texts: pl.Series) -> pl.Series:
        """Cells that cannot be read are null here, and listed in ``faults``."""
        open_ones = {
            text: each for text, each in self._readings.items() if len({*each.values()}) > 1
        }
        convention = self._convention(list(open_ones.values())) if open_ones else None
        values: dict[str, object] = {}
        for text, readings in self._readings.items():
            if text in open_ones and convention is None:
                self.faults[text] = _ambiguous(clean(text), readings)
                continue
            value = (
                readings[convention]
                if convention and text in open_ones
                else next(iter(readings.values()), None)
            )
            if fault := self._cells.range_fault(value):
                self.faults[text] = Message(
                    '"{value}" is not possible: {cause}.', value=clean(text), cause=fault
                )
            else:
                values[text] = self._stored(value)
        self._note_contradictions(convention, open_ones)
        if self._type == pl.String and not self.faults and all(k == v for k, v in values.items()):
            return texts
        if self._plain is not None and not values:
            return self._plain
        known, meant = (
            pl.Series(list(values), dtype=pl.String),
            pl.Series(list(values.values()), dtype=self._type),
        )
        read = meant.gather(texts.cast(pl.Enum(known), strict=False).to_physical())
        return read if self._plain is None else self._plain.fill_null(read)

    def mark_among(self, readings: Readings, text: str) -> str:
        """The decimal mark of a cell outside the records, such as a total."""
        marks = (
            ["."]
            if text.endswith(EXACT)
            else [*self._proved, *self._relied_on, *self._sheet.settings]
        )
        # With nothing but whole numbers above it, the mark in 1,234 sets off thousands.
        grouped = max(readings, key=lambda mark: abs(float(str(readings[mark]))))
        return next((mark for mark in marks if mark in readings), grouped)

    def _stored(self, value: object) -> object:
        if isinstance(value, date) and self._column.kind is Kind.MONTH:
            return value.replace(day=1)
        if isinstance(value, int | float) and not isinstance(value, bool):
            return int(value) if self._column.kind is Kind.INTEGER else float(value)
        return value

    def _convention(self, open_ones: list[Readings]) -> str | None:
        """The column's own proof wins, then the setting, then what else the sheet shows."""
        options = set(open_ones[0]).intersection(*open_ones)
        possible = {
            option
            for option in options
            if not any(self._cells.range_fault(each[option]) for each in open_ones)
        }
        if len(self._proved & options) > 1:
            return None
        hints = [self._proved, self._sheet.settings, self._sheet.proved, possible]
        if self._column.kind is Kind.MONTH and len(open_ones) > 1:
            hints.append(
                {o for o in options if all(getattr(each[o], "day", 0) == 1 for each in open_ones)}
            )
        # A point in a comma-separated file is a decimal one, but 675.000 is no likely tonnage.
        is_tonnage = self._column.name == "net_t" and (self._cells.size or 1) == 1
        if self._sheet.comma_separated and not is_tonnage and "." in options:
            points = all(
                abs(float(str(each["."]))) < abs(float(str(each[","]))) for each in open_ones
            )
            hints.append({"."} if points else set())
        return next((min(hint & options) for hint in hints if len(hint & options) == 1), None)

    def _note_contradictions(self, convention: str | None, open_ones: dict[str, Readings]) -> None:
        """A later chunk may prove wrong what settled the cells of an earlier one."""
        if convention:
            self._relied_on.setdefault(convention, clean(min(open_ones)))
        for used, example in self._relied_on.items():
            if _RIVALS[used] in self._proved:
                message = Message(
                    'This column is written in two ways, so "{value}" cannot be read for certain. '
                    "Write all its cells in one way.",
                    value=example,
                )
                raise UnreadableError(message)

    def _read_plain(self, texts: pl.Series) -> pl.Series | None:
        """The cells that need no thought; null for the others."""
        kind = self._column.kind
        if kind is Kind.CODE:
            is_short = (texts.str.len_bytes() <= _MOST_PLAIN_DIGITS).all()
            if is_short and texts.cast(pl.UInt64, strict=False).count() == texts.count():
                return texts  # several times quicker than the pattern
            plain = texts.str.contains(rf"^[0-9]{{1,{_MOST_PLAIN_DIGITS}}}{EXACT}?$")
            return pl.select(pl.when(plain).then(texts.str.strip_suffix(EXACT))).to_series()
        if kind is Kind.TIMESTAMP:
            return _read_plain_times(texts)
        if kind in (Kind.NUMBER, Kind.INTEGER) and (self._cells.size or 1) == 1:
            return (
                self._read_plain_numbers(texts)
                if texts.head(MANY_ROWS).n_unique() > MANY_ROWS / 2
                else None
            )
        return None

    def _read_plain_numbers(self, texts: pl.Series) -> pl.Series | None:
        plain = pl.select(pl.when(texts.str.contains(_PLAIN_NUMBER)).then(texts)).to_series()
        numbers = plain.str.strip_suffix(EXACT).str.replace(",", ".", literal=True).cast(pl.Float64)
        is_whole = self._column.kind is Kind.NUMBER or (numbers == numbers.round()).all()
        if not is_whole or any(map(self._cells.range_fault, (numbers.min(), numbers.max()))):
            return None
        self._proved |= {mark for mark in ".," if plain.str.contains(f"[{mark}][0-9]+$").any()}
        return numbers.cast(self._type)


def _read_plain_times(texts: pl.Series) -> pl.Series | None:
    sample = texts.head(20)
    counts = {form: sample.str.to_datetime(form, strict=False).count() for form in _PLAIN_TIMES}
    form = max(counts, key=counts.__getitem__)
    times = texts.str.to_datetime(form, time_unit="us", strict=False)
    # A year of two digits would pass as one of the first century.
    likely = times.is_between(datetime(1901, 1, 1), datetime(2200, 12, 31))
    return times if likely.all() else pl.select(pl.when(likely).then(times)).to_series()


def _ambiguous(text: str, readings: Readings) -> Message:
    if HOURS_FIRST in readings:
        return Message(
            '"{value}" is ambiguous: it may be hours and minutes, or minutes and seconds. Write '
            "it as a number of minutes, or as 0:16:30.",
            value=text,
        )
    if "dmy" in readings:
        remedy = Message(
            '"{value}" is ambiguous: the day or the month may come first. Write {first} or {last} '
            "in the cell.",
            value=text,
            first=str(readings["dmy"]),
            last=str(readings["mdy"]),
        )
        return or_setting(remedy, "[intake] date_order")
    return ambiguous_mark(text)
