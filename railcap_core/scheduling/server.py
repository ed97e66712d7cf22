"""A Prefect server on 127.0.0.1 that keeps its state in the workspace and ends with its parent."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from railcap_core.common.errors import RailcapError

HOST = "127.0.0.1"
_START_WAIT_S = 300
_STOP_WAIT_S = 20


@contextmanager
def local_server(home: Path, port: int) -> Iterator[None]:
    """Starts the server and points this process at it. Prefect must not be imported yet."""
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise RailcapError(
            f"Port {port} cannot be used: {os.strerror(error.errno or 0)}. Choose another with "
            "--port, or name a running Prefect server in PREFECT_API_URL."
        ) from None
    home.mkdir(parents=True, exist_ok=True)
    os.environ["PREFECT_HOME"] = str(home)
    os.environ["PREFECT_API_URL"] = f"http://{HOST}:{port}/api"
    os.environ["PREFECT_SERVER_UI_STATIC_DIRECTORY"] = str(home / "ui")
    # Otherwise any web page open on this machine could start flows through the API.
    os.environ["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = (
        f"http://{HOST}:{port},http://localhost:{port}"
    )
    log = home / "server.log"
    with log.open("wb") as output:
        # In its own session, so that Ctrl-C stops the flows first and the server after them.
        server = subprocess.Popen(
            [sys.executable, "-m", __name__, str(port)],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        deadline = time.monotonic() + _START_WAIT_S
        while not _answers(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RailcapError(f"The Prefect server did not start. See {log}.")
            time.sleep(0.25)
        yield
    finally:
        try:
            server.communicate(timeout=_STOP_WAIT_S)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


def _answers(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=5)
    try:
        connection.request("GET", "/api/ready")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()


def _serve(port: int) -> None:
    """Runs until standard input closes, which happens however the parent ends."""

    def stop_with_parent() -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=stop_with_parent, daemon=True).start()
    import uvicorn
    from prefect.server.api.server import create_app

    uvicorn.run(
        create_app(final=True),
        host=HOST,
        port=port,
        log_level="warning",
        timeout_graceful_shutdown=5,
    )


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
