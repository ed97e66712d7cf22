"""``railcap init``: an empty workspace."""

import argparse

from railcap_core.common.messages import Message
from railcap_core.common.progress import show, speaking
from railcap_core.common.workspace import Workspace
from railcap_core.report.words.terminal import wording_in


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", metavar="DIR", help="default: the current folder")
    parser.add_argument(
        "--all",
        action="store_true",
        help="a sheet for every table; in an existing workspace, adds the further sheets",
    )


def main(args: argparse.Namespace) -> int:
    from railcap_core.workflows.init import start_workspace

    workspace = Workspace(args.folder or args.workspace)
    workbook = start_workspace(workspace, args.lang, every_sheet=args.all)
    with speaking(wording_in(args.lang or workspace.language())):
        show(
            Message("Fill in {file}, or put your own files beside it.", file=str(workbook)),
            Message("Then: {command}", command=f"railcap run -w {workspace.root}"),
        )
    return 0
