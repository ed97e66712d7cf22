"""Sentences, numbers and dates in the user's language."""

from __future__ import annotations

import datetime
import gettext
import io
import re
import string
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import babel
from babel import dates, lists, numbers
from babel.messages import mofile, pofile

from railcap_core.common.errors import Place, Problem, RailcapError
from railcap_core.common.messages import BY_LANGUAGE, Message, with_ids
from railcap_core.common.resources import resource
from railcap_core.intake import titles as input_titles
from railcap_core.model.tables.notes import ScenarioTitleRow
from railcap_core.report.words.labels import LABELS, PHRASES
from railcap_core.report.words.names import is_quoted, quoted, with_titles

SOURCE_LANGUAGE = "en"
TRANSLATED_LANGUAGES = ("ru", "uz")
NO_VALUE = "–"
MINUS = "−"
_MONTH_PATTERNS = {"ru": "LLLL y 'года'", "uz": "y-'yil' LLLL"}
_PHRASE = re.compile(r"{(\w+):([a-z]{2,})}")

_NUMBER_SPEC = re.compile(r"(?P<sign>\+?),?(?:\.(?P<digits>\d+))?(?P<type>[f%])")
# Spaces at which a line may not break. English units are left searchable with a plain one.
_BEFORE_UNIT = re.compile(r"(?<=}) (?=%|(?:т|млн|mln|г)\b)|(?<=млн|mln) (?=[тt]\b)")
# Messages hold their dates as text, under these names.
_DATED = (
    "month",
    "months",
    "day",
    "issued_on",
    "valid_from",
    "arrived_at",
    "first",
    "last",
    "time",
)
_ISO_DATE = re.compile(r"\b([12]\d{3})-(0[1-9]|1[0-2])(?:-(\d\d))?\b")
_WIDE_ENOUGH = Context(prec=400)


def catalogue_path(language: str) -> Path:
    return resource("templates", "translations", language, "LC_MESSAGES", "railcap.po")


@cache
def _translations(language: str) -> gettext.NullTranslations:
    if language == SOURCE_LANGUAGE or not catalogue_path(language).exists():
        return gettext.NullTranslations()
    with catalogue_path(language).open("rb") as source:
        catalogue = pofile.read_po(source, locale=language)
    # Earlier releases stored their sentences with bare ids in place of {@table}.
    for each in [each for each in catalogue if "{@" in each.id]:
        catalogue.add(with_ids(str(each.id)), each.string)
    compiled = io.BytesIO()
    mofile.write_mo(compiled, catalogue)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


@lru_cache(4096)
def _has_phrase(template: str) -> bool:
    return bool(_PHRASE.search(template))


