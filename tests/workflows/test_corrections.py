"""A later revision draws only the sections' reports that change."""

import json
from dataclasses import replace

import pytest
from pypdf import PdfReader

from railcap_core.report import section_files
from tests.report.preview import words
from tests.scheduling.mailbox import LINE
from tests.support import edit, lacking, make_like_sections, make_workspace, query, railcap, run

TONNES = {"Fuller": 3_000_000, "Full": 2_000_000, "Quiet": 1000}


@pytest.fixture
def drawn(monkeypatch):
    """The sections that were drawn. Only page one is, since the rest is slow to typeset."""
    sections, document = [], section_files.section_document

    def front(view, *more):
        sections.append(view.section)
        return replace(document(view, *more), chapters=[])

    monkeypatch.setattr(section_files, "section_document", front)
    return sections


def test_unchanged_sections_are_stamped_anew_and_pass_the_audit(tmp_path, drawn):
    workspace = make_like_sections(tmp_path, TONNES)
    settings, folder = workspace / "railcap.toml", workspace / "reports" / "2025-12"
    settings.write_text("[report]\nall_pdfs_up_to = 0\nworst_pdfs_up_to = 1\n")

    def report():
        drawn.clear()
        outcome = railcap("run", "-w", workspace, "--jobs", "1")
        assert outcome.code == 0, outcome.err
        if "Pango" in outcome.err:
            lacking("Pango is not installed")
        return outcome.err

    assert "an HTML report but no PDF: 1." in report()
    assert {path.stem for path in folder.glob("*.pdf")} == {"report", "section-fuller"}

    edit(workspace, "freight_stats.csv", "Quiet,2025-12,1000", "Quiet,2025-12,1200")
    with (folder / "section-full.html").open("a") as touched:
        touched.write("a user's note")
    report()
    assert sorted(drawn) == ["Full", "Quiet"]
    for kept, revision, other in ((folder, 2, 1), (folder / "revisions" / "1", 1, 2)):
        pages = [page.extract_text() for page in PdfReader(kept / "section-fuller.pdf").pages]
        for text in (*pages, words((kept / "section-fuller.html").read_text("utf-8"))):
            assert f"revision {revision}" in text
            assert f"revision {other}" not in text

    drawn.clear()
    audit = railcap("audit", "-w", workspace, "--month", "2025-12", "--json")
    assert audit.code == 0, audit.out
    assert sorted(drawn) == sorted(TONNES)
    assert json.loads((folder / "manifest.json").read_bytes())["revision"] == 2

    settings.write_text(settings.read_text() + 'organisation = "Planning office"\n')
    report()
    assert sorted(drawn) == sorted(TONNES)


def test_new_cost_rates_leave_a_section_without_a_yard_as_it_was_calculated(tmp_path):
    run(make_workspace(tmp_path, **LINE))
    rates = "currency,wagon_hour,train_hour,shunting_hour\nUZS,973,157585,218913\n"
    run(make_workspace(tmp_path, cost_rates=rates))
    assert len(query(tmp_path, "SELECT DISTINCT calculation_id FROM ledger.run_sections")) == 1
