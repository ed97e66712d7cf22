"""``railcap check``: every check of a run, and how each file is understood. Nothing is stored."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from railcap_core.cli.common import add_json_flag, add_read_again_option, print_json
from railcap_core.common.errors import Place
from railcap_core.common.messages import Message, joined, labelled
from railcap_core.common.progress import say, show, warn, worded
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from railcap_core.workflows.check import FileReading

_STATUSES = {"new": Message("new"), "loaded": Message("loaded"), "refused": Message("refused")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_read_again_option(parser)
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.model.settings import parse_settings
    from railcap_core.report.words.filling_in import gaps_said
    from railcap_core.scheduling.calendar import check_times
    from railcap_core.warehouse.problems import problem_row
    from railcap_core.workflows.check import check

    settings = parse_settings(Workspace(args.workspace).require().settings_text())
    check_times(settings)
    checked = check(Workspace(args.workspace), args.read_again)
    problems, new_files = checked.problems, checked.new_files
    errors = sum(each.is_error for each in problems)
    if args.json:
        rows = [{k: v for k, v in problem_row(p).items() if k != "message_parts"} for p in problems]
        readings = [_as_json(each) for each in checked.readings]
        found = {"new_files": new_files, "problems": rows, "readings": readings}
        print_json({"ok": not errors, **found, "lacking": checked.gaps.lacking})
    else:
        for reading in checked.readings:
            show(*_lines(reading), joined("", []))
        for each in problems:
            (say if each.is_error else warn)(each.as_message())
        if lacking := gaps_said(checked.gaps, settings.language):
            show(lacking)
        outcome = Message("Files to load: {count}", count=len(new_files))
        show(
            Message(
                "{outcome}. Errors: {errors}. Warnings: {warnings}.",
                outcome=Message("A run would be refused") if errors else outcome,
                errors=errors,
                warnings=len(problems) - errors,
            )
        )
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


def _unit(text: str) -> Message:
    """Such as "t", or "0.001 t"."""
    if not (match := re.fullmatch(r"([\d.]+(?:e[+-]\d+)?) ?(.*)", text)):
        return labelled("unit", text)
    multiple = Message("{value:.12g}", value=float(match[1]))
    return joined(" ", [multiple, match[2] and labelled("unit", match[2])])


def _lines(found: FileReading) -> Iterator[Message]:
    reading = found.reading
    yield Message(
        "{place} ({status}): read as {table}",
        place=Place(found.file, reading.sheet).as_message(),
        status=_STATUSES[found.status],
        table=reading.table,
    )
    headers: dict[Message, list[str]] = {}
    for each in reading.columns:
        became = Message("{column}", table=reading.table, column=each.column)
        if each.unit:
            became = joined("", [became, " [", _unit(each.unit), "]"])
        headers.setdefault(became, []).append(f'"{each.header}"')
    parts = {
        worded(Message("Columns")): [
            joined(" -> ", [", ".join(own), became]) for became, own in headers.items()
        ],
        worded(Message("Words")): reading.words,
        worded(Message("Left out")): reading.left_out,
        worded(Message("Totals")): reading.totals,
    }
    width = max(map(len, parts)) + 2
    for title, items in parts.items():
        for position, item in enumerate(items):
            yield joined("", [f"  {'' if position else title:<{width}}", item])