@lru_cache(4096)
def _parsed(template: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(string.Formatter().parse(_BEFORE_UNIT.sub("\xa0", template)))


class Locale:
    """One language's way of writing.

    Input tables and columns go by their titles. English does so only ``in_report``, for at the
    terminal its reader needs the ids that head a CSV file.

    >>> Locale("ru").number(-12345.25, 1)
    '−12\\xa0345,3'
    >>> Locale().say("{share:.0%} of {tonnes:.0f} t in {year}", share=0.85, tonnes=2400, year=2030)
    '85\\xa0% of 2,400 t in 2030'
    """

    def __init__(
        self,
        language: str = SOURCE_LANGUAGE,
        titles: Iterable[ScenarioTitleRow] = (),
        in_report: bool = False,
    ) -> None:
        self.language = language
        self._shows_ids = language == SOURCE_LANGUAGE and not in_report
        self._titles = {
            row.scenario: {"ru": row.title_ru, "uz": row.title_uz}.get(language) or row.title
            for row in titles
        }
        self._translations = _translations(language)
        self._babel = babel.Locale.parse("en_GB" if language == SOURCE_LANGUAGE else language)
        self._symbols = str.maketrans(
            {
                ".": numbers.get_decimal_symbol(self._babel),
                ",": numbers.get_group_symbol(self._babel),
                "-": MINUS,
            }
        )

    def say(self, template: str, /, **values: Any) -> str:
        """A sentence, translated and filled in. The template must be a string literal."""
        return self._fill(self._translations.gettext(template) if template else "", values)

    def plural(self, one: str, many: str, count: int, /, **values: Any) -> str:
        """Like ``say``, in the form that suits ``count``, which fills ``{count}``.

        >>> Locale().plural("{count} pair", "{count} pairs", 11)
        '11 pairs'
        """
        template = self._translations.ngettext(one, many, abs(count))
        return self._fill(template, {"count": count, **values})

    def lookup(self, text: str) -> str:
        """The translation of a declared text (see declared.py); any other stays as it is."""
        return self._translations.gettext(text) if text else ""

    def text(self, text: str | Message) -> str:
        """A Message translated; a str as it stands."""
        if isinstance(text, str):
            return text
        if text.template == BY_LANGUAGE:
            return str(text.values[self.language])
        return self.say(text.template, **text.values)

    def place(self, place: Place) -> str:
        return self.text(place.as_message())

    def problem(self, problem: Problem) -> str:
        return self.text(problem.as_message())

    def error(self, error: RailcapError) -> str:
        return self.text(error.message)

    def label(self, group: str, value: str) -> str:
        """The word for a fixed value (see labels.py). Any other value stays as typed."""
        if group == "scenario":
            untitled = LABELS[group].get(value, value.replace("_", " "))
            return self._titles.get(value) or self.text(untitled)
        return self.text(LABELS[group].get(value.replace(" ", "_"), value))

    def scenario_in_sentence(self, scenario: str) -> str:
        """Its title, quoted where several words would run into the sentence around them."""
        title = self.label("scenario", scenario)
        return quoted(title, self.language) if " " in title else title

    def table_title(self, table: str) -> str:
        """What an input table is called. A sheet of this name is read as that table."""
        return input_titles.table_title(table, self.language)

    def column_title(self, table: str, column: str) -> str:
        """What an input column is called, without its unit. It is a known header too."""
        return input_titles.column_title(table, column, self.language)

    def unit(self, unit: str) -> str:
        return self.label("unit", unit)

    def number(self, value: float | None, digits: int | None = None, signed: bool = False) -> str:
        """Halves round away from zero, as in Excel and SQL.

        Without ``digits``, an int stands bare and a float gets up to three decimals.
        """
        if value is None:
            return NO_VALUE
        if digits is None and isinstance(value, int):
            return f"{value:{'+' if signed and value else ''}d}".replace("-", MINUS)
        step = Decimal(1).scaleb(-3 if digits is None else -digits)
        rounded = Decimal(repr(float(value))).quantize(step, ROUND_HALF_UP, _WIDE_ENOUGH)
        text = f"{rounded:{'+' if signed else ''},f}" if rounded else f"{abs(rounded):f}"
        if digits is None:
            text = text.rstrip("0").rstrip(".")
        return text.translate(self._symbols)

    def value_of(self, shown: str) -> Decimal:
        """The number that ``number`` wrote.

        >>> Locale("uz").value_of(Locale("uz").number(-1234.5, 2))
        Decimal('-1234.50')
        """
        plain = shown.translate({ord(local): chr(own) for own, local in self._symbols.items()})
        return Decimal(plain.replace(",", ""))

    def percent(self, value_pct: float | None, digits: int = 1) -> str:
        return NO_VALUE if value_pct is None else f"{self.number(value_pct, digits)}\xa0%"

    def month(self, month: datetime.date, short: bool = False) -> str:
        """December 2025, or Dec 2025. Russian and Uzbek write a month in lower case."""
        pattern = "LLL y" if short else _MONTH_PATTERNS.get(self.language, "LLLL y")
        return self._month(month, pattern)

    def month_name(self, month: datetime.date) -> str:
        """Dec."""
        return self._month(month, "LLL")

    def _month(self, month: datetime.date, pattern: str) -> str:
        text = dates.format_date(month, pattern, self._babel)
        return text if self.language == SOURCE_LANGUAGE else text.lower()

    def date(self, day: datetime.date) -> str:
        """31 Dec 2025, or 31.12.2025."""
        pattern = "d MMM y" if self.language == SOURCE_LANGUAGE else "dd.MM.y"
        return dates.format_date(day, pattern, self._babel)

    def join(self, items: Sequence[str]) -> str:
        """A, B and C."""
        return lists.format_list(list(items), locale=self._babel)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return self.text(value)
        if isinstance(value, datetime.date):
            return self.date(value)
        if value is None:
            return NO_VALUE
        if isinstance(value, str):
            return format(value, format_spec)
        if not format_spec:
            return self.number(value)
        if spec := _NUMBER_SPEC.fullmatch(format_spec):
            digits, signed = int(spec["digits"] or 6), bool(spec["sign"])
            if spec["type"] == "%":
                return f"{self.number(value * 100, digits, signed)}\xa0%"
            return self.number(value, digits, signed)
        return format(value, format_spec).translate(self._symbols)

    def _fill(self, template: str, values: dict[str, Any]) -> str:
        if self._shows_ids:
            template = with_ids(template)
        elif "{@" in template or "table" in values or "input_table" in values:
            template, values = with_titles(template, values, self.language)
        if _has_phrase(template):
            template = _PHRASE.sub(lambda at: self._phrase(at[1], at[2], values), template)
        text = []
        for words, name, spec, _ in _parsed(template):
            text.append(words)
            if name is not None:
                if isinstance(value := values[name], str):
                    value = self._labelled(name, value, template)
                text.append(self.format_field(value, spec or ""))
        return "".join(text)

    def _labelled(self, name: str, value: str, template: str) -> str:
        if name in _DATED and self.language != SOURCE_LANGUAGE and _ISO_DATE.match(value):
            return _ISO_DATE.sub(lambda iso: ".".join(filter(None, iso.groups()[::-1])), value)
        if name != "scenario" and not name.endswith("_scenario"):
            return self.label(name, value) if name in LABELS else value
        if is_quoted(name, template):
            return self.label("scenario", value)
        return self.scenario_in_sentence(value)

    def _phrase(self, name: str, form: str, values: dict[str, Any]) -> str:
        """The words for ``{name:form}``, or the bare placeholder if its value has no such form."""
        phrase = PHRASES[name, form].get(values[name])
        return self.text(phrase) if phrase else f"{{{name}}}"
