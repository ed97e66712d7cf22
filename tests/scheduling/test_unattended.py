"""What nobody would notice by themselves. The flows' steps are called without Prefect's server."""

import hashlib
import logging
import shutil
from contextlib import suppress
from datetime import UTC, date, datetime

import pytest

from railcap_core.common.errors import RefusedInputError
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import parse_settings
from railcap_core.report import folders
from railcap_core.scheduling import announcing, backlog, tasks
from railcap_core.scheduling.mail import delivery
from railcap_core.studies import section as calculation
from railcap_core.warehouse.loading import storing
from railcap_core.workflows.run import load_inputs
from tests.scheduling.mailbox import LINE, Mailbox
from tests.support import edit, make_workspace, query, railcap, run

STATS = "section,month,net_t\n"
MONTHS = STATS + "A-B,2025-10,310000\nA-B,2025-11,320000\n"
MARK = "reports/2025-10/OUT-OF-DATE.txt"
MAIL = '[mail]\nsender = "railcap@example.org"\nto = ["plan@example.org"]\n'


@pytest.fixture(scope="module", autouse=True)
def capacity_only():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calculation, "TOPICS", calculation.TOPICS[:2])
        yield


@pytest.fixture(scope="module")
def reported(tmp_path_factory, capacity_only):
    """Two sections. October's report is a manifest alone."""
    two = {name: text + text[text.index("\n") :].replace("A", "C") for name, text in LINE.items()}
    folder = make_workspace(tmp_path_factory.mktemp("reported"), **two, freight_stats=MONTHS)
    run(folder, month="2025-10")
    (rendered := folder / "rendered").mkdir()
    manifest = folders.Manifest(1, 1, "en", [], {})
    folders.put_in_place(rendered, folder / "reports/2025-10", manifest)
    return folder


@pytest.fixture
def office(reported, tmp_path):
    return shutil.copytree(reported, tmp_path / "office")


@pytest.fixture
def daily(office, monkeypatch):
    """Makes a daily load, and gives what the operator is told."""
    told = []
    monkeypatch.setattr(tasks, "retried", lambda step, _: step.fn)
    monkeypatch.setattr(tasks, "get_run_logger", logging.getLogger)
    monkeypatch.setattr(tasks, "scheduled_time", lambda: datetime(2025, 12, 6, tzinfo=UTC))
    monkeypatch.setattr(tasks, "_report", lambda *_: None)
    monkeypatch.setattr(announcing, "_show", lambda *_: None)
    monkeypatch.setattr(announcing, "alert", lambda *args: told.extend(map(str, args[-1])))

    def load(due=None):
        told.clear()
        with (
            suppress(RefusedInputError),
            announcing.announcing(str(office), announcing.DAILY_LOAD) as news,
        ):
            tasks.report_backlog(str(office), due, news)
        return "\n".join(told)

    return load


def archived(office, name):
    content = (office / "inbox" / name).read_bytes()
    return office / "archive/files" / hashlib.sha256(content).hexdigest()


def test_the_operator_hears_once_of_each_loss(office, daily):
    assert daily() == ""
    archived(office, "stations.csv").unlink()
    make_workspace(office, freight_stats_bad=STATS + "A-B,2025-09,many")
    assert "restored from inbox/stations.csv" in daily()  # though the load is refused
    (office / "inbox/freight_stats_bad.csv").unlink()
    archived(office, "sections.csv").unlink()
    (office / "inbox/sections.csv").unlink()
    edit(office, "freight_stats.csv", "A-B,2025-11,320000\n", "")
    lost, shrunken = daily().splitlines()
    assert "Restore it from a backup" in lost
    assert "1 row of freight_stats that only that version had no longer counts" in shrunken
    assert daily() == ""
    make_workspace(office, freight_stats=STATS + "A-B,2025-09,300000\n")
    assert daily().splitlines()[0] == shrunken  # October's row, this time


def test_a_fault_of_the_workspace_makes_no_revision(office):
    archived(office, "sections.csv").unlink()
    (office / "inbox/sections.csv").unlink()
    (office / "inbox/letter.docx").touch()
    outcome = run(office, month="2025-10")
    assert "2025-10, revision 1, unchanged" in outcome.out
    assert ("from a backup" in outcome.err, "letter.docx" in outcome.err) == (True, True)
    assert "from a backup" in railcap("check", "-w", office).err


