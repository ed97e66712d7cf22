"""The words that the templates need beyond whole sentences."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from urllib.parse import quote

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.recipes.header import letter_of
from railcap_core.intake.understanding import ColumnReading
from railcap_core.model.settings.recipes import ColumnRecipe
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.verdicts import VERDICT_TONES, limit_and_place, verdict_word
from railcap_core.report.words.wording import between, forecast_name, mt, some_of
from railcap_core.workflows.overview import MonthReports

__all__ = [
    "VERDICT_TONES",
    "between",
    "forecast_name",
    "letter_of",
    "limit_and_place",
    "mt",
    "some_of",
    "verdict_word",
]

# Each in its own language, so that anybody finds theirs.
LANGUAGES = {"ru": "Русский", "uz": "O‘zbekcha", "en": "English"}


def cause(problem: Problem, locale: Locale) -> str:
    """Without the recipe to start from, for the page writes the recipe itself."""
    values = problem.message.values
    bare = values.get("cause") if "recipe" in values else None
    return locale.text(bare if isinstance(bare, Message) else problem.message)


def place_in_file(problem: Problem, locale: Locale) -> str:
    within = replace(problem.place, file="")
    return "" if within == Place("") else locale.place(within)


def taken_for(columns: Sequence[ColumnReading], tables: Sequence[str], locale: Locale) -> str:
    """The columns' titles, with the multiple where a header or a title gave one."""
    shown = []
    for each in columns:
        titles = (locale.column_title(table, each.column) for table in tables)
        title = next((title for title in titles if title != each.column), each.column)
        size, _, unit = each.unit.partition(" ")
        with suppress(ValueError):
            title += f", × {locale.number(float(size))} {locale.unit(unit)}".rstrip()
        shown.append(title)
    return "; ".join(dict.fromkeys(shown))


def meaning_title(meaning: ColumnRecipe, table: str, locale: Locale) -> str:
    def titles(names: Sequence[str]) -> list[str]:
        return [locale.column_title(table, name) for name in names]

    remarks = [f"{locale.column_title(table, k)}: {value}" for k, value in meaning.fixed.items()]
    if meaning.header:
        remarks.append(
            locale.say("in the header: {names}", names=", ".join(titles(meaning.header)))
        )
    if meaning.reverse:
        remarks.append(locale.say("in the opposite direction"))
    remarks += [meaning.unit] if meaning.unit else []
    return " – ".join(titles(meaning.column)) + (f" ({'; '.join(remarks)})" if remarks else "")


def table_titles(tables: Iterable[str], locale: Locale) -> str:
    return ", ".join(dict.fromkeys(map(locale.table_title, tables)))


def tone_of(problems: Sequence[Problem] | None) -> str:
    return "" if not problems else "bad" if any(each.is_error for each in problems) else "warning"


def report_link(reports: MonthReports, name: str) -> str:
    return f"/reports/{reports.month:%Y-%m}/{quote(name)}"
