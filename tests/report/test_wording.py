"""Reports read as the railway's own documents (docs/glossary.md)."""

import re
from datetime import date

import pytest
from babel.messages import pofile

from railcap_core.common.messages import INPUT_NAME, Message
from railcap_core.common.workspace import Workspace
from railcap_core.model.tables import ALL_RESULT_TABLES, INPUT_TABLES
from railcap_core.report.documents.network import network_document
from railcap_core.report.documents.section import section_document
from railcap_core.report.formats.document import render_document
from railcap_core.report.render import gather
from railcap_core.report.words.locale import TRANSLATED_LANGUAGES, Locale, catalogue_path
from railcap_core.studies.explain.differences import Difference
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import find_run
from railcap_core.workflows.audit.corrections import corrections
from tests.report.preview import words
from tests.report.test_routed_network import FILES
from tests.support import make_workspace, run

REJECTED = {
    "en": r"\{\w*\}",
    "ru": r"(?i)мощност(?!ь локомотива)|\bсовет|сбер[её]г|проигранн|правил\w* стать|задним числом"
    r"|сборны[ех] вагон|дешёв|нынешн|псевдоним|\bглав[аеы]\b|вымышлен|\bвез[её]т|\bвезут"
    r"|лимитирующ|базов\w+ прогноз|\((не)?чётное\)",
    "uz": r"(?i:(?<!lokomotiv )quvvat|o‘tkazuvchanlik|\bmassa|\bvazn(?!li)|\btashuv(?!chi)"
    r"|maqola qoida|to‘qima|\bbob(da)?\b)|[ʻʼ]|\b[oOgG]['’]"
    r"|(?<=[\w,] )(Yanvar|Fevral|Mart|Aprel|May|Iyun|Iyul|Avgust|Sentabr|Oktabr|Noyabr|Dekabr)\b",
}
SUFFIX = r"(?:da|dan|dagi|dagidan|ga|gacha|ni|ning|i|ida|li|dir|tasi|tasida|tadan|taga)\b(?![‘’])"
# Written apart, a suffix is wrong after anything. Joined to a value, it cannot suit every value.
UZBEK_SUFFIX = re.compile(rf"(?:\s|\}}[»`]?){SUFFIX}")
SNAKE_CASE = re.compile(r"(?<![\w./@-])[a-z]+(?:_[a-z0-9]+)+(?![\w/]|\.\w)")
TABLES = (*INPUT_TABLES.values(), *ALL_RESULT_TABLES.values())
IDS = {each.name for each in TABLES} | {c.name for each in TABLES for c in each.columns}
# These are typed into railcap.toml, a query or a railtoolkit file as they stand.
TYPED_AS_IDS = re.compile(r"recipe|railcap\.toml|SQL|table = |to reverse|driven axles")


def entries(language):
    """Each English text with each form of its translation."""
    with catalogue_path(language).open("rb") as file:
        for each in pofile.read_po(file, locale=language):
            if each.id and each.pluralizable:
                yield from ((each.id[0], form) for form in each.string)
            elif each.id:
                yield each.id, each.string


def without_placeholders(template):
    return re.sub(r"\{[^}]*\}", "{}", template)


def found(pattern, text):
    return [text[max(0, m.start() - 30) : m.end() + 30] for m in re.finditer(pattern, text)]


@pytest.fixture(scope="module", params=TRANSLATED_LANGUAGES)
def catalogue(request):
    return request.param, list(entries(request.param))


def test_no_translation_has_a_rejected_word(catalogue):
    language, texts = catalogue
    assert [each for _, text in texts for each in found(REJECTED[language], text)] == []


def test_uzbek_puts_no_suffix_on_a_name_or_a_number():
    assert [each for _, text in entries("uz") for each in found(UZBEK_SUFFIX, text)] == []


