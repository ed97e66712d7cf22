"""``railcap rebuild``: the warehouse made again from the archive."""

import argparse

from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes only the workspace."""


def main(args: argparse.Namespace) -> int:
    from railcap_core.common.parallel import map_on_processes
    from railcap_core.warehouse.results import NETWORK
    from railcap_core.workflows.rebuild import rebuild

    workspace = Workspace(args.workspace)
    for run, section in rebuild(workspace, map_on_processes):
        name = "The network" if section == NETWORK else section
        say(
            f"Warning: {name} in {run.month:%Y-%m}, revision {run.revision}, now comes out "
            f"otherwise than with railcap {run.software['railcap']}, which made that run."
        )
    print(f"{workspace.warehouse} is rebuilt from the archive.")
    return 0
