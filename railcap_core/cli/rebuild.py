"""``railcap rebuild``: the warehouse made again from the archive."""

import argparse

from railcap_core.common.messages import Message
from railcap_core.common.progress import show, warn
from railcap_core.common.workspace import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes only the workspace."""


def main(args: argparse.Namespace) -> int:
    from railcap_core.common.parallel import map_on_processes
    from railcap_core.warehouse.results import owner_name
    from railcap_core.workflows.rebuild import rebuild
    from railcap_core.workflows.summary import run_title

    workspace = Workspace(args.workspace)
    for run, section in rebuild(workspace, map_on_processes):
        warn(
            Message(
                "{section} in {run}, now comes out otherwise than with railcap {version}, which "
                "made that run.",
                section=owner_name(section),
                run=run_title(run),
                version=run.software["railcap"],
            )
        )
    show(Message("{file} is rebuilt from the archive.", file=str(workspace.warehouse)))
    return 0
