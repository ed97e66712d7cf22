"""What one cell can mean in a column of a given kind."""

import re
from collections.abc import Mapping
from decimal import Decimal

from railcap_core.common.messages import Message, by_language
from railcap_core.common.names import name_key, nearest
from railcap_core.intake import dates, limits, quantities
from railcap_core.intake.choices import choice_words, read_choice
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import EXACT, UNCALCULATED, clean
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.numbers import read_number
from railcap_core.intake.remedies import or_setting
from railcap_core.intake.units import words_of
from railcap_core.model.tables.spec import Column, Kind

# A cell's value under each convention that fits it: decimal marks, or orders of day and month.
Readings = Mapping[str, object]
CERTAIN = ""

_DASHES = frozenset({"-", "–", "—", "−", "...", "…"})
_NO_VALUE = frozenset({"n/a", "na", "null", "none", "nan", "н/д", "нет данных"})
_ALL = frozenset(
    map(name_key, ("all", "both", "total", "все", "всего", "итого", "оба", "jami", "ikkala"))
)
_EXCEL_ERROR = re.compile(r"#[A-ZА-Я/0]+[!?]|#N/A|#Н/Д|#{3,}")
_BOOLEANS = {
    **dict.fromkeys(map(name_key, ("yes", "y", "true", "1", "да", "истина", "ha")), True),
    **dict.fromkeys(map(name_key, ("no", "n", "false", "0", "нет", "ложь", "yo'q")), False),
}
_YES_OR_NO = by_language("yes, no", "да, нет", "ha, yo‘q")


def choice_keys(column: Column) -> dict[str, str]:
    return {
        "".join(words_of(spelling)): value
        for value, aliases in column.choices.items()
        for spelling in (value, *aliases)
    }


