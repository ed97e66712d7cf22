"""The README and the manual, as the tests read them."""

import re
from itertools import pairwise

import openpyxl
from markdown_it import MarkdownIt

from tests.support import ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
FIRST_REPORTS = {"en": "first-report.md", "ru": "first-report.ru.md"}


def tokens(page):
    return MarkdownIt().enable("table").parse(PAGES[page].read_text(encoding="utf-8"))


def blocks(page):
    """Each code block's language and text. An indented block has no language."""
    found = (token for token in tokens(page) if token.type in ("fence", "code_block"))
    return [(token.info, token.content) for token in found]


def spans(page, *types):
    return [span for token in tokens(page) for span in token.children or () if span.type in types]


def anchors(page):
    """The headings, as GitHub names them in a link."""
    return {
        re.sub(r"[^\w\- ]", "", heading.content.lower()).replace(" ", "-")
        for before, heading in pairwise(tokens(page))
        if before.type == "heading_open"
    }


def sheets(page):
    """The rows of each table that stands under a sheet's name in bold."""
    found, name, rows = {}, None, []
    for before, token in pairwise(tokens(page)):
        if before.type == "paragraph_open":
            name = re.fullmatch(r"\*\*(.+)\*\*", token.content)
        elif token.type == "table_open":
            rows = found.setdefault(name[1], []) if name else []
        elif token.type == "tr_open":
            rows.append([])
        elif before.type in ("th_open", "td_open"):
            rows[-1].append(token.content)
    return found


def fill_in(workbook, page):
    """Types a page's tables into the blank workbook, under the headers that the page names."""
    book = openpyxl.load_workbook(workbook)
    for name, (headers, *rows) in sheets(page).items():
        columns = {cell.value: cell.column for cell in book[name][1]}
        for number, row in enumerate(rows, 2):
            for header, text in zip(headers, row, strict=True):
                is_number = re.fullmatch(r"\d+([.,]\d+)?", text)
                value = float(text.replace(",", ".")) if is_number else text
                book[name].cell(number, columns[header], value)
    book.save(workbook)
