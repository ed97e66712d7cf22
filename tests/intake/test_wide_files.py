"""A header that is too wide settles the matter."""

import openpyxl
import pytest

from railcap_core.intake.delimited import delimited_grid
from railcap_core.intake.formats import xlsx
from railcap_core.intake.limits import MOST_COLUMNS, UnreadableError


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("columns", [MOST_COLUMNS + 1, 50_003])
def test_no_header_of_a_wide_text_file_is_looked_up(tmp_path, separator, columns):
    path, looked_up = tmp_path / "wide.csv", []
    path.write_text(separator.join(f"c{index}" for index in range(columns)) + "\n")
    with pytest.raises(UnreadableError, match="more columns than the limit"):
        delimited_grid(path, None, lambda text: bool(looked_up.append(text)))
    assert looked_up == []


def test_a_wide_workbook_is_not_opened(tmp_path, monkeypatch):
    book, path = openpyxl.Workbook(), tmp_path / "wide.xlsx"
    book.active.append(["A title"])
    book.active.append([f"c{index}" for index in range(MOST_COLUMNS)])
    book.save(path)
    assert len(xlsx.xlsx_grids(path)[0].head[1][1]) == MOST_COLUMNS
    book.active.cell(2, MOST_COLUMNS + 1, "one more")
    book.save(path)
    monkeypatch.delattr(xlsx, "_Reader")
    with pytest.raises(UnreadableError, match="more columns than the limit") as refused:
        xlsx.xlsx_grids(path)
    assert refused.value.row == 2
