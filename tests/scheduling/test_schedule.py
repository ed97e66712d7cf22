"""``railcap schedule`` with a real Prefect server on 127.0.0.1."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from datetime import UTC, datetime
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from railcap_core.common.months import add_months
from tests.support import ROOT, edit, make_workspace, query, railcap_process

LINE = {
    "sections": "section,tracks,weight_even_t,weight_odd_t\nA-B,1,3000,3000",
    "stations": "section,station,km\nA-B,A,0\nA-B,B,20",
    "running_times": "section,from_station,to_station,minutes\nA-B,A,B,20\nA-B,B,A,20",
}
OWN_SERVER = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def ask(port, path):
    connection = HTTPConnection("127.0.0.1", port, timeout=30)
    connection.request("POST", f"/api/{path}/filter", "{}", {"Content-Type": "application/json"})
    return json.load(connection.getresponse())


@contextmanager
def scheduling(workspace, port, settings):
    """Yields a function that waits for a condition. On leaving, SIGTERM must stop it all."""
    (workspace / "railcap.toml").write_text(
        f'[schedule]\nload = ""\naudit = ""\nretries = 0\n{settings}'
    )
    log = workspace / "schedule.log"
    command = [sys.executable, "-m", "railcap_core", "schedule", "-w", workspace, "--port", port]
    with log.open("w") as output:
        process = subprocess.Popen(map(str, command), stderr=output, stdout=output, env=OWN_SERVER)

    def wait_for(condition):
        deadline = time.monotonic() + 200
        while not condition():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.5)

    try:
        wait_for(lambda: "Serving" in log.read_text())
        yield wait_for
    finally:
        process.terminate()
        code = process.wait(120)
    assert (code, "Traceback" in log.read_text()) == (0, False), log.read_text()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))


@contextmanager
def webhook():
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", received
        server.shutdown()


def try_the_flows(workspace, port):
    (workspace / "railcap.toml").write_text(
        '[schedule]\nretry_delay_s = 0\nnotify_block = "custom-webhook/office"'
    )
    prefect = {"PREFECT_API_URL": f"http://127.0.0.1:{port}/api", "PREFECT_HOME": str(workspace)}
    with webhook() as (url, received):
        command = [sys.executable, "-m", "tests.scheduling.flow_trials", workspace, url]
        done = subprocess.run(
            command, cwd=ROOT, env=OWN_SERVER | prefect, capture_output=True, text=True, check=False
        )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), received


def test_the_schedule_fires_retries_notifies_stops_and_catches_up(tmp_path):
    """One test, since a server takes 20 s to start and the schedule a minute to fire."""
    workspace, port = make_workspace(tmp_path / "served", **LINE), free_port()
    due = add_months(datetime.now(UTC).date(), -1)

    def summaries():
        return [each["data"] for each in ask(port, "artifacts") if "A&#45;B" in each["data"]]

    with scheduling(workspace, port, 'report = "* * * * *"') as wait_for:
        second = railcap_process("schedule", "-w", workspace, env=OWN_SERVER)
        assert (second.code, "already serving" in second.err) == (1, True)
        outcomes, received = try_the_flows(make_workspace(tmp_path / "tried", "angren-pop"), port)
        wait_for(summaries)
        # The first report was owed at the start. Only the schedule's own firing can revise it.
        edit(workspace, "running_times.csv", "A,B,20", "A,B,25")
        wait_for(lambda: len(summaries()) == 2)
    for folder in (".", "revisions/1"):
        assert (workspace / "reports" / f"{due:%Y-%m}" / folder / "report.pdf").exists()
    assert (workspace / ".railcap" / "prefect" / "prefect.db").exists()
    assert outcomes == {
        "passing fault": ["Completed", 2],
        "audit": ["Completed", 0],
        "refused input": ["Failed", 1],
    }
    made, audited, refused = received
    assert "63.5 % used" in made["body"]
    assert audited["body"] == "2025-12: passed"
    assert ("failed" in refused["subject"], "row 2" in refused["body"]) == (True, True)

    # The clock cannot be moved on by months, so the start of the schedule's duty is moved back.
    # Its one due time is the minute in which it stood still, so nothing fires after the restart.
    stopped = datetime.now(UTC)
    settings = f'report = "{stopped:%M %H %d} * *"\nfirst_month = "{add_months(due, -2):%Y-%m}"'
    with scheduling(workspace, port, settings) as wait_for:
        wait_for(lambda: len(summaries()) == 3)
    months = [row["month"] for row in query(workspace, "FROM runs")]
    assert months == [due, due, add_months(due, -2), add_months(due, -1)]


def test_a_port_in_use_gets_a_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = railcap_process(
            "schedule", "-w", make_workspace(tmp_path), "--port", port, env=OWN_SERVER
        )
    assert (outcome.code, f"Port {port}" in outcome.err) == (1, True)
