"""``railcap account``: who may open the web pages."""

import argparse
import getpass
import sys

from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.messages import Message
from railcap_core.common.progress import show, worded
from railcap_core.common.workspace import Workspace

_RIGHTS = {
    "viewer": Message("may read the reports, try changes and ask for yard advice"),
    "editor": Message("may read, and also add files, calculate and keep scenarios"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "action", choices=("add", "remove", "list"), help="`add` also replaces a password or a role"
    )
    parser.add_argument("name", nargs="?", metavar="NAME")
    parser.add_argument(
        "--role", choices=("viewer", "editor"), help="default: the present one, or else `viewer`"
    )


def main(args: argparse.Namespace) -> int:
    from railcap_core.web.accounts import Accounts

    accounts = Accounts(Workspace(args.workspace).require())
    if args.action != "list" and not args.name:
        raise UsageError(Message("Give the account's name."))
    if args.action == "add":
        accounts.add(args.name, _password(), args.role)
        show(Message('The account "{name}" is saved. The accounts are now:', name=args.name))
    elif args.action == "remove":
        accounts.remove(args.name)
        show(Message('The account "{name}" is removed.', name=args.name))
    for account in accounts.read().values():
        print(f"{account.name}\t{account.role}\t{worded(_RIGHTS[account.role])}")
    return 0


def _password() -> str:
    """Never from an option, which other users of the machine can see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass(worded(Message("Password")) + ": ")
    if getpass.getpass(worded(Message("The password again")) + ": ") != password:
        raise RailcapError(Message("The two passwords differ."))
    return password
