"""The catalogues hold every text of the reports, each with the right placeholders."""

import ast
import string

import pytest
from babel.messages import pofile

from railcap_core.common.messages import with_ids
from railcap_core.report.words.catalogues import source_texts
from railcap_core.report.words.labels import PHRASES
from railcap_core.report.words.locale import TRANSLATED_LANGUAGES, catalogue_path
from tests.support import ROOT

UPDATE = "run `python -m railcap_core.report.words.catalogues` and translate"


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(template):
    """A translation is free to name an input, and to ask for a value as a whole phrase."""
    parts = string.Formatter().parse(with_ids(template))
    return {
        (name, "" if (name, spec) in PHRASES else spec)
        for _, name, spec, _ in parts
        if name is not None
    }


@pytest.fixture(scope="module")
def texts():
    return {forms(text)[0] for text, _ in source_texts()}


@pytest.fixture(scope="module", params=TRANSLATED_LANGUAGES)
def catalogue(request):
    with catalogue_path(request.param).open("rb") as file:
        return pofile.read_po(file, locale=request.param)


def test_every_text_is_translated(texts, catalogue):
    translated = {
        forms(each.id)[0]
        for each in catalogue
        if each.id and not each.fuzzy and all(forms(each.string))
    }
    assert sorted(texts - translated) == [], UPDATE


def test_translations_keep_their_placeholders(catalogue):
    wrong = [
        (each.id, translation)
        for each in catalogue
        for translation in forms(each.string)
        if each.id and translation and placeholders(translation) != placeholders(forms(each.id)[-1])
    ]
    assert wrong == []


def test_every_template_is_a_literal_that_extraction_can_see():
    allowed = {"railcap_core/common/messages.py", "railcap_core/report/words/locale.py"}
    hidden = []
    for path in (ROOT / "railcap_core").rglob("*.py"):
        name = path.relative_to(ROOT).as_posix()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and name not in allowed:
                called = getattr(node.func, "id", None) or f".{getattr(node.func, 'attr', '')}"
                count = {"Message": 1, ".say": 1, ".plural": 2}.get(called, 0)
                if not all(isinstance(each, ast.Constant) for each in node.args[:count]):
                    hidden.append(f"{name}:{node.lineno}")
    assert hidden == []