class CellReader:
    """``size`` is that of the header's unit in the column's own, where it names one."""

    def __init__(
        self, column: Column, size: Decimal | None, aliases: Mapping[str, str], time_zone: str
    ) -> None:
        self.column, self.size, self._time_zone = column, size, time_zone
        self._aliases = {name_key(written): meant for written, meant in aliases.items()}
        self._choices = choice_keys(column)

    def read(self, written: str) -> Readings:
        """Nothing for a blank cell. Raises UnreadableError for one that the column cannot hold."""
        if len(written) > limits.MOST_CELL_CHARACTERS:
            raise limits.too_long()
        text, kind = clean(written), self.column.kind
        if text == UNCALCULATED:
            raise UnreadableError(
                Message("The cell has a formula but no value: recalculate and save the workbook.")
            )
        if _EXCEL_ERROR.fullmatch(text):
            raise UnreadableError(
                Message(
                    "The cell shows {value} in place of a value. Mend it, or recalculate and save "
                    "the workbook.",
                    value=text,
                )
            )
        if self._is_blank(text):
            return {}
        if kind in (Kind.NUMBER, Kind.INTEGER):
            return self._number(text, written.endswith(EXACT))
        if kind in (Kind.DATE, Kind.MONTH, Kind.TIMESTAMP):
            return self._moment(text)
        if kind is Kind.CLOCK:
            return self._clock(text, written.endswith(EXACT))
        if kind in (Kind.CHOICE, Kind.BOOLEAN):
            return {CERTAIN: self._choice(text)}
        return {CERTAIN: _code(text) if kind is Kind.CODE else text}

    def range_fault(self, value: object) -> Message | None:
        column = self.column
        if not isinstance(value, int | float) or isinstance(value, bool):
            return None
        if column.kind is Kind.INTEGER and value != int(value):
            return Message("expected a whole number")
        if column.minimum is not None and value < column.minimum:
            return Message("expected {bound:.12g} or more", bound=column.minimum)
        if column.above is not None and value <= column.above:
            return Message("expected more than {bound:.12g}", bound=column.above)
        if column.plausible_from and value < column.plausible_from and not is_first_edition():
            return Message(
                "expected {bound:.12g} min or more; no railway has so short a time",
                bound=column.plausible_from,
            )
        most = 1e15 if column.maximum is None else column.maximum
        return (
            Message("expected {bound:.12g} or less", bound=most)
            if abs(value) > 1e15 or value > most
            else None
        )

    def _is_blank(self, text: str) -> bool:
        column = self.column
        if (
            column.name in ("direction", "commodity")
            and not column.required
            and name_key(text) in _ALL
        ):
            return True
        is_name = column.kind in (Kind.TEXT, Kind.SECTION, Kind.STATION, Kind.SCENARIO)
        return not text or text in _DASHES or (not is_name and text.lower() in _NO_VALUE)

    def _number(self, text: str, is_exact: bool) -> Readings:
        column = self.column
        if column.name == "year" and (year := dates.year_number(text)):
            return {CERTAIN: year}
        if column.name == "month" and (month := dates.month_number(text)):
            return {CERTAIN: month}
        values, unit = read_number(text)
        if not values and (worded := self._worded(text)):
            return worded
        size = unit.size_in(column) if unit else self.size or Decimal(1)
        if not values or size is None:
            raise UnreadableError(Message('"{value}" is not a number.', value=text))
        if is_exact:
            # A cell formatted as per cent holds the fraction, whatever its header says.
            is_fraction = size == Decimal("0.01") and not column.unit and values["."] <= 1
            return {CERTAIN: float(values["."] * (1 if is_fraction else size))}
        return {mark: float(value * size) for mark, value in values.items()}

    def _worded(self, text: str) -> Readings:
        """A quantity that is no plain number. It brings its own unit, whatever the header's."""
        column = self.column
        if column.unit == "km" and (km := quantities.read_km_post(text)) is not None:
            return {CERTAIN: float(km)}
        if column.unit in ("min", "h"):
            size = 60 if column.unit == "h" else 1
            text = quantities.as_typed(text, column)
            if (minutes := quantities.read_minutes(text)) is not None:
                return {CERTAIN: minutes / size}
            ways = quantities.read_colon_minutes(text, column)
            return {way: minutes / size for way, minutes in ways.items()}
        if column.name.endswith("tracks") and (tracks := quantities.read_tracks(text)):
            return {CERTAIN: tracks}
        return {}

    def _moment(self, text: str) -> Readings:
        kind = self.column.kind
        month = dates.read_month(text)
        if month and (kind is Kind.MONTH or self.column.name == "valid_from"):
            return {CERTAIN: month.date()}
        moments = dates.read_moment(text, self._time_zone)
        if moments and kind is Kind.TIMESTAMP:
            return moments
        if moments:
            return {order: moment.date() for order, moment in moments.items()}
        expected = {
            Kind.MONTH: Message('"{value}" is not a month such as 2025-12.', value=text),
            Kind.DATE: Message('"{value}" is not a date such as 2025-12-31.', value=text),
        }
        other = Message('"{value}" is not a date and time such as 2025-12-31 14:05.', value=text)
        raise UnreadableError(expected.get(kind, other))

    def _clock(self, text: str, is_exact: bool) -> Readings:
        if (minutes := dates.read_clock(text)) is not None:
            return {CERTAIN: minutes}
        if self.size:  # the header says that these are minutes or hours
            return self._number(text, is_exact)
        if is_exact and re.fullmatch(r"[012]\.\d{3,}|0\.\d+", text):
            return {CERTAIN: round(float(text) * 86_400) / 60}  # Excel's fraction of a day
        raise UnreadableError(Message('"{value}" is not a time such as 07:05.', value=text))

    def _choice(self, text: str) -> object:
        key = "".join(words_of(self._aliases.get(name_key(text), text)))
        known: Mapping[str, object] = (
            _BOOLEANS if self.column.kind is Kind.BOOLEAN else self._choices
        )
        key = re.sub(r"^(\d+)0$", r"\1", key) if re.fullmatch(r"\d+[.,]0", text) else key
        if key in known:
            return known[key]
        if choice := read_choice(text, self.column):
            return choice
        choices = _YES_OR_NO
        if self.column.choices:
            choices = choice_words(self.column, self.column.choices)
        message = Message(
            '"{value}" is not one of {choices}. Write one of these in the cell.',
            value=text,
            choices=choices,
        )
        if close := nearest(key, self._choices, 0.75):
            meant = choice_words(self.column, [self._choices[close]])
            message = Message('{cause} Did you mean "{close}"?', cause=message, close=meant)
        raise UnreadableError(or_setting(message, "[aliases.values]"))


def _code(text: str) -> str:
    """
    >>> [_code(text) for text in ("722608 .", '="010407"', "722608.0")]
    ['722608', '010407', '722608']
    """
    if re.fullmatch(r"\d[.,]\d+[eE]\+?\d+", text):
        raise UnreadableError(
            Message(
                '"{value}" is a code that a spreadsheet has rounded. Save it as text.', value=text
            )
        )
    digits = re.fullmatch(r"""=?["']?(\d+)"?(?: ?\.0*)?""", text)
    return digits[1] if digits else text
