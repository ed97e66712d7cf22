"""Plays 2025 through the flows on a server of its own, and writes what happened as JSON."""

import json
import os
import signal
import sys
import time
from contextlib import contextmanager
from datetime import UTC, date, datetime
from pathlib import Path
from unittest import mock

from railcap_core.common.errors import PassingError
from railcap_core.common.messages import Message
from railcap_core.common.months import add_months
from railcap_core.report import render, section_files
from railcap_core.report.formats import pdf
from railcap_core.scheduling.server import local_server, point_at
from tests.scheduling.mailbox import LINE, Mailbox, free_port, pdfs_of, text_of
from tests.scheduling.servers import BLOCK, HUNG_AFTER_S, far_worker, save_block, webhook
from tests.support import edit, make_workspace

SETTINGS = '[schedule]\nfirst_month = "2025-01"\nretries = 1\nretry_delay_s = 0\n'
READERS = 'to = ["plan@example.org", "depot@example.org"]'


class Crash(BaseException):
    """No handler of railcap's catches it."""


@contextmanager
def without_layout():
    """Pages and workbooks would be most of a year's work, and test_schedule makes them.
    The audits still compare every result, and every word of the reports."""

    def typeset(_title, page, _styles):
        return b"%PDF-" + str(page(lambda svg: svg)).encode(), []

    with (
        mock.patch.object(pdf, "_typeset", typeset),
        mock.patch.object(pdf, "stamped_pdf", lambda made, slip, _: made + b"%stamp" + slip),
        mock.patch.object(section_files, "unstamped_pdf", lambda made: made.split(b"%stamp")[0]),
        mock.patch.object(render, "workbook", lambda *_: b""),
    ):
        yield


def play(folder, box, hook_port):
    from railcap_core.flows.daily_load import daily_load
    from railcap_core.flows.monthly_report import monthly_report
    from railcap_core.flows.yearly_audit import yearly_audit

    # isort: split
    from prefect.blocks.notifications import MattermostWebhook

    from railcap_core.scheduling import tasks

    states = {}

    def fire(flow, number, day, *month, schedule="", block=BLOCK):
        """On that day after the month's end, with further lines of [schedule]."""
        text = SETTINGS + block + schedule + box.settings() + READERS
        (folder / "railcap.toml").write_text(text)
        due = add_months(date(2025, number, 1), 1)
        moment = datetime(due.year, due.month, day, 9, tzinfo=UTC)
        print(f"=== {number}/{day}", file=sys.stderr, flush=True)
        with mock.patch.object(tasks, "scheduled_time", lambda: moment):
            try:
                states[f"{number}/{day}"] = flow(str(folder), *month, return_state=True).name
            except Crash:
                states[f"{number}/{day}"] = "Crashed"

    def arrive(number, tonnes=100_000):
        text = f"section,month,net_t\nA-B,2025-{number:02},{tonnes}"
        (folder / "inbox" / f"freight_stats_{number}.csv").write_text(text)

    def month(number, **settings):
        arrive(number)
        fire(monthly_report, number, 5, **settings)

    save_block(hook_port)
    month(1)

    fire(monthly_report, 2, 5)  # late
    fire(daily_load, 2, 6)
    fire(monthly_report, 2, 7, "2025-02")
    early = sorted(path.name for path in (folder / "reports").iterdir())
    arrive(2)
    fire(daily_load, 2, 8)

    arrive(2, 120_000)  # a correction
    month(3)

    arrive(4, "many")  # a bad file
    fire(monthly_report, 4, 5)
    edit(folder, "freight_stats_4.csv", "many", "100000")
    with mock.patch.object(tasks, "write_reports", side_effect=Crash):
        fire(daily_load, 4, 6)

    once = [PassingError(Message("The disk is full.")), mock.DEFAULT]
    with mock.patch.object(tasks, "load_inputs", wraps=tasks.load_inputs, side_effect=once):
        month(5)

    box.__exit__()  # a mail outage, and then one mailbox that is away
    month(6)
    box.__enter__()
    box.replies["depot@example.org"] = ["451 Try later"] * 4
    month(7)

    # This block answers an error of its server with silence.
    MattermostWebhook(hostname="127.0.0.1", port=hook_port, token="a" * 26).save("planning")
    month(8, block='notify_block = "mattermost-webhook/planning"\n')

    with mock.patch.object(tasks, "load_inputs", lambda *_, **__: time.sleep(HUNG_AFTER_S)):
        month(9, schedule="time_limit_min = 0.05")
    fire(monthly_report, 9, 6, "2025-09")

    with far_worker() as (cluster, worker):
        dask = f'dask = "{cluster.scheduler_address}"\n'
        month(10, schedule=dask)
        batches = cluster.scheduler.n_tasks
        worker.send_signal(signal.SIGSTOP)
        month(11, schedule=dask + "dask_wait_s = 3")

    month(12)
    fire(monthly_report, 12, 6)
    fire(yearly_audit, 12, 15)
    return {"states": states, "reported while late": early, "batches on Dask": batches}


if __name__ == "__main__":
    # A slow line has few paths to lay.
    slow = LINE | {"running_times": LINE["running_times"].replace(",20", ",100")}
    folder, port = make_workspace(Path(sys.argv[1]), **slow), free_port()
    home = folder / ".railcap" / "prefect"
    point_at(home, port)
    os.environ["PREFECT__SERVER_WEBSERVER_ONLY"] = "1"  # nothing is left to its scheduler
    with local_server(home, port), Mailbox() as box, webhook() as (hook_port, hooked):
        with without_layout():
            year = play(folder, box, hook_port)
        from prefect.artifacts import Artifact
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        year["audit"] = Artifact.get("railcap-summary").data
        APILogWorker.drain_all()
        EventsWorker.drain_all()
    year["reports"] = {
        name: [each for m in box.to(name) for each in pdfs_of(m)] for name in ("plan", "depot")
    }
    year["notices"] = [[message["Subject"], text_of(message)] for message in box.to("ops")]
    year["block"] = hooked
    (folder / "year.json").write_text(json.dumps(year))
