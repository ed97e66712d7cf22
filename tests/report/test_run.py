"""Reports as `railcap run` writes them."""

import os
import re

import openpyxl
import pytest
from pypdf import PdfReader

from railcap_core.common.workspace import Workspace
from railcap_core.model.tables import RESULT_TABLES
from railcap_core.report.render import render_reports
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import find_run
from tests.report.preview import words
from tests.support import lacking, make_like_sections, make_workspace, query, railcap_process, run


def render(workspace, folder, **options):
    folder.mkdir()
    with open_published(Workspace(workspace)) as con:
        warnings = render_reports(con, find_run(con), folder, "en", **options)
    warnings = list(map(str, warnings))
    if any("Pango" in each for each in warnings):
        lacking("Pango is not installed")
    return warnings


@pytest.fixture(scope="module")
def angren_pop(tmp_path_factory):
    workspace = make_workspace(tmp_path_factory.mktemp("case"), "angren-pop")
    run(workspace)
    render(workspace, workspace / "rendered")
    return workspace


def test_pdf_html_and_excel_hold_the_figures_of_sql(angren_pop):
    folder = angren_pop / "rendered"
    pages = [
        " ".join(each.extract_text().split()) for each in PdfReader(folder / "report.pdf").pages
    ]
    texts = [" ".join(pages), words((folder / "report.html").read_text(encoding="utf-8"))]
    sections = query(angren_pop, "SELECT * FROM resulting_capacity ORDER BY scenario")
    stretches = query(angren_pop, "SELECT * FROM resulting_stretches WHERE scenario = 'current'")
    assert (len(sections), len(stretches)) == (5, 7)
    for text in texts:
        for row in sections:
            figures = "{freight_pairs} {weight_even_t:,.0f} / {weight_odd_t:,.0f} {formula_mt:.1f}"
            assert figures.format(**row) in text
            assert f"{row['scenario'].replace('_', ' ')} {row['carrying_mt']:.1f}" in text
        for row in stretches:
            figures = "{period_min:.1f} {pairs:.1f} {freight_pairs} {carrying_mt:.1f}"
            assert figures.format(**row) in text
    assert "Today's traffic fits. Forecast traffic does not fit in 2030." in pages[0]
    assert "63.5" in pages[0]
    assert "What the figures rest on" in pages[0]
    assert "Contents" in pages[1][:20]

    book = openpyxl.load_workbook(folder / "report.xlsx")
    for name in RESULT_TABLES:
        count = query(angren_pop, f"SELECT count(*) AS n FROM {name}")[0]["n"]
        assert book[name].max_row - 1 == count
    heads, *rows = book["section_capacity"].values
    carrying = [row[heads.index("carrying_mt (Mt/year)")] for row in rows]
    assert carrying == pytest.approx([row["carrying_mt"] for row in sections], rel=1e-14)


def test_another_process_zone_and_hash_seed_give_the_same_bytes(angren_pop):
    elsewhere = {**os.environ, "TZ": "Pacific/Kiritimati", "PYTHONHASHSEED": "77"}
    outcome = railcap_process("run", "-w", angren_pop, "--month", "2025-12", env=elsewhere)
    assert outcome.code == 0, outcome.err
    for name in ("report.html", "report.pdf", "report.xlsx"):
        written = (angren_pop / "reports" / "2025-12" / name).read_bytes()
        assert written == (angren_pop / "rendered" / name).read_bytes(), name


def test_a_large_network_gets_pdfs_for_flagged_and_asked_sections_only(tmp_path):
    names = {"Full": 2_000_000, "Quiet": 1000, "../Ташкент": 1000}
    workspace = make_like_sections(tmp_path, names)
    (workspace / "railcap.toml").write_text("[report]\nall_pdfs_up_to = 2\n")
    run(workspace)
    folder = tmp_path / "rendered"
    warnings = render(workspace, folder, pdf_sections=["../Ташкент", "Nowhere"])
    assert warnings == ['A PDF was asked for "Nowhere", but the run has no such section.']
    assert {path.stem for path in folder.glob("*.pdf")} == {
        "report",
        "section-full",
        "section-tashkent",
    }
    links = set(re.findall(r'href="\./([^"]+)"', (folder / "report.html").read_text("utf-8")))
    assert links == {path.name for path in folder.glob("section-*.html")}
    assert len(links) == 3
