"""What the pages point to exists: other pages, pictures, options, modules and buttons."""

import importlib.util
import re
from functools import cache
from urllib.parse import unquote

import pytest

from railcap_core.cli import COMMANDS
from tests.manual.pages import FIRST_REPORTS, PAGES, anchors, spans
from tests.support import ROOT, railcap


def targets(page):
    """The file and the heading of each link or picture within the project."""
    for span in spans(page, "link_open", "image"):
        address = unquote(span.attrs.get("href") or span.attrs["src"])
        if "://" not in address:
            file, _, heading = address.partition("#")
            yield (PAGES[page].parent / (file or page)).resolve(), heading


@cache
def options(command):
    return set(re.findall(r"--[a-z-]+", railcap(command, "--help").out))


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    broken = [
        f"{path.name}#{heading}"
        for path, heading in targets(page)
        if not path.exists() or (heading and heading not in anchors(path.name))
    ]
    assert broken == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert {path.name for path, _ in targets("README.md")} >= PAGES.keys() - {"README.md"}
    shown = {path for page in PAGES for path, _ in targets(page)}
    assert {path.resolve() for path in ROOT.glob("docs/**/*.png")} - shown == set()


@pytest.mark.parametrize("page", PAGES)
def test_the_commands_that_a_sentence_names_exist(page):
    for span in spans(page, "code_inline"):
        named = set(re.findall(r"(?<!\S)--[a-z-]+", span.content))
        match span.content.split():
            case ["railcap", command, *_] if command != "--help":
                assert command in COMMANDS and named <= options(command), span.content
            case ["python", "-m", module, *_]:
                assert importlib.util.find_spec(module), span.content
            case ["pytest", file]:
                assert (ROOT / file).exists(), span.content
            case [first, *_] if first.startswith("--"):
                assert any(named <= options(each) for each in COMMANDS), span.content


@pytest.mark.parametrize(("language", "page"), FIRST_REPORTS.items())
def test_the_first_report_names_the_buttons_as_the_pages_do(language, page):
    text = " ".join(PAGES[page].read_text(encoding="utf-8").split())
    pressed = re.findall(r'(?:[Pp]ress|[Нн]ажмите) ["«](.+?)["»]', text)
    catalogue = ROOT / "templates/translations/ru/LC_MESSAGES/railcap.po"
    entries = catalogue.read_text(encoding="utf-8")
    kind = "msgid" if language == "en" else "msgstr"
    assert pressed and [each for each in pressed if f'{kind} "{each}"' not in entries] == []
