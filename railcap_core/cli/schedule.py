"""``railcap schedule``: serve the flows, on a Prefect server of its own or a given one."""

import argparse
import os
import signal
import sys
from contextlib import ExitStack, suppress

from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.messages import Message
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, help="of Prefect's UI on 127.0.0.1; default: railcap.toml's, or 4200"
    )


def main(args: argparse.Namespace) -> int:
    from filelock import FileLock, Timeout

    from railcap_core.scheduling.watch import watching

    workspace = Workspace(args.workspace).require()
    if args.port is not None and not 0 < args.port < 2**16:
        raise UsageError(Message("--port must be from 1 to 65535."))
    # Until Prefect's runner takes the signal over, it must still unwind and stop the server.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    workspace.scratch.mkdir(exist_ok=True)
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        try:
            stack.enter_context(FileLock(workspace.scratch / "schedule.lock", timeout=0))
        except Timeout:
            raise RailcapError(
                Message("`railcap schedule` is already serving this workspace.")
            ) from None
        with watching(workspace):
            _serve(workspace, args.port)
    return 0


def _serve(workspace: Workspace, port: int | None) -> None:
    from railcap_core.model.settings import parse_settings
    from railcap_core.scheduling.calendar import check_times
    from railcap_core.scheduling.server import HOST, local_server, point_at

    settings = parse_settings(workspace.settings_text())
    home, port = workspace.scratch.resolve() / "prefect", port or settings.schedule.port
    is_own_server = not os.environ.get("PREFECT_API_URL")
    if is_own_server:
        point_at(home, port)
    check_times(settings)
    if not (settings.mail or settings.schedule.notify_block):
        say(
            Message(
                "Nobody will hear of a failure: railcap.toml has no [mail] and no notify_block."
            )
        )
    from railcap_core.scheduling.serving import announce_restart, serve

    with ExitStack() as stack:
        if is_own_server:
            say(Message("Starting a Prefect server at {address}", address=f"http://{HOST}:{port}"))
            stack.enter_context(local_server(home, port, lambda: announce_restart(workspace)))
        serve(workspace, settings)