def test_no_translation_has_the_id_of_a_table_or_a_column(catalogue):
    wrong = [
        text
        for english, text in catalogue[1]
        if IDS & set(SNAKE_CASE.findall(without_placeholders(text)))
        and not TYPED_AS_IDS.search(english)
    ]
    assert wrong == []


def test_every_input_that_a_sentence_names_exists(catalogue):
    named = {name for each in catalogue[1] for name in INPUT_NAME.findall(" ".join(each))}
    assert ("sections", "headway_min") in named
    assert [(t, c) for t, c in named if c not in ("", *INPUT_TABLES[t].by_name)] == []


@pytest.fixture(scope="module")
def published(demo, tmp_path_factory):
    """The example's section, and a routed network that lacks many inputs."""
    routed = make_workspace(tmp_path_factory.mktemp("wording"), **FILES)
    run(routed)
    networks = []
    for folder in (demo, routed):
        with open_published(Workspace(folder)) as con:
            networks.append(gather(con, find_run(con, None)))
    return networks


@pytest.mark.parametrize("language", ["en", *TRANSLATED_LANGUAGES])
def test_a_report_has_no_id_and_no_rejected_word(published, language):
    example, routed = published
    locale = Locale(language, in_report=True)
    documents = [section_document(view, locale) for view in (*example.views, *routed.views)]
    documents.append(network_document(routed, locale))
    pages = (render_document(each, language, pdf=False).html.decode() for each in documents)
    text = " ".join(map(words, pages))
    assert locale.table_title("sections") in text
    assert found(SNAKE_CASE, text) == []
    assert found(REJECTED[language], text) == []
    if language == "uz":
        assert found(UZBEK_SUFFIX, text) == []


def test_an_input_goes_by_its_title_but_is_stored_by_its_id():
    message = Message("{@sections} gives automatic block but no {@sections.headway_min}.")
    assert str(message) == "sections gives automatic block but no headway_min."
    assert Locale().text(message) == str(message)
    assert Locale(in_report=True).text(message) == (
        "“Sections” gives automatic block but no “Headway”."
    )
    russian = (
        "В таблице «Участки» указана автоблокировка, но не заполнен столбец «Межпоездной интервал»."
    )
    assert Locale("ru").text(message) == russian
    as_an_earlier_release_stored_it = Message(str(message))
    assert Locale("ru").text(as_an_earlier_release_stored_it) == russian


def test_a_table_and_its_column_go_by_their_titles_as_values_too():
    message = Message("{table} gives no {column}.", table="sections", column="tracks")
    assert Locale("uz").text(message) == (
        "«Uchastkalar» jadvalida «Bosh yo‘llar soni» ustuni to‘ldirilmagan."
    )


def test_a_users_text_is_never_taken_for_the_name_of_an_input():
    assert Locale("ru").say("{km} km", km="{@sections} {direction:in}") == (
        "{@sections} {direction:in} км"
    )


@pytest.mark.parametrize(
    ("direction", "phrase"), [("odd", "в нечётном направлении"), ("both", "в обоих направлениях")]
)
def test_a_direction_agrees_with_its_sentence(direction, phrase):
    said = Locale("ru").say("Freight in the {direction} direction, Mt a year", direction=direction)
    assert " ".join(said.split()) == f"Грузопоток {phrase}, млн т в год"


def test_months_are_written_as_in_an_offices_documents():
    months = [Locale(each).month(date(2025, 12, 1)) for each in ("en", "ru", "uz")]
    assert months == ["December 2025", "декабрь 2025 года", "2025-yil dekabr"]


def test_an_audit_takes_a_newly_marked_input_for_no_corrected_figure():
    def corrected(before):
        now = Message("{@sections} has no row for this section.")
        changed = Difference("verdicts", {}, "reason_parts", before.to_json(), now.to_json())
        return len(corrections([("Line", changed)]))

    assert corrected(Message("sections has no row for this section.")) == 0
    assert corrected(Message("Today's traffic fits.")) == 1
