"""``railcap diff``: which figures moved, and which inputs moved them."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

from railcap_core.cli.common import add_json_flag, month_argument, print_json
from railcap_core.common.messages import Message, bracketed, indented, joined, labelled
from railcap_core.common.progress import show
from railcap_core.common.workspace import Workspace
from railcap_core.studies.explain.naming import cell, input_item

if TYPE_CHECKING:
    from railcap_core.studies.explain.attribution import Effect
    from railcap_core.studies.explain.comparison import Comparison, InputChange
    from railcap_core.studies.explain.differences import Difference
    from railcap_core.workflows.compare import Diff, Side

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
    from railcap_core.workflows.compare import diff, find_sides
    from railcap_core.workflows.current import open_current

    with open_current(Workspace(args.workspace)) as con:
        found = diff(con, *find_sides(con, args.sides, args.month), args.section)
    if args.json:
        sections = [
            {"section": each.section, **asdict(each.comparison), "effects": asdict(each)["effects"]}
            for each in found.sections
        ]
        sides = {"before": str(found.before), "after": str(found.after)}
        print_json(vars(found) | sides | {"sections": sections, "network": asdict(found.network)})
    else:
        show(*_lines(found))
    return 0


def _lines(found: Diff) -> Iterator[Message]:
    yield joined(" → ", map(_side, (found.before, found.after)))
    if found.files_added:
        yield Message("Files new or changed: {names}", names=", ".join(found.files_added))
    if gone := [name for name in found.files_dropped if name not in found.files_added]:
        yield Message("Files no longer used: {names}", names=", ".join(gone))
    for name, (old, new) in found.software.items():
        yield Message("Software: {name} {old} → {new}", name=name, old=str(old), new=new)
    for section in found.sections:
        yield joined("", ["\n", section.section])
        yield from _comparison_lines(section.comparison, section.effects)
    if network := list(_comparison_lines(found.network, {})):
        yield joined("", ["\n", Message("The network")])
        yield from network
    elif not found.sections:
        yield Message("No figure moved.")


def _side(side: Side) -> Message:
    """As it can be typed."""
    return joined("/", [labelled("month", str(replace(side, scenario=None))), side.scenario])


def _comparison_lines(
    comparison: Comparison, by_scenario: Mapping[str, Sequence[Effect]]
) -> Iterator[Message]:
    figures = [_change(bracketed(each.figure, each.row_name), each) for each in comparison.figures]
    yield from _list(Message("Figures that moved"), figures)
    for scenario, effects in by_scenario.items():
        lines = [
            Message(
                "{change:+7.2f} Mt  {cause}, to {mt:.2f} Mt",
                change=each.change_mt,
                cause=each.cause,
                mt=each.carrying_mt,
            )
            for each in effects
            if each.change_mt
        ]
        title = Message(
            "What moved the resulting capacity of {scenario}, in turn", scenario=scenario
        )
        yield from _list(title, lines)
    yield from _list(Message("Inputs that differ"), list(map(_input_change, comparison.inputs)))
    others = [f"{table}: {count}" for table, count in comparison.other_tables.items()]
    yield from _list(Message("Rows that moved in other views"), others)


def _input_change(change: InputChange) -> Message:
    name = Message(
        "{input_table}.{input_column}", input_table=change.table, input_column=change.column
    )
    moved = _change(bracketed(name, input_item(change.item)), change)
    return joined("", [moved, "  [", change.after_origin or change.before_origin, "]"])


def _change(name: Message, change: Difference | InputChange) -> Message:
    before, after = (cell(change.column, each) for each in (change.before, change.after))
    if str(before) == str(after):  # an input is listed however little it changed
        before, after = (cell(change.column, str(each)) for each in (change.before, change.after))
    return joined("", [name, ": ", before, " → ", after])


def _list(title: Message, lines: Sequence[str | Message]) -> Iterator[Message]:
    if lines:
        yield indented(2, title)
        yield from (indented(4, line) for line in lines[:_MOST_LINES])
    if (more := len(lines) - _MOST_LINES) > 0:
        yield indented(4, Message("... and {count} more; --json gives them all", count=more))
