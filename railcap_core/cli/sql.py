"""``railcap sql``: read-only queries."""

from __future__ import annotations

import argparse
import io
import sys
from contextlib import suppress
from pathlib import Path

from railcap_core.cli.outputs import check_output
from railcap_core.cli.sql_output import FORMATS, TEXT_FORMATS, write_file, write_text
from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.warehouse import querying
from railcap_core.warehouse.connection import Connection


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group()
    what.add_argument("query", nargs="?", help="without one: standard input, or a prompt")
    what.add_argument("-f", "--file", type=Path, help="read the query from this file")
    what.add_argument("--views", action="store_true", help="list the views")
    what.add_argument("--columns", metavar="VIEW", help="list a view's columns and their meaning")
    what.add_argument("--macros", action="store_true", help="list the capacity formulas")
    what.add_argument("--examples", action="store_true", help="list the ready-made queries")
    what.add_argument("--example", metavar="NAME", help="run a ready-made query")
    parser.add_argument("--format", choices=FORMATS, help="default: table, or the file's ending")
    parser.add_argument(
        "--json", dest="format", action="store_const", const="json", help="as --format json"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write the rows here")


def main(args: argparse.Namespace) -> int:
    workspace = Workspace(args.workspace)
    chosen_format = _format(args, workspace)
    with querying.analyst_connection(workspace) as con:
        sql = _query(args, con)
        if sql is None:
            from railcap_core.cli.sql_prompt import Prompt

            Prompt(con, chosen_format, workspace).run(Path.home() / ".railcap_history")
        elif args.output:
            write_file(con.execute(sql), chosen_format, args.output)
        else:
            write_text(con.execute(sql), chosen_format, sys.stdout)
    return 0


def _format(args: argparse.Namespace, workspace: Workspace) -> str:
    if args.output is None:
        if args.format not in (None, *TEXT_FORMATS):
            raise UsageError(
                Message("--format {name} needs a file: add -o FILE.", name=args.format)
            )
        return str(args.format or "table")
    check_output(args.output, workspace)
    chosen: str = args.format or args.output.suffix[1:].lower()
    if chosen not in FORMATS:
        raise UsageError(
            Message("The ending of {file} names no format: add --format.", file=str(args.output))
        )
    return chosen


def _query(args: argparse.Namespace, con: Connection) -> str | None:
    """None asks for the prompt."""
    listings = {"views": querying.VIEWS_SQL, "macros": querying.MACROS_SQL}
    for flag, listing in listings.items():
        if getattr(args, flag):
            return listing
    if args.columns:
        return querying.columns_sql(con, args.columns)
    if args.examples:
        return querying.examples_sql()
    if args.example:
        return querying.example_sql(con, args.example)
    if args.file:
        try:
            sql = str(args.file.read_text(encoding="utf-8-sig"))
        except UnicodeDecodeError:
            raise RailcapError(
                Message("{file} is not in UTF-8. Save it again as UTF-8.", file=str(args.file))
            ) from None
    elif args.query not in (None, "-"):
        sql = args.query
    elif sys.stdin.isatty() and not args.output:
        return None
    else:
        sql = _piped_text()
    if not sql.strip():
        raise UsageError(Message("The query is empty."))
    return sql


def _piped_text() -> str:
    """UTF-8 like a query's file, or else the system's own encoding."""
    if not isinstance(sys.stdin, io.TextIOWrapper):
        return sys.stdin.read()
    content: bytes = sys.stdin.buffer.read()
    for encoding in ("utf-8-sig", sys.stdin.encoding):
        with suppress(UnicodeDecodeError):
            return content.decode(encoding)
    raise RailcapError(Message("The query is not in UTF-8."))
