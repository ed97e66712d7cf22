"""``railcap schedule`` with a real Prefect server on 127.0.0.1."""

import json
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from http.client import HTTPConnection

import psutil
import pytest

from railcap_core.common.months import add_months
from railcap_core.scheduling import server
from tests.scheduling.mailbox import LINE, Mailbox, free_port, pdfs_of, text_of
from tests.scheduling.servers import BLOCK, HUNG_AFTER_S, OWN_SERVER, save_block, webhook
from tests.support import make_workspace, query, railcap_process


def post(port, path):
    connection = HTTPConnection("127.0.0.1", port, timeout=HUNG_AFTER_S)
    connection.request("POST", f"/api/{path}", "{}", {"Content-Type": "application/json"})
    response = connection.getresponse()
    assert response.status < 300, response.read()
    return json.loads(response.read() or "null")


def daily_load(port):
    (found,) = (each for each in post(port, "deployments/filter") if "daily" in each["entrypoint"])
    return found


def children(process, module):
    """Of the schedule that this test started."""
    found = []
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.Error):
            found += [child] * any(module in word for word in child.cmdline())
    return found


@contextmanager
def scheduling(workspace, port, settings):
    """Yields its process, and a way to wait for a condition. SIGTERM must stop it all."""
    (workspace / "railcap.toml").write_text(f'[schedule]\naudit = ""\nretries = 0\n{settings}')
    log = workspace / "schedule.log"
    command = [sys.executable, "-m", "railcap_core", "schedule", "-w", workspace, "--port", port]
    with log.open("w") as output:
        process = subprocess.Popen(map(str, command), stderr=output, stdout=output, env=OWN_SERVER)

    def wait_for(condition):
        deadline = time.monotonic() + HUNG_AFTER_S
        while not (outcome := condition()):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.5)
        return outcome

    try:
        wait_for(lambda: "Serving" in log.read_text())
        yield process, wait_for
    finally:
        process.terminate()
        code = process.wait(HUNG_AFTER_S)
    assert code == 0, log.read_text()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))


def test_the_schedule_catches_up_restarts_fires_and_tells_every_failure(tmp_path):
    """One test, since each start of a server takes 10 s."""
    from prefect.settings import PREFECT_API_URL, temporary_settings

    workspace, port = make_workspace(tmp_path, **LINE), free_port()
    now = datetime.now(UTC)
    due = add_months(now.date(), -1)
    with webhook() as (hook_port, hooked), Mailbox() as box:
        mail = f'{box.settings()}to = ["plan@example.org"]'
        # The report was due in the minute before the start, as after an outage.
        missed = f'load = ""\nreport = "{now:%M %H %d} * *"\nfirst_month = "{due:%Y-%m}"'
        with scheduling(workspace, port, missed + mail) as (process, wait_for):
            second = railcap_process("schedule", "-w", workspace, env=OWN_SERVER)
            assert (second.code, "already serving" in second.err) == (1, True)
            with temporary_settings({PREFECT_API_URL: f"http://127.0.0.1:{port}/api"}):
                save_block(hook_port)
            wait_for(lambda: box.messages and not children(process, "engine"))
        assert "Traceback" not in (workspace / "schedule.log").read_text()
        filed = (workspace / "reports" / f"{due:%Y-%m}" / "report.pdf").read_bytes()
        assert list(map(pdfs_of, box.to("plan"))) == [{f"{due:%Y-%m}-r1-report.pdf": filed}]

        each_minute = missed.replace('load = ""', f'{BLOCK}load = "* * * * *"')
        with scheduling(workspace, port, each_minute + mail) as (process, wait_for):
            assert "Catching up" not in (workspace / "schedule.log").read_text()
            # Nothing but the server's own clock starts this flow.
            (fired,) = wait_for(lambda: children(process, "engine"))
            fired.suspend()
            deployment = f"deployments/{daily_load(port)['id']}"
            post(port, f"{deployment}/pause_deployment")
            fired.kill()
            wait_for(lambda: hooked)

            settings = workspace / "railcap.toml"
            settings.write_text(
                settings.read_text().replace("retries", "revise_month = 3\nretries")
            )
            post(port, f"{deployment}/create_flow_run")
            wait_for(lambda: len(hooked) > 1 and not children(process, "engine"))

            children(process, "scheduling.server")[0].kill()
            wait_for(lambda: len(hooked) > 2 and server._answers(port))
            polled = daily_load(port)["last_polled"]
            wait_for(lambda: daily_load(port)["last_polled"] != polled)  # it asks for work again
    told = ["Daily load crashed", "Daily load failed", "The Prefect server died"]
    assert box.subjects("ops") == [f"railcap: {title}" for title in told]
    assert [each["subject"] for each in hooked] == box.subjects("ops")
    assert "schedule.revise_month" in text_of(box.to("ops")[1])
    assert query(workspace, "SELECT month FROM runs") == [{"month": due}]


def test_a_port_in_use_gets_a_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = railcap_process(
            "schedule", "-w", make_workspace(tmp_path), "--port", port, env=OWN_SERVER
        )
    assert (outcome.code, f"Port {port}" in outcome.err) == (1, True)
