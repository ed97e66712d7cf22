"""``railcap withdraw``: take a wrong file out of use."""

import argparse

from railcap_core.common.messages import Message
from railcap_core.common.progress import show
from railcap_core.common.workspace import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="its name in the inbox, or the start of its sha256")
    parser.add_argument("--undo", action="store_true", help="take a withdrawn file back into use")


def main(args: argparse.Namespace) -> int:
    from railcap_core.workflows.withdraw import withdraw

    name = args.file.rpartition("inbox/")[2]
    file = withdraw(Workspace(args.workspace), name, undo=args.undo)
    done = Message("{file} is withdrawn. Run again the months that it affects.")
    if args.undo:
        done = Message("{file} is back in use. Run again the months that it affects.")
    show(done.filled(file=f"{file.name} ({file.sha256[:12]})"))
    return 0
