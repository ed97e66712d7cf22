"""Brings the gettext catalogues up to date: ``python -m railcap_core.report.words.catalogues``."""

import ast
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

import jinja2
from babel.messages import Catalog, pofile

import railcap_core
from railcap_core.common.resources import resource
from railcap_core.report.words.declared import declared_texts
from railcap_core.report.words.locale import TRANSLATED_LANGUAGES, catalogue_path

MessageId = str | tuple[str, ...]

# How many of a call's first arguments are templates.
_TEMPLATE_CALLS = {"Message": 1, ".say": 1, ".plural": 2}
# A fixed date, so that running this again changes nothing.
_CREATED = datetime(2026, 1, 1, tzinfo=UTC)


def source_texts() -> Iterator[tuple[MessageId, str]]:
    """Every text that a user can see, and the file that has it."""
    package = Path(railcap_core.__file__).parent
    for path in sorted(package.rglob("*.py")):
        for text in _templates(path.read_text(encoding="utf-8")):
            yield text, path.relative_to(package.parent).as_posix()
    for path in sorted(resource("flows").glob("*.py")):
        for text in _templates(path.read_text(encoding="utf-8")):
            yield text, f"flows/{path.name}"
    for path in sorted(resource("templates").rglob("*.html")):
        for text in _page_templates(path.read_text(encoding="utf-8")):
            yield text, path.relative_to(resource()).as_posix()
    for text in declared_texts():
        yield text, "railcap_core/model/tables"


def update(language: str) -> Catalog:
    """Adds the new texts and drops those that are gone. Translations stay as they are."""
    path = catalogue_path(language)
    template = Catalog(creation_date=_CREATED)
    for text, file in source_texts():
        template.add(text, locations=[(file, 0)])
    if path.exists():
        with path.open("rb") as source:
            catalogue = pofile.read_po(source, locale=language)
    else:
        catalogue = _new_catalogue(language)
    catalogue.update(template, no_fuzzy_matching=True)
    for message in catalogue:
        message.flags.discard("python-format")  # Babel takes "% a" for a placeholder
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as target:
        pofile.write_po(
            target, catalogue, width=100, ignore_obsolete=True, no_location=True, sort_output=True
        )
    return catalogue


def _new_catalogue(language: str) -> Catalog:
    return Catalog(
        locale=language,
        project="railcap",
        version="1",
        header_comment="# The words of railcap's reports. The translations are model-made.",
        msgid_bugs_address=" ",
        last_translator=" ",
        language_team=language,
        creation_date=_CREATED,
        revision_date=_CREATED,
        fuzzy=False,
    )


def _templates(source: str) -> Iterator[MessageId]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        called = call.func
        name = f".{called.attr}" if isinstance(called, ast.Attribute) else getattr(called, "id", "")
        arguments = call.args[: _TEMPLATE_CALLS.get(name, 0)]
        texts = tuple(str(each.value) for each in arguments if isinstance(each, ast.Constant))
        if name == ".add_argument":
            helps = (each.value for each in call.keywords if each.arg == "help")
            texts = tuple(str(each.value) for each in helps if isinstance(each, ast.Constant))
        if texts and all(texts):
            yield texts if len(texts) > 1 else texts[0]


def _page_templates(source: str) -> Iterator[MessageId]:
    for call in jinja2.Environment().parse(source).find_all(jinja2.nodes.Call):
        count = _TEMPLATE_CALLS.get(f".{getattr(call.node, 'attr', '')}", 0)
        if texts := tuple(str(each.as_const()) for each in call.args[:count]):
            yield texts if len(texts) > 1 else texts[0]


def main() -> None:
    for language in TRANSLATED_LANGUAGES:
        messages = [message for message in update(language) if message.id]
        forms = ([m.string] if isinstance(m.string, str | None) else m.string for m in messages)
        print(f"{language}: {len(messages)} texts, {sum(not all(f) for f in forms)} untranslated")


if __name__ == "__main__":
    main()
