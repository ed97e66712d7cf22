"""A month's reports in several languages, side by side."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

from railcap_core.report import render
from tests.scheduling.mailbox import LINE, Mailbox, pdfs_of
from tests.support import edit, make_workspace, railcap, run

STATISTICS = "section,month,net_t\nA-B,2025-12,310000"


@pytest.fixture
def rendered(monkeypatch):
    """Stands in for the slow renderer, and lists the languages that it was asked for."""
    languages = []

    def stand_in(con, run, folder, language, **_):
        languages.append(language)
        for name in ("report.pdf", "summary.xlsx"):
            (folder / name).write_text(f"{language} {run.revision}")
        return []

    monkeypatch.setattr(render, "render_reports", stand_in)
    return languages


def office(folder, settings=""):
    make_workspace(folder, **LINE, freight_stats=STATISTICS)
    (folder / "railcap.toml").write_text(settings)
    return folder


def report(folder, *options):
    outcome = railcap("run", "-w", folder, "--json", *options)
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)["runs"][0]


def pdfs(folder):
    month = folder / "reports" / "2025-12"
    return {
        path.parent.relative_to(month).as_posix(): path.read_text()
        for path in month.rglob("report.pdf")
    }


def test_a_further_language_leaves_the_workspace_s_own_alone(tmp_path, rendered):
    report(office(tmp_path, 'language = "ru"'))
    given = report(tmp_path, "--lang", "uz")
    assert [Path(each).read_text() for each in (*given["reports"], given["summary"])] == [
        "uz 1"
    ] * 2
    assert list(given["report_folders"]) == ["ru", "uz"]
    assert Path(report(tmp_path)["reports"][0]).read_text() == "ru 1"
    assert (pdfs(tmp_path), rendered) == ({".": "ru 1", "uz": "uz 1"}, ["ru", "uz"])


def test_with_no_language_set_the_asked_one_has_the_released_names(tmp_path, rendered):
    for language in ("ru", "uz", "ru"):
        (path,) = report(office(tmp_path), "--lang", language)["reports"]
        assert Path(path) == tmp_path / "reports" / "2025-12" / "report.pdf"
        assert Path(path).read_text() == f"{language} 1"
    assert (pdfs(tmp_path), rendered) == ({".": "ru 1", "uz": "uz 1"}, ["ru", "uz"])
    assert not (tmp_path / "reports" / "2025-12" / "ru").exists()


@pytest.mark.usefixtures("rendered")
def test_all_languages_go_stale_and_are_revised_together(tmp_path):
    report(office(tmp_path, 'language = "ru"'), "--lang", "en")
    assert (
        report(office(tmp_path, 'language = "ru"\n[report]\nlanguages = ["uz"]'))["revision"] == 1
    )
    edit(tmp_path, "freight_stats.csv", "310000", "320000")
    run(tmp_path)
    month = tmp_path / "reports" / "2025-12"
    marks = {path.parent.name: path.read_text() for path in month.rglob("OUT-OF-DATE.txt")}
    assert (sorted(marks), len({*marks.values()})) == (["2025-12", "en", "uz"], 3)
    assert "out of date" in marks["en"]
    report(tmp_path)
    assert pdfs(tmp_path) == {
        ".": "ru 2",
        "en": "en 2",
        "uz": "uz 2",
        "revisions/1": "ru 1",
        "revisions/1/en": "en 1",
        "revisions/1/uz": "uz 1",
    }
    assert list(month.rglob("OUT-OF-DATE.txt")) == []
    shutil.rmtree(month / "en")
    edit(tmp_path, "freight_stats.csv", "320000", "330000")
    assert list(report(tmp_path)["report_folders"]) == ["ru", "uz"]


@pytest.mark.usefixtures("rendered")
def test_a_further_language_is_protected_exported_audited_and_mended(tmp_path):
    report(office(tmp_path, '[report]\nlanguages = ["uz"]'))
    uzbek = tmp_path / "reports" / "2025-12" / "uz" / "summary.xlsx"
    assert railcap("sql", "-w", tmp_path, "SELECT 1", "-o", uzbek).code == 2
    assert railcap("audit", "-w", tmp_path, "--export", tmp_path / "run.zip").code == 0
    with zipfile.ZipFile(tmp_path / "run.zip") as bundle:
        assert bundle.read("reports/uz/summary.xlsx") == b"uz 1"
    uzbek.write_text("changed")
    audit = railcap("audit", "-w", tmp_path)
    assert (audit.code, "uz/summary.xlsx" in audit.out + audit.err) == (1, True)
    report(tmp_path)
    assert uzbek.read_text() == "uz 1"


@pytest.mark.usefixtures("rendered")
def test_a_recipient_gets_the_filed_report_of_their_language(tmp_path):
    with Mailbox() as box:
        own = '[[mail.recipients]]\naddress = "depot@example.org"\nlanguage = "uz"'
        report(office(tmp_path, box.settings() + own))
        assert railcap("send", "-w", tmp_path).code == 0
    assert pdfs(tmp_path) == {".": "en 1", "uz": "uz 1"}
    assert pdfs_of(*box.to("depot")) == {"2025-12-r1-report.pdf": b"uz 1"}
