"""A server that hangs, a flow that cannot be interrupted, and the pulls of a backlog."""

import socket
import subprocess
import sys
import threading
from datetime import date
from unittest import mock

from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import parse_settings
from railcap_core.scheduling import serving, tasks
from railcap_core.scheduling.announcing import News
from railcap_core.warehouse.loading.pulling import Pulls
from tests.scheduling.mailbox import Mailbox
from tests.scheduling.servers import HUNG_AFTER_S, OWN_SERVER
from tests.support import ROOT, make_workspace, query
from tests.warehouse.sources.databases import change, configure, small_line

STUCK = """
import hashlib
from railcap_core.scheduling import announcing

announcing._GRACE_S = 1
with announcing._time_limit(0.05):
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1, 6400)  # like a solver, deaf to signals
"""


def test_a_served_flow_that_is_stuck_in_compiled_code_is_ended():
    done = subprocess.run(
        [sys.executable, "-c", STUCK],
        cwd=ROOT,
        env=OWN_SERVER | {"PREFECT__RUNTIME__DEPLOYMENT__ID": "served"},
        capture_output=True,
        text=True,
        timeout=HUNG_AFTER_S,
        check=False,
    )
    assert (done.returncode, "Timeout (0:00:04)" in done.stderr) == (1, True), done.stderr


def test_the_operator_hears_once_of_a_server_that_hangs(tmp_path, monkeypatch):
    from prefect.settings import PREFECT_API_URL, temporary_settings

    monkeypatch.setattr(serving, "_HEALTH_CHECK_S", 0.1)
    leaving = mock.Mock(threading.Event)
    with Mailbox() as box, socket.create_server(("127.0.0.1", 0)) as hung:
        (make_workspace(tmp_path) / "railcap.toml").write_text(box.settings())
        url = f"http://127.0.0.1:{hung.getsockname()[1]}/api"
        told = ["railcap: The Prefect server does not answer"]
        for silent_s, subjects in ((HUNG_AFTER_S, []), (0.05, told)):
            monkeypatch.setattr(serving, "_SILENT_S", silent_s)
            leaving.wait.side_effect = [False, False, False, True]
            with temporary_settings({PREFECT_API_URL: url}):
                serving.watch_server(Workspace(tmp_path), leaving)
            assert box.subjects("ops") == subjects


def test_a_backlog_pulls_its_sources_once(tmp_path, monkeypatch):
    workspace = small_line(tmp_path)
    change(
        workspace,
        "CREATE TABLE wagons (id, arrived_at, wagon, gross_t);"
        "INSERT INTO wagons VALUES (1, '2025-11-01 08:00', '00000011', 61)",
    )
    configure(workspace, '[schedule]\nfirst_month = "2025-11"')
    monkeypatch.setattr(tasks, "retried", lambda step, _: step.fn)
    monkeypatch.setattr(tasks, "get_run_logger", mock.Mock())
    monkeypatch.setattr(tasks.render, "fn", lambda *_: [])
    news = News(parse_settings(Workspace(workspace).settings_text()))
    with mock.patch.object(Pulls, "pull_all", autospec=True, side_effect=Pulls.pull_all) as pulls:
        tasks.report_backlog(str(workspace), date(2025, 12, 1), news)
        assert (pulls.call_count, len(query(workspace, "FROM runs"))) == (1, 2)

        # A load that another has overtaken must not be reported.
        overtaken = tasks.load.fn(str(workspace))
        change(workspace, "UPDATE wagons SET gross_t = 70")
        latest = tasks.load.fn(str(workspace))
        run_id = tasks.calculate.fn(str(workspace), date(2026, 1, 1), overtaken)
    sql = f"SELECT load_id FROM ledger.runs WHERE run_id = {run_id}"
    assert (
        query(workspace, sql) == [{"load_id": latest.load_id}] != [{"load_id": overtaken.load_id}]
    )
