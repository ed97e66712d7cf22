"""``railcap schedule`` with a real Prefect server on 127.0.0.1."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, HTTPServer

import psutil
import pytest

from railcap_core.common.months import add_months
from railcap_core.scheduling import server
from tests.scheduling.mailbox import LINE, Mailbox, free_port, text_of
from tests.support import ROOT, edit, make_workspace, query, railcap_process

BLOCK = 'notify_block = "custom-webhook/office"'
OWN_SERVER = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
# A block that is saved registers its own type. Registering all of Prefect's slows each new server.
OWN_SERVER["PREFECT_API_BLOCKS_REGISTER_ON_START"] = "false"
HUNG_AFTER_S = 900


def post(port, path):
    connection = HTTPConnection("127.0.0.1", port, timeout=HUNG_AFTER_S)
    connection.request("POST", f"/api/{path}", "{}", {"Content-Type": "application/json"})
    response = connection.getresponse()
    assert response.status < 300, response.read()
    return json.loads(response.read() or "null")


def ask(port, path):
    return post(port, f"{path}/filter")


def deployment(port, flow):
    (found,) = (each for each in ask(port, "deployments") if flow in each["entrypoint"])
    return f"deployments/{found['id']}"


def is_idle(port):
    """No run is due or under way. A busy machine falls behind a schedule of every minute."""
    return not any(
        run["state_type"] in ("SCHEDULED", "PENDING", "RUNNING")
        and datetime.fromisoformat(run["expected_start_time"]) <= datetime.now(UTC)
        for run in ask(port, "flow_runs")
    )


def children(process, module):
    """Of the schedule that this test started."""
    found = []
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.Error):
            found += [child] * any(module in word for word in child.cmdline())
    return found


@contextmanager
def scheduling(workspace, port, settings, *, quiet=True):
    """Yields its process, and a way to wait for a condition. SIGTERM must stop it all."""
    (workspace / "railcap.toml").write_text(
        f'[schedule]\nload = ""\naudit = ""\nretries = 0\n{settings}'
    )
    log = workspace / "schedule.log"
    command = [sys.executable, "-m", "railcap_core", "schedule", "-w", workspace, "--port", port]
    with log.open("w") as output:
        process = subprocess.Popen(map(str, command), stderr=output, stdout=output, env=OWN_SERVER)

    def wait_for(condition):
        deadline = time.monotonic() + HUNG_AFTER_S
        while not condition():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(1)

    try:
        wait_for(lambda: "Serving" in log.read_text())
        yield process, wait_for
    finally:
        process.terminate()
        code = process.wait(HUNG_AFTER_S)
    assert code == 0, log.read_text()
    assert not quiet or "Traceback" not in log.read_text(), log.read_text()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))


@contextmanager
def webhook():
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(500 if "hooks" in self.path else 204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield str(server.server_port), received
        server.shutdown()


def try_the_flows(workspace, port, hook_port, received):
    prefect = {"PREFECT_API_URL": f"http://127.0.0.1:{port}/api", "PREFECT_HOME": str(workspace)}
    command = [sys.executable, "-m", "tests.scheduling.flow_trials", workspace, hook_port]
    with Mailbox() as box:
        settings = f"[schedule]\nretry_delay_s = 0\n{BLOCK}{box.settings()}"
        (workspace / "railcap.toml").write_text(settings)
        done = subprocess.run(
            command, cwd=ROOT, env=OWN_SERVER | prefect, capture_output=True, text=True, check=False
        )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {
        "passing fault": ["Completed", 2],
        "audit": ["Completed", 0],
        "no statistics": ["Waiting", 1],
        "refused input": ["Failed", 1],
        "hang": ["Failed", 0],
    }
    made, audited, waiting, refused, _swallowed = received
    assert "63.5 % used" in made["body"]
    assert audited["body"] == "2025-12: passed"
    assert "2026-11 has no statistics" in waiting["body"]
    assert not (workspace / "reports" / "2026-11").exists()
    assert ("failed" in refused["subject"], "row 2" in refused["body"]) == (True, True)
    assert "mattermost-webhook/planning did not notify" in done.stderr
    assert "time_limit_min" in text_of(box.to("ops")[2])
    assert box.subjects("ops")[3:] == ["railcap: mattermost-webhook/planning did not notify"]
    assert "Traceback" not in done.stderr, done.stderr


def test_the_schedule_fires_retries_notifies_stops_and_catches_up(tmp_path):
    """One test, since a server takes 20 s to start and the schedule a minute to fire."""
    workspace, port = make_workspace(tmp_path / "served", **LINE), free_port()
    due = add_months(datetime.now(UTC).date(), -1)

    def summaries():
        return [each["data"] for each in ask(port, "artifacts") if "A&#45;B" in each["data"]]

    with webhook() as (hook_port, received), Mailbox() as box:
        with scheduling(workspace, port, 'report = "* * * * *"') as (process, wait_for):
            second = railcap_process("schedule", "-w", workspace, env=OWN_SERVER)
            assert (second.code, "already serving" in second.err) == (1, True)
            wait_for(summaries)
            # The first report was owed at the start. Only the schedule's own firing can revise it.
            edit(workspace, "running_times.csv", "A,B,20", "A,B,25")
            wait_for(lambda: len(summaries()) == 2)
            post(port, f"{deployment(port, 'monthly')}/pause_deployment")
            tried = make_workspace(tmp_path / "tried", "angren-pop")
            try_the_flows(tried, port, hook_port, received)
            wait_for(lambda: is_idle(port) and not children(process, "engine"))
        for folder in (".", "revisions/1"):
            assert (workspace / "reports" / f"{due:%Y-%m}" / folder / "report.pdf").exists()
        assert (workspace / ".railcap" / "prefect" / "prefect.db").exists()

        # The clock cannot be moved on by months, so the start of the schedule's duty is moved
        # back. Its one due time is the minute in which it stood still, so nothing fires again.
        stopped = datetime.now(UTC)
        settings = (
            f'report = "{stopped:%M %H %d} * *"\nfirst_month = "{add_months(due, -2):%Y-%m}"\n'
            f'notify_on = ["failure"]\n{BLOCK}{box.settings()}'
        )
        received.clear()
        with scheduling(workspace, port, settings, quiet=False) as (process, wait_for):
            wait_for(lambda: len(summaries()) == 3)
            wait_for(lambda: is_idle(port) and not children(process, "engine"))
            break_the_schedule(workspace, port, process, wait_for, received)
    told = ["Daily load crashed", "Daily load failed", "The Prefect server died"]
    assert box.subjects("ops") == [f"railcap: {title}" for title in told]
    assert [each["subject"] for each in received] == box.subjects("ops")
    assert "schedule.revise_month" in text_of(box.to("ops")[1])
    months = [row["month"] for row in query(workspace, "FROM runs")]
    assert months == [due, due, add_months(due, -2), add_months(due, -1)]


def break_the_schedule(workspace, port, process, wait_for, received):
    """A killed flow, a slip in railcap.toml, and a killed server."""
    settings = workspace / "railcap.toml"
    settings.write_text(settings.read_text().replace("retries", "revise_month = 3\nretries"))
    for _ in range(2):
        post(port, f"{deployment(port, 'daily')}/create_flow_run")
    wait_for(lambda: children(process, "engine"))
    children(process, "engine")[0].kill()
    wait_for(lambda: len(received) == 2 and not children(process, "engine"))
    children(process, "scheduling.server")[0].kill()
    wait_for(lambda: len(received) == 3 and server._answers(port))


def test_a_port_in_use_gets_a_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = railcap_process(
            "schedule", "-w", make_workspace(tmp_path), "--port", port, env=OWN_SERVER
        )
    assert (outcome.code, f"Port {port}" in outcome.err) == (1, True)
