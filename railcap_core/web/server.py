"""Starts the web server, and says where it is."""

import socket
from urllib.parse import urlsplit

import uvicorn

from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.foreign import system_fault
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.web.access import Access
from railcap_core.web.application import application


def serve(
    workspace: Workspace,
    host: str,
    port: int,
    accounts: bool,
    public_url: str | None,
    language: str | None,
) -> None:
    if not 0 <= port <= 65535:
        raise UsageError(Message("A port is a number from 0 to 65535."))
    public = urlsplit(public_url or "")
    if public_url and not (
        public.scheme in ("http", "https") and public.hostname and public.path in ("", "/")
    ):
        raise UsageError(
            Message("Give the public address with no path, as in https://example.org.")
        )
    if workspace.root.is_dir() and not any(workspace.root.iterdir()):
        workspace.inbox.mkdir()
    access = Access(workspace.require(), host, accounts, public_url)
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise RailcapError(
            Message(
                "Port {port} of {host} cannot be opened: {cause}. Choose another with --port.",
                port=port,
                host=host,
                cause=system_fault(error),
            )
        ) from None
    with listener:
        port = listener.getsockname()[1]
        config = uvicorn.Config(
            application(workspace, access, port, language),
            access_log=False,  # it would show the token
            log_level="warning",
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=3,
        )
        print(public_url or address(host, port, access.token), flush=True)
        uvicorn.Server(config).run([listener])


def address(host: str, port: int, token: str | None) -> str:
    """
    >>> address("::1", 8520, None)
    'http://[::1]:8520/'
    """
    name = socket.gethostname() if host in ("", "0.0.0.0", "::") else host
    name = f"[{name}]" if ":" in name else name
    return f"http://{name}:{port}/" + (f"?token={token}" if token else "")
