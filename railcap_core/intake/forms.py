"""The sheets of the input workbook: their headers in each language, in an office's layouts."""

from dataclasses import dataclass, replace

from babel.dates import get_month_names

from railcap_core.common.messages import Message
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import Grid
from railcap_core.intake.headers import YEAR
from railcap_core.intake.titles import TITLE_LANGUAGES, column_header, form_word
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.spec import Column, InputTable, Kind

# What a first report needs, and the columns that its sheets start with.
_FIRST_COLUMNS = {
    "sections": "section tracks weight_even_t weight_odd_t even_from traction signalling "
    "headway_min window_min crossing_min non_simultaneous_min acceleration_min deceleration_min "
    "net_gross_ratio",
    "stations": "section station km kind tracks track_length_m code",
    "running_times": "section stretch even_min odd_min",
    "services": "section train_class pairs removal",
    "freight_stats": "section year direction months",
    "forecasts": "forecast issued_on section year net_t variant basis direction",
}
FIRST_TABLES = tuple(_FIRST_COLUMNS)
# The columns of a table that its office layout has another form for, or no place for.
_LAID_OUT = {
    "running_times": "from_station to_station minutes stated_direction",
    "freight_stats": "month net_t trains",
}


@dataclass(frozen=True)
class FormColumn:
    """``note`` says how to fill it in, where the column's own meaning does not."""

    header: str
    column: Column
    note: Message | None = None


def user_tables() -> list[InputTable]:
    """Those of a first report come first."""
    others = (each for each in INPUT_TABLES if each not in FIRST_TABLES)
    tables = (INPUT_TABLES[name] for name in (*FIRST_TABLES, *others))
    return [table for table in tables if not table.internal]


def form_columns(table: InputTable, language: str, *, every_column: bool) -> list[FormColumn]:
    names = _FIRST_COLUMNS.get(table.name, "").split()
    if every_column or not names:
        placed = {*names, *_LAID_OUT.get(table.name, "").split()}
        names += [name for name in table.by_name if name not in placed]
    return [each for name in names for each in _columns(table, name, language)]


def _columns(table: InputTable, name: str, language: str) -> list[FormColumn]:
    match table.name, name:
        case "running_times", "stretch":
            note = Message('Two neighbouring points, as "A – B". Even trains run from A to B.')
            stretch = Column(name, Kind.TEXT, "", required=True)
            return [FormColumn(form_word(name, language), stretch, note)]
        case "running_times", "even_min" | "odd_min":
            return [FormColumn(form_word(name, language), table.by_name["minutes"])]
        case "freight_stats", "year":
            year = replace(YEAR, required=True)
            note = Message("The year of the months in this row.")
            return [FormColumn(column_header(table.name, year, language), year, note)]
        case "freight_stats", "months":
            note = Message("Thousand net tonnes carried in the month. Leave a month to come blank.")
            unit = form_word("thousand_t", language)
            return [
                FormColumn(f"{month.capitalize()}, {unit}", table.by_name["net_t"], note)
                for month in get_month_names("wide", "stand-alone", language).values()
            ]
        case "forecasts", "net_t":
            column = replace(table.by_name[name], unit=form_word("million_t", language))
            note = Message("Million net tonnes in that year.")
            return [FormColumn(column_header(table.name, column, language), column, note)]
    return [
        FormColumn(column_header(table.name, table.by_name[name], language), table.by_name[name])
    ]


def is_read_me(grid: Grid) -> bool:
    languages = TITLE_LANGUAGES[:1] if is_first_edition() else TITLE_LANGUAGES
    return any(grid.sheet == form_word("read_me", each) for each in languages)
