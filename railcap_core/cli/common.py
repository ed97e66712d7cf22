"""Arguments and output that several commands share."""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from railcap_core.common.errors import UsageError
from railcap_core.common.months import parse_month
from railcap_core.common.progress import worded
from railcap_core.common.workspace import LANGUAGES

if TYPE_CHECKING:
    from railcap_core.model.tables.rows import ResultRow

T = TypeVar("T")


def argument_type(parse: Callable[[str], T]) -> Callable[[str], T]:
    """A parser of ``common`` as an argparse type."""

    def parsed(text: str) -> T:
        try:
            return parse(text)
        except UsageError as error:
            raise argparse.ArgumentTypeError(worded(error.message)) from None

    return parsed


month_argument = argument_type(parse_month)


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_language_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lang", choices=LANGUAGES, help="the language; default: railcap.toml's")


def print_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False, indent=2, default=str, allow_nan=False))


def json_cells(row: ResultRow) -> dict[str, object]:
    """A result's cells, with each sentence as its English text alone."""
    return {name: cell for name, cell in row.stored().items() if not name.endswith("_parts")}


def add_run_options(parser: argparse.ArgumentParser) -> None:
    """The options that ``warehouse.runs.find_run`` takes."""
    parser.add_argument(
        "--month", type=month_argument, metavar="YYYY-MM", help="default: the latest that was run"
    )
    parser.add_argument("--revision", type=int, help="of that month; default: the latest")
    parser.add_argument("--run", type=int, metavar="ID", help="a run by its id in the view runs")


def add_read_again_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--read-again",
        action="append",
        default=[],
        metavar="FILE",
        help="give today's reader a file that an earlier release stored; may be repeated, or be "
        "a pattern such as '*'",
    )
