"""What the tests of the schedule start on 127.0.0.1, besides a mail server."""

import json
import os
import select
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

from tests.support import optional_module

# No test waits for this. It only ends one that hangs, also on a busy machine.
HUNG_AFTER_S = 900
OWN_SERVER = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
# A block that is saved registers its own type. Registering all of Prefect's slows each new server.
OWN_SERVER["PREFECT_API_BLOCKS_REGISTER_ON_START"] = "false"
OWN_SERVER["PREFECT_SERVER_UI_ENABLED"] = "false"
BLOCK = 'notify_block = "custom-webhook/office"\n'


@contextmanager
def webhook():
    """Yields its port and what it has taken. It answers Mattermost's address with an error."""
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            notice = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            is_mattermost = "hooks" in self.path
            received.extend([] if is_mattermost else [notice])
            self.send_response(500 if is_mattermost else 204)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.server_port, received
        finally:
            server.shutdown()


def save_block(hook_port):
    """The one that ``BLOCK`` names."""
    from prefect.blocks.notifications import CustomWebhookNotificationBlock

    url, body = f"http://127.0.0.1:{hook_port}/", {"subject": "{{subject}}", "body": "{{body}}"}
    CustomWebhookNotificationBlock(name="office", url=url, json_data=body).save("office")


@contextmanager
def far_worker():
    """Yields a Dask cluster and the process of its one worker, which must not dial Prefect."""
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        optional_module("distributed").LocalCluster(n_workers=0, **local) as cluster,
        socket.create_server(("127.0.0.1", 0)) as silent_api,
    ):
        api = {"PREFECT_API_URL": f"http://127.0.0.1:{silent_api.getsockname()[1]}/api"}
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
        command += ["--dashboard-address=127.0.0.1:0"]
        with subprocess.Popen(command, env=os.environ | api) as worker:
            try:
                cluster.wait_for_workers(1, timeout=HUNG_AFTER_S)
                yield cluster, worker
            finally:
                worker.kill()
        assert not select.select([silent_api], [], [], 0)[0], "The worker dialled Prefect."
