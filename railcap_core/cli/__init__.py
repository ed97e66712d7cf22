"""The ``railcap`` command. Only the chosen command's module is imported, to start quickly."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from railcap_core.cli.common import add_language_option
from railcap_core.cli.parser import Parser
from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.foreign import system_fault
from railcap_core.common.memory import collect_garbage_seldom
from railcap_core.common.messages import Message, joined
from railcap_core.common.progress import say, speaking
from railcap_core.common.workspace import LANGUAGES, Workspace
from railcap_core.report.words.terminal import wording_in

# Each has a module of its name with add_arguments(parser) and main(args) -> exit code.
# args.lang is the option as given, and args.language the language that the command speaks.
COMMANDS = {
    "demo": Message("write the example workspace and run it"),
    "init": Message("make an empty workspace with a workbook to fill in"),
    "check": Message("validate the inbox, show how each file is read, and store nothing"),
    "run": Message("load the inbox, calculate, publish and render the reports"),
    "serve": Message("open the workspace in a browser"),
    "account": Message("add, remove or list the accounts of the web pages"),
    "sql": Message("query the warehouse, read-only"),
    "dispatch": Message("tell a yard which train to send now"),
    "explain": Message("show how a figure follows from its inputs"),
    "diff": Message("compare two runs, months or scenarios"),
    "audit": Message("recompute a past run from the archive and compare"),
    "plan": Message("find the cheapest programme of upgrades that meets a forecast"),
    "timetable": Message(
        "search thoroughly for the most freight pairs that fit, and prove a bound"
    ),
    "route": Message("give the distance between two stations, and how much more can go that way"),
    "run-time": Message("work out a running time from railtoolkit files"),
    "send": Message("mail a month's report to its recipients"),
    "schedule": Message("load, report and audit on a schedule, through Prefect"),
    "import-tariff-guide": Message("turn a book of Tariff Guide No. 4 into a stations table"),
    "withdraw": Message("take a wrong file out of use"),
    "rebuild": Message("rebuild the warehouse from the archive"),
}


def main(argv: Sequence[str] | None = None) -> int:
    _write_utf8()
    arguments = _command_first(list(sys.argv[1:] if argv is None else argv))
    language = _language(arguments)
    with speaking(wording_in(language)):
        args = _parser(arguments[0] if arguments else None).parse_args(arguments)
        args.language = language
        return _run(args)


def _command_first(arguments: list[str]) -> list[str]:
    """The options of every command are accepted before its name too."""
    at = 0
    while at < len(arguments) and arguments[at].partition("=")[0] in (
        "-w",
        "--workspace",
        "--lang",
    ):
        at += 1 if "=" in arguments[at] else 2
    return [*arguments[at : at + 1], *arguments[:at], *arguments[at + 1 :]]


def _language(arguments: list[str]) -> str:
    """Found before the arguments are judged, since their errors are told in it."""
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("-w", "--workspace", nargs="?")
    parser.add_argument("--lang", nargs="?")
    known, _ = parser.parse_known_args([each for each in arguments if not each.startswith("--=")])
    return (
        str(known.lang) if known.lang in LANGUAGES else Workspace(known.workspace or ".").language()
    )


def _run(args: argparse.Namespace) -> int:
    collect_garbage_seldom()
    try:
        code: int = args.main(args)
        sys.stdout.flush()
    except RailcapError as error:
        say(error.message)
        return 2 if isinstance(error, UsageError) else 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        say(joined(": ", [str(error.filename or "railcap"), system_fault(error)]))
        return 1
    except KeyboardInterrupt:
        say(Message("Interrupted."))
        return 130
    return code


def _write_utf8() -> None:
    """Windows gives redirected output a code page, which lacks Uzbek letters and many signs."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


class _PrintVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"railcap {version('railcap')}")
        parser.exit()


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = Parser(
        prog="railcap",
        description=str(Message("Railway capacity, utilisation, reserve and dispatch advice.")),
        epilog=str(
            Message("Exit codes: 0 success, 1 refused input or failed check, 2 wrong usage.")
        ),
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="show the version")
    add_language_option(parser)
    commands = parser.add_subparsers(prog="railcap", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=str(summary), description=str(summary))
        if name == chosen:
            module = importlib.import_module(f"railcap_core.cli.{name.replace('-', '_')}")
            command.add_argument(
                "-w", "--workspace", default=".", metavar="DIR", help="default: the current folder"
            )
            module.add_arguments(command)
            add_language_option(command)
            command.set_defaults(main=module.main)
    return parser