def test_traffic_from_the_future_is_named_and_sets_no_month(office, daily, monkeypatch):
    make_workspace(
        office,
        freight_stats_late=STATS + "A-B,2025-12,330000\nA-B,2026-03,300000\n",
        od_flows="origin,destination,month,net_t\nA,B,2062-11,1000\n",
        wagon_flows="station,section,arrived_at,destination,wagons\nA,A-B,2062-11-03 10:00,B,1\n",
    )
    with monkeypatch.context() as patch:
        patch.setattr(storing, "now", lambda: datetime(2025, 12, 6))
        told = daily().splitlines()
    assert [line.partition(", which")[0] for line in told] == [
        "freight_stats_late.csv, row 3: freight_stats has traffic of 2026-03",
        "od_flows.csv, row 2: od_flows has traffic of 2062-11",
        "wagon_flows.csv, row 2: wagon_flows has traffic of 2062-11",
    ]
    # That March has passed by now, and the row is still a slip.
    assert daily(date(2026, 3, 1)).startswith("2026-03 has no statistics")
    assert railcap("run", "-w", office, "--no-report").out.startswith("2025-12, revision 1\n")
    assert run(office, month="2026-03").out.startswith("2026-03, revision 1\n")
    before = query(office, "FROM warnings")
    assert railcap("rebuild", "-w", office).code == 0
    assert query(office, "FROM warnings") == before
    edit(office, "freight_stats_late.csv", "2026-03,300000", "2026-03,305000")
    monkeypatch.setattr(storing, "now", lambda: datetime(2026, 4, 3))
    assert "2026-03" not in daily(date(2026, 3, 1))


def test_check_names_every_section_of_the_settings_that_does_not_exist(office):
    (office / "railcap.toml").write_text(
        '[report]\npdf_sections = ["a – b", "East"]\n[timetable]\nthorough_sections = ["West"]\n'
        f'[aliases.sections]\nSouth = "Sud"\n{MAIL}'
        '[[mail.recipients]]\naddress = "depot@example.org"\nsections = ["C-B", "A-BB"]'
    )
    said = railcap("check", "-w", office).err
    assert [line.partition("railcap.toml: ")[2] for line in said.splitlines()] == [
        'aliases.sections: there is no section "Sud".',
        'mail.recipients (depot@example.org): there is no section "A-BB". Did you mean "A-B"?',
        'report.pdf_sections: there is no section "East".',
        'timetable.thorough_sections: there is no section "West".',
    ]


def test_a_corrected_month_is_marked_named_and_not_mailed_unawares(office, monkeypatch):
    sent = []
    monkeypatch.setattr(delivery._Post, "send", lambda post, *_: not sent.append(post.run.run_id))
    (office / "railcap.toml").write_text(text := Mailbox().settings() + 'to = "plan@example.org"')
    edit(office, "freight_stats.csv", "320000", "325000")
    assert "out of date" not in run(office, month="2025-11").err
    edit(office, "freight_stats.csv", "310000", "290000")
    assert "The report of 2025-10 is out of date" in run(office, month="2025-11").err
    assert "railcap run --month 2025-10" in (office / MARK).read_text()
    send = ("send", "-w", office, "--month", "2025-10", "--again")
    refused = railcap(*send)
    assert (refused.code, "out of date" in refused.err) == (1, True)
    workspace, settings = Workspace(office), parse_settings(text)
    delivery.subscribe(workspace, settings.mail, [date(2025, 10, 1)])
    (held,) = delivery.deliver(workspace, settings).failed
    assert ("out of date" in str(held.error), sent) == (True, [])
    assert (railcap(*send, "--out-of-date").code, sent) == (0, [1])
    edit(office, "freight_stats.csv", "290000", "310000")
    load_inputs(workspace)
    assert not (office / MARK).exists()


def test_a_correction_stays_open_until_its_own_section_is_run(office):
    edit(office, "freight_stats.csv", "310000", "290000")
    for section, is_open in (("C-B", True), ("a-b", False)):
        run(office, "--section", section, month="2025-10")
        (latest,) = backlog.latest_runs(workspace := Workspace(office)).values()
        assert bool(delivery.out_of_date_error(workspace, latest)) == is_open


def test_flows_are_inputs_of_their_month_too(office):
    make_workspace(office, od_flows="origin,destination,month,net_t\nA,B,2025-10,1000\n")
    load_inputs(Workspace(office))
    assert backlog.corrected_months(Workspace(office), parse_settings("")) == [date(2025, 10, 1)]
