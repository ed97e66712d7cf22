"""``railcap check``: every check of a run, and how each file is understood. Nothing is stored."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from railcap_core.cli.common import add_json_flag, add_read_again_option, print_json
from railcap_core.common.errors import Place
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from railcap_core.workflows.check import FileReading


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_read_again_option(parser)
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.model.settings import parse_settings
    from railcap_core.scheduling.calendar import check_times
    from railcap_core.warehouse.problems import problem_row
    from railcap_core.workflows.check import check

    check_times(parse_settings(Workspace(args.workspace).require().settings_text()))
    checked = check(Workspace(args.workspace), args.read_again)
    problems, new_files = checked.problems, checked.new_files
    errors = sum(each.is_error for each in problems)
    if args.json:
        rows = [{k: v for k, v in problem_row(p).items() if k != "message_parts"} for p in problems]
        readings = [_as_json(each) for each in checked.readings]
        print_json(
            {"ok": not errors, "new_files": new_files, "problems": rows, "readings": readings}
        )
    else:
        for reading in checked.readings:
            print(*_lines(reading), "", sep="\n", flush=True)
        for each in problems:
            say(each if each.is_error else f"Warning: {each}")
        verdict = "A run would be refused" if errors else f"Files to load: {len(new_files)}"
        print(f"{verdict}. Errors: {errors}. Warnings: {len(problems) - errors}.")
    return 1 if errors else 0


def _as_json(found: FileReading) -> dict[str, Any]:
    reading = found.reading
    return {
        "file": found.file,
        "status": found.status,
        "sheet": reading.sheet,
        "table": reading.table,
        "columns": [asdict(each) for each in reading.columns],
        "words": list(map(str, reading.words)),
        "left_out": list(map(str, reading.left_out)),
        "totals": list(map(str, reading.totals)),
    }


def _lines(found: FileReading) -> Iterator[str]:
    reading = found.reading
    yield f"{Place(found.file, reading.sheet)} ({found.status}): read as {reading.table}"
    headers: dict[str, list[str]] = {}
    for each in reading.columns:
        became = f"{each.column} [{each.unit}]" if each.unit else each.column
        headers.setdefault(became, []).append(f'"{each.header}"')
    parts = {
        "Columns": [f"{', '.join(own)} -> {became}" for became, own in headers.items()],
        "Words": reading.words,
        "Left out": reading.left_out,
        "Totals": reading.totals,
    }
    for title, items in parts.items():
        for position, item in enumerate(items):
            yield f"  {'' if position else title:<10}{item}"
