"""The ``railcap`` command. Only the chosen command's module is imported, to start quickly."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from railcap_core.common.errors import RailcapError, UsageError

# Each has a module of its name with add_arguments(parser) and main(args) -> exit code.
COMMANDS = {
    "demo": "write the example workspace and run it",
    "init": "make an empty workspace with blank input templates",
    "check": "validate the inbox, show how each file is read, and store nothing",
    "run": "load the inbox, calculate, publish and render the reports",
    "sql": "query the warehouse, read-only",
    "dispatch": "tell a yard which train to send now",
    "explain": "show how a figure follows from its inputs",
    "diff": "compare two runs, months or scenarios",
    "audit": "recompute a past run from the archive and compare",
    "plan": "find the cheapest programme of upgrades that meets a forecast",
    "timetable": "search thoroughly for the most freight pairs that fit, and prove a bound",
    "route": "give the distance between two stations, and how much more can go that way",
    "run-time": "work out a running time from railtoolkit files",
    "send": "mail a month's report to its recipients",
    "schedule": "load, report and audit on a schedule, through Prefect",
    "import-tariff-guide": "turn a book of Tariff Guide No. 4 into a stations table",
    "withdraw": "take a wrong file out of use",
    "rebuild": "rebuild the warehouse from the archive",
}


def main(argv: Sequence[str] | None = None) -> int:
    _write_utf8()
    arguments = list(sys.argv[1:] if argv is None else argv)
    # "-w DIR" is accepted before the command too.
    if len(arguments) > 2 and arguments[0] in ("-w", "--workspace"):
        arguments[:3] = [arguments[2], *arguments[:2]]
    args = _parser(arguments[0] if arguments else None).parse_args(arguments)
    try:
        code: int = args.main(args)
        sys.stdout.flush()
    except RailcapError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"{error.filename or 'railcap'}: {error.strerror or error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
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
    parser = argparse.ArgumentParser(
        prog="railcap",
        description="Railway capacity, utilisation, reserve and dispatch advice.",
        epilog="Exit codes: 0 success, 1 refused input or failed check, 2 wrong usage.",
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="show the version")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        sentence = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=sentence)
        if name == chosen:
            module = importlib.import_module(f"railcap_core.cli.{name.replace('-', '_')}")
            command.add_argument(
                "-w", "--workspace", default=".", metavar="DIR", help="default: the current folder"
            )
            module.add_arguments(command)
            command.set_defaults(main=module.main)
    return parser
