"""``railcap diff``: which figures moved, and which inputs moved them."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from railcap_core.cli.common import add_json_flag, month_argument, print_json
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from railcap_core.studies.explain.attribution import Effect
    from railcap_core.studies.explain.comparison import Comparison
    from railcap_core.workflows.compare import Diff

_MOST_LINES = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sides",
        nargs="*",
        metavar="SIDE",
        help="two of: a scenario, a month (2025-12), a revision (2025-12@1), a run (run:3), or "
        "one of those with a scenario (2025-11/current). Default: the last two runs",
    )
    parser.add_argument(
        "--month", type=month_argument, metavar="YYYY-MM", help="the month of bare scenarios"
    )
    parser.add_argument("--section", help="only this section")
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.warehouse.connection import open_published
    from railcap_core.workflows.compare import diff, find_sides

    with open_published(Workspace(args.workspace)) as con:
        found = diff(con, *find_sides(con, args.sides, args.month), args.section)
    if args.json:
        sections = [
            {"section": each.section, **asdict(each.comparison), "effects": asdict(each)["effects"]}
            for each in found.sections
        ]
        sides = {"before": str(found.before), "after": str(found.after)}
        print_json(vars(found) | sides | {"sections": sections, "network": asdict(found.network)})
    else:
        print("\n".join(_lines(found)))
    return 0


def _lines(found: Diff) -> Iterator[str]:
    yield f"{found.before} → {found.after}"
    if found.files_added:
        yield f"Files new or changed: {', '.join(found.files_added)}"
    if gone := [name for name in found.files_dropped if name not in found.files_added]:
        yield f"Files no longer used: {', '.join(gone)}"
    for name, (old, new) in found.software.items():
        yield f"Software: {name} {old} → {new}"
    for section in found.sections:
        yield f"\n{section.section}"
        yield from _comparison_lines(section.comparison, section.effects)
    if network := list(_comparison_lines(found.network, {})):
        yield "\nThe network"
        yield from network
    elif not found.sections:
        yield "No figure moved."


def _comparison_lines(
    comparison: Comparison, by_scenario: Mapping[str, Sequence[Effect]]
) -> Iterator[str]:
    figures = [
        f"{each.table}.{each.column}{_in_brackets(each.row_name)}: "
        f"{_shown(each.before)} → {_shown(each.after)}"
        for each in comparison.figures
    ]
    yield from _list("Figures that moved", figures)
    for scenario, effects in by_scenario.items():
        lines = [
            f"{each.change_mt:+7.2f} Mt  {each.cause}, to {each.carrying_mt:.2f} Mt"
            for each in effects
            if each.change_mt
        ]
        yield from _list(f"What moved the resulting capacity of {scenario}, in turn", lines)
    inputs = [
        f"{each.table}.{each.column}{_in_brackets(each.item)}: {_shown(each.before)} → "
        f"{_shown(each.after)}  [{each.after_origin or each.before_origin}]"
        for each in comparison.inputs
    ]
    yield from _list("Inputs that differ", inputs)
    others = [f"{table}: {count}" for table, count in comparison.other_tables.items()]
    yield from _list("Rows that moved in other views", others)


def _list(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield f"  {title}"
        yield from (f"    {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"    ... and {len(lines) - _MOST_LINES} more; --json gives them all"


def _in_brackets(text: str) -> str:
    return f" ({text})" if text else ""


def _shown(value: object) -> str:
    if value is None:
        return "none"
    return f"{round(value, 4):.12g}" if isinstance(value, float) else str(value)
