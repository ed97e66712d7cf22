"""Plays 2025 through the flows on a server of its own, and prints what happened as JSON."""

import json
import os
import sys
from contextlib import contextmanager
from datetime import UTC, date, datetime
from pathlib import Path
from unittest import mock

from railcap_core.common.months import add_months
from railcap_core.report.formats import pdf
from railcap_core.scheduling.server import local_server, point_at
from tests.scheduling.mailbox import LINE, Mailbox, free_port, pdfs_of, text_of
from tests.support import edit, make_workspace

SETTINGS = '[schedule]\nfirst_month = "2025-01"\nretries = 1\nretry_delay_s = 0\n'
READERS = 'to = ["plan@example.org", "depot@example.org"]'


class Crash(BaseException):
    """No handler of railcap's catches it."""


def without_layout(title, page, styles):
    """Laying out pages is half of a year's work, and test_schedule does it. The audits still
    compare every word and chart that goes into a PDF."""
    return b"%PDF-" + str(page(lambda svg: svg)).encode(), []


def play(folder, box):
    from railcap_core.flows.daily_load import daily_load
    from railcap_core.flows.monthly_report import monthly_report
    from railcap_core.flows.yearly_audit import yearly_audit

    from railcap_core.scheduling import tasks

    states = {}

    def fire(flow, number, day):
        """On that day after the month's end."""
        due = add_months(date(2025, number, 1), 1)
        moment = datetime(due.year, due.month, day, 9, tzinfo=UTC)
        with mock.patch.object(tasks, "scheduled_time", lambda: moment):
            try:
                states[f"{number}/{day}"] = flow(str(folder), return_state=True).name
            except Crash:
                states[f"{number}/{day}"] = "Crashed"

    def arrive(number, tonnes=400_000):
        text = f"section,month,net_t\nA-B,2025-{number:02},{tonnes}"
        (folder / "inbox" / f"freight_stats_{number}.csv").write_text(text)

    @contextmanager
    def outage():
        box.__exit__()
        yield
        box.__enter__()

    def month(number):
        arrive(number)
        fire(monthly_report, number, 5)

    month(1)
    fire(monthly_report, 2, 5)  # late
    fire(daily_load, 2, 6)
    arrive(2)
    fire(daily_load, 2, 7)
    arrive(2, 450_000)  # a correction
    month(3)
    arrive(4, "many")  # a bad file
    fire(monthly_report, 4, 5)
    edit(folder, "freight_stats_4.csv", "many", "400000")
    with mock.patch.object(tasks, "write_reports", side_effect=Crash):
        fire(daily_load, 4, 6)
    month(5)
    with outage():
        month(6)
    box.replies["depot@example.org"] = ["451 Try later"] * 4
    month(7)
    for number in range(8, 13):
        month(number)
    fire(monthly_report, 12, 6)
    fire(yearly_audit, 12, 15)
    return states


if __name__ == "__main__":
    folder, port = make_workspace(Path(sys.argv[1]), **LINE), free_port()
    home = folder / ".railcap" / "prefect"
    point_at(home, port)
    os.environ["PREFECT_SERVER_UI_ENABLED"] = "false"
    with local_server(home, port), Mailbox() as box:
        (folder / "railcap.toml").write_text(SETTINGS + box.settings() + READERS)
        with mock.patch.object(pdf, "_typeset", without_layout):
            states = play(folder, box)
        from prefect.artifacts import Artifact
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        audit = Artifact.get("railcap-summary").data
        APILogWorker.drain_all()
        EventsWorker.drain_all()
    reports = {
        name: [each for m in box.to(name) for each in pdfs_of(m)] for name in ("plan", "depot")
    }
    told = [[message["Subject"], text_of(message)] for message in box.to("ops")]
    print(json.dumps({"states": states, "reports": reports, "notices": told, "audit": audit}))
