"""A Prefect server on 127.0.0.1 that keeps its state in the workspace and ends with its parent."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from railcap_core.common.errors import RailcapError
from railcap_core.common.foreign import system_fault
from railcap_core.common.messages import Message

HOST = "127.0.0.1"
_START_WAIT_S = 300
_STOP_WAIT_S = 20


def point_at(home: Path, port: int) -> None:
    """Makes this process use the local server. Prefect must not be imported yet."""
    home.mkdir(parents=True, exist_ok=True)
    os.environ["PREFECT_HOME"] = str(home)
    os.environ["PREFECT_API_URL"] = f"http://{HOST}:{port}/api"
    os.environ["PREFECT_SERVER_UI_STATIC_DIRECTORY"] = str(home / "ui")
    # Otherwise any web page open on this machine could start flows through the API.
    os.environ["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = (
        f"http://{HOST}:{port},http://localhost:{port}"
    )


@contextmanager
def local_server(
    home: Path, port: int, on_death: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """Starts the server that ``point_at`` has named, and starts it again if it dies."""
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise RailcapError(
            Message(
                "Port {port} cannot be used: {cause}. Choose another with "
                "--port, or name a running Prefect server in PREFECT_API_URL.",
                port=port,
                cause=system_fault(OSError(os.strerror(error.errno or 0))),
            )
        ) from None
    log, leaving = home / "server.log", threading.Event()
    server = _start(port, log)

    def revive() -> None:
        nonlocal server
        while not leaving.wait(1):
            if server.poll() is not None:
                _stop(server)
                with suppress(OSError):
                    log.replace(log.with_name("server-before.log"))
                server = _start(port, log)
                on_death()
                if not _comes_up(server, port):
                    return  # the runner then gives up, and says so

    try:
        if not _comes_up(server, port):
            raise RailcapError(
                Message("The Prefect server did not start. See {file}.", file=str(log))
            )
        threading.Thread(target=revive, daemon=True).start()
        yield
    finally:
        leaving.set()
        _stop(server)


def _start(port: int, log: Path) -> subprocess.Popen[bytes]:
    with log.open("wb") as output:
        # In its own session, so that Ctrl-C stops the flows first and the server after them.
        return subprocess.Popen(
            [sys.executable, "-m", __name__, str(port)],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )


def _comes_up(server: subprocess.Popen[bytes], port: int) -> bool:
    deadline = time.monotonic() + _START_WAIT_S
    while not _answers(port):
        if server.poll() is not None or time.monotonic() > deadline:
            return False
        time.sleep(0.25)
    return True


def _stop(server: subprocess.Popen[bytes]) -> None:
    if server.stdin:
        server.stdin.close()
    try:
        server.wait(_STOP_WAIT_S)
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
