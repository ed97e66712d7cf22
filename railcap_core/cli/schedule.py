"""``railcap schedule``: serve the flows, on a Prefect server of its own or a given one."""

import argparse
import os
import signal
import sys
from contextlib import ExitStack, suppress

from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, help="of Prefect's UI on 127.0.0.1; default: railcap.toml's, or 4200"
    )


def main(args: argparse.Namespace) -> int:
    from filelock import FileLock, Timeout

    from railcap_core.model.settings import parse_settings
    from railcap_core.scheduling.server import HOST, local_server

    workspace = Workspace(args.workspace).require()
    settings = parse_settings(workspace.settings_text())
    port = settings.schedule.port if args.port is None else args.port
    if not 0 < port < 2**16:
        raise UsageError("--port must be from 1 to 65535.")
    # Until Prefect's runner takes the signal over, it must still unwind and stop the server.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    workspace.scratch.mkdir(exist_ok=True)
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        try:
            stack.enter_context(FileLock(workspace.scratch / "schedule.lock", timeout=0))
        except Timeout:
            raise RailcapError("`railcap schedule` is already serving this workspace.") from None
        if not os.environ.get("PREFECT_API_URL"):
            say(f"Starting a Prefect server at http://{HOST}:{port}")
            stack.enter_context(local_server(workspace.scratch.resolve() / "prefect", port))
        from railcap_core.scheduling.serving import serve

        serve(workspace, settings)
    return 0
