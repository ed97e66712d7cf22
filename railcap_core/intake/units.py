"""Units as headers, titles and cells spell them, and their size in a column's own unit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from railcap_core.common.names import name_key
from railcap_core.model.tables.spec import Column, Kind


def _by_key(spellings: dict[str, str]) -> dict[str, str]:
    return {
        name_key(word): meaning for meaning, words in spellings.items() for word in words.split()
    }


_MULTIPLES = _by_key(
    {
        "1e3": "thousand thousands thous ths тыс тысяч тысячах тысячи ming 000 1000",
        "1e6": "million millions mln mn млн миллионов миллионах",
        "1e9": "billion bn млрд",
    }
)
_UNITS = _by_key(
    {
        "t": "t tn ton tons tonne tonnes тонн тоннах тонны тонна",
        "kt": "kt",
        "Mt": "mt",
        "kg": "kg",
        "min": "min mins minutes минут минутах минуты минута minute minut daqiqa daq",
        "h": "h hr hours ч час часов часах часы часа hour hrs soat",
        "s": "s sec seconds сек секунд секунды секунда second secs soniya",
        "km": "km километров километр километра kilometres kilometers",
        "m": "m metres meters метров метра metr metre meter",
        "km/h": "kmh kph kmch kmsoat",
        "kN": "kn",
        "N": "newtons n",
        "kgf": "kgf кгс",
        "%": "pct percent процентов foiz",
        "‰": "permille промилле",
        "count": "шт штук пар pairs dona",
    }
)
_SIZES = {
    "t": ("t", "1"),
    "kt": ("t", "1e3"),
    "Mt": ("t", "1e6"),
    "kg": ("t", "1e-3"),
    "min": ("s", "60"),
    "h": ("s", "3600"),
    "s": ("s", "1"),
    "km": ("m", "1e3"),
    "m": ("m", "1"),
    "kN": ("N", "1e3"),
    "N": ("N", "1"),
    "kgf": ("N", "9.80665"),
}
_FILLERS = frozenset(map(name_key, ("in", "of", "в")))
_PER_PERIOD = re.compile(
    r"\s*(/|\b(в|per|a)\s+)(year|yr|month|day|год|мес\w*|сут\w*|yil|oy|kun|sutka)\b\.?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Unit:
    name: str | None
    multiple: Decimal = Decimal(1)

    def size_in(self, column: Column) -> Decimal | None:
        """How many of the column's own unit this is; None where it is not of that kind."""
        own = "min" if column.kind is Kind.CLOCK else column.unit
        if column.kind not in (Kind.NUMBER, Kind.INTEGER, Kind.CLOCK):
            return None
        if self.name in (None, own) or (self.name == "count" and own not in _SIZES):
            return self.multiple
        if self.name == "%":
            return Decimal("0.01") if not own and (column.maximum or 2) <= 1 else None
        if self.name in _SIZES and own in _SIZES and _SIZES[self.name][0] == _SIZES[own][0]:
            return self.multiple * Decimal(_SIZES[self.name][1]) / Decimal(_SIZES[own][1])
        return None


def words_of(text: str) -> list[str]:
    """Each word in the form in which names are compared."""
    text = _PER_PERIOD.sub("", text).replace("%", " pct ").replace("‰", " permille ")
    text = re.sub(r"(?i)\b(km|км)/", r"\1", re.sub("['`´‘’ʻʼ]", "", text))
    return [name_key(word) for word in re.findall(r"[^\W_]+", text)]


def unit_of(words: list[str]) -> Unit | None:
    """The unit that these words spell, if they spell nothing else.

    >>> unit_of(words_of("(в тыс. тонн)")), unit_of(words_of("млн ткм"))
    (Unit(name='t', multiple=Decimal('1E+3')), None)
    """
    match [word for word in words if word not in _FILLERS]:
        case [unit] if unit in _UNITS:
            return Unit(_UNITS[unit])
        case [multiple] if multiple in _MULTIPLES:
            return Unit(None, Decimal(_MULTIPLES[multiple]))
        case [multiple, unit] | [unit, multiple] if multiple in _MULTIPLES and unit in _UNITS:
            return Unit(_UNITS[unit], Decimal(_MULTIPLES[multiple]))
        case [multiple, "net" | "netto", unit] | [multiple, unit, "net" | "netto"]:
            return unit_of([multiple, unit])
    return None


def tonnage_units(text: str) -> set[Unit]:
    """The multiples of a tonne that a title names, as in "Перевозки за 2025 год, тыс. т"."""
    words = [word for word in words_of(text) if word not in {*_FILLERS, "net", "netto"}]
    found = set()
    for word, following in zip(words, [*words[1:], ""], strict=False):
        if (
            word in _MULTIPLES
            and not word.isdigit()
            and _UNITS.get(following, following) in ("t", "")
        ):
            found.add(Unit("t", Decimal(_MULTIPLES[word])))
        elif _UNITS.get(word) in ("kt", "Mt"):
            found.add(Unit("t", Decimal(_SIZES[_UNITS[word]][1])))
    return found
