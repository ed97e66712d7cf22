"""Tables of a web page, which many programs save under the ending .xls."""

import re
from contextlib import suppress
from html.parser import HTMLParser

from railcap_core.common.messages import Message
from railcap_core.intake import limits
from railcap_core.intake.formats.workbook import SheetBuilder, cell_text
from railcap_core.intake.grid import Grid
from railcap_core.intake.limits import UnreadableError

_UNSEEN = frozenset({"script", "style", "title", "xml"})
_BREAKS = frozenset({"br", "p", "div", "caption", "li", "h1", "h2", "h3", "h4", "h5", "h6"})


def web_page_grids(text: str) -> list[Grid]:
    """One sheet, as Excel opens it: the tables one under another, and other text as rows."""
    page = _Page()
    page.feed(text)
    page.close()
    page.end_cell()
    if page.open_tables > 0:
        raise UnreadableError(Message("The file is cut short. Copy it again."))
    if not page.has_table:
        raise UnreadableError(
            Message("The file is a web page with no table in it. Open it, and save it as xlsx.")
        )
    return [page.sheet.grid()]


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = SheetBuilder(None)
        self.open_tables, self.has_table = 0, False
        self._row = self._column = 0
        self._in_row = self._unseen = False
        self._cell: dict[str, str | None] | None = None
        self._parts: list[str] = []
        self._taken_until: dict[int, int] = {}  # column: the last row of a cell from above

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._pass(tag, opens=True)
        if tag == "tr" or (tag in ("td", "th") and not self._in_row):
            self._row, self._column, self._in_row = self._row + 1, 0, True
        if tag in ("td", "th"):
            self._cell = dict(attrs)

    def handle_endtag(self, tag: str) -> None:
        self._pass(tag, opens=False)

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._parts.append(data)

    def _pass(self, tag: str, opens: bool) -> None:
        if tag in _UNSEEN:
            self._unseen = opens
        elif tag in _BREAKS and self._cell is not None:
            self._parts.append(" ")
        elif tag == "sup" and opens:
            self._parts.append(" ^")  # lest a footnote's mark pass for a digit
        elif tag in ("table", "tr", "td", "th") or tag in _BREAKS:
            self.end_cell()
            self._in_row &= tag not in ("table", "tr")
        if tag == "table":
            self.open_tables += 1 if opens else -1
            self.has_table = True
            self._taken_until.clear()

    def end_cell(self) -> None:
        text = re.sub(r"[ \t\r\n]+", " ", "".join(self._parts)).strip(" ")
        text = text if text.strip() else ""
        cell, self._cell, self._parts = self._cell, None, []
        if cell is None:
            if text and not self._in_row:
                self._row += 1
                self.sheet.put(self._row, 0, text)
            return
        while self._taken_until.get(self._column, 0) >= self._row:
            self._column += 1
        down, across = _span(cell.get("rowspan")), _span(cell.get("colspan"))
        if re.fullmatch(r"[-\d\s.,]+", text) and not re.match(r"0\d|\d+\.\d+\.|\d+-", text):
            with suppress(ValueError):  # Excel keeps the unrounded number beside what it shows
                exact = float(cell.get("x:num") or "")
                text = text if re.fullmatch(r"\d\d\.\d{4}", text) else cell_text(exact)
        self.sheet.put(self._row, self._column, text, down, across)
        if down > 1:
            columns = range(self._column, min(self._column + across, limits.MOST_COLUMNS))
            self._taken_until |= dict.fromkeys(columns, self._row + down - 1)
        self._column += across


def _span(written: str | None) -> int:
    digits = re.match(r"\s*([0-9]{1,7})", written or "")
    return max(1, int(digits[1])) if digits else 1
