"""Writes a known value as people do, and reads it back."""

from datetime import date, datetime
from decimal import Decimal

from babel.dates import format_date
from hypothesis import given
from hypothesis import strategies as st

from railcap_core.common.names import name_key
from railcap_core.intake import dates
from railcap_core.intake.headers import Vocabularies
from railcap_core.intake.numbers import read_number
from railcap_core.model.tables import INPUT_TABLES

VOCABULARIES = Vocabularies({}).by_table
HEADERS = [
    (name, column.name, header)
    for name in VOCABULARIES
    for column in INPUT_TABLES[name].columns
    for header in (column.name, *column.aliases)
]
days = st.dates(date(1970, 1, 1), date(2069, 12, 31))


@given(
    st.decimals(-(10**10), 10**10, places=4),
    st.integers(0, 4),
    st.sampled_from(
        [(".", ","), (",", "."), (",", " "), (".", " "), (".", "'"), (",", ""), (".", "")]
    ),
)
def test_a_number_reads_back_under_its_own_mark(value, places, marks):
    value = round(value, places)
    text = f"{value:,f}".translate({ord("."): marks[0], ord(","): marks[1]})
    readings, _ = read_number(text)
    assert readings[marks[0]] == value
    if len(set(readings.values())) > 1:
        assert max(readings.values(), key=abs) == 1000 * min(readings.values(), key=abs)


@given(st.text("0123456789 ,.-eE'тт%", max_size=12))
def test_no_text_breaks_the_number_parser(text):
    assert all(
        isinstance(value, Decimal) and value.is_finite() for value in read_number(text)[0].values()
    )


@given(
    days,
    st.sampled_from(["en", "ru", "uz", "uz_Cyrl"]),
    st.sampled_from(["dd.MM.y", "d.M.yy", "y-MM-dd", "d MMMM y", "MMM d, y", "y/M/d", "d-MMM-y"]),
)
def test_a_date_that_is_written_plainly_has_one_reading(day, language, pattern):
    readings = dates.read_moment(format_date(day, pattern, language))
    assert {moment.date() for moment in readings.values()} == {day}


@given(days)
def test_slashes_leave_the_order_open_unless_the_day_is_past_twelve(day):
    readings = dates.read_moment(f"{day:%d/%m/%Y}")
    assert readings["dmy"].date() == day
    assert ("mdy" in readings) == (day.day <= 12)


@given(
    days,
    st.sampled_from(["en", "ru", "uz", "uz_Cyrl"]),
    st.sampled_from(["LLLL y", "LLL y", "y LLLL", "LLL-yy", "MM.y", "y-MM"]),
)
def test_a_month_reads_back_in_each_language(day, language, pattern):
    assert dates.read_month(format_date(day, pattern, language)) == datetime(day.year, day.month, 1)


@given(
    st.datetimes(datetime(1970, 1, 1), datetime(2069, 1, 1)),
    st.sampled_from(["%d.%m.%Y %H:%M", "%Y-%m-%dT%H:%M:00", "%b %d, %Y %I:%M %p"]),
)
def test_a_moment_reads_back(moment, pattern):
    assert set(dates.read_moment(f"{moment:{pattern}}").values()) == {
        moment.replace(second=0, microsecond=0)
    }


@given(st.text("0123456789 .:/-TZ+дек²", max_size=24))
def test_no_text_breaks_the_date_parsers(text):
    found = [*dates.read_moment(text).values(), *filter(None, [dates.read_month(text)])]
    assert all(1900 <= moment.year <= 2201 for moment in found)


def test_every_declared_header_names_its_own_column():
    found = [
        (table, VOCABULARIES[table].match(header).column.name, header)
        for table, _, header in HEADERS
    ]
    assert [each for each, declared in zip(found, HEADERS, strict=True) if each != declared] == []


@given(
    st.sampled_from(HEADERS),
    st.sampled_from([str.upper, str.title, str]),
    st.sampled_from("_ -\n"),
    st.sampled_from("'ʻ‘’`"),
)
def test_a_header_is_known_in_any_case_spacing_and_apostrophe(declared, case, gap, apostrophe):
    table, column, header = declared
    written = f" {case(header).replace('_', gap).replace(' ', gap).replace(chr(39), apostrophe)}: "
    assert VOCABULARIES[table].match(written).column.name == column


@given(
    st.sampled_from(["Перевезено", "Net", "Tashilgan yuk"]),
    st.sampled_from(["{}, {}", "{} ({})", "{} [{}]", "{}_{}"]),
    st.sampled_from(
        [
            ("т", 1),
            ("тыс. т", 1e3),
            ("тыс.тонн", 1e3),
            ("млн т в год", 1e6),
            ("Mt", 1e6),
            ("ming tonna", 1e3),
            ("kg", 1e-3),
        ]
    ),
)
def test_a_unit_in_a_header_scales_the_column(name, pattern, unit):
    assert float(VOCABULARIES["freight_stats"].match(pattern.format(name, unit[0])).size) == unit[1]


def test_names_that_differ_stay_apart():
    names = [
        "Pop",
        "Пап",
        "Kushminor",
        "Кошминор",
        "Post 1-12",
        "Post 11-2",
        "Бухара I",
        "Бухара II",
    ]
    assert len(set(map(name_key, names))) == len(names)
