"""``railcap route``: the distance between two stations, and how much more can go that way."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from railcap_core.cli.common import add_json_flag, month_argument, print_json
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from railcap_core.report.words.locale import Locale
    from railcap_core.workflows.route import RouteAnswer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("origin", metavar="FROM", help="a station's name or code")
    parser.add_argument("destination", metavar="TO", help="a station's name or code")
    parser.add_argument("--scenario", default="current", help="default: current")
    parser.add_argument(
        "--month", type=month_argument, metavar="YYYY-MM", help="default: the latest that was run"
    )
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.workflows.route import find_route

    workspace = Workspace(args.workspace)
    answer = find_route(workspace, args.origin, args.destination, args.month, args.scenario)
    if args.json:
        print_json(asdict(answer))
    else:
        from railcap_core.report.words.locale import Locale

        print(*_sentences(answer, Locale(args.language)), sep="\n")
    return 0


def _sentences(answer: RouteAnswer, locale: Locale) -> Iterator[str]:
    yield locale.say(
        "{start} to {end}: {km} km by the shortest route, over {sections}.",
        start=answer.origin,
        end=answer.destination,
        km=float(answer.km),
        sections=", ".join(answer.sections),
    )
    if answer.spare_mt is None:
        yield locale.say("The spare capacity is unknown: a whole route has no known capacity.")
        return
    yield locale.say(
        "On all routes together, {spare:.2f} Mt a year can be added. The limit is {stretches}.",
        spare=answer.spare_mt,
        stretches="; ".join(
            f"{each.section} ({each.from_station} – {each.to_station})"
            for each in answer.full_stretches
        ),
    )
    if answer.unknown_capacity:
        yield locale.say(
            "It may be less: the capacity of {sections} is unknown.",
            sections=", ".join(answer.unknown_capacity),
        )
    if answer.unknown_traffic:
        yield locale.say(
            "It may be less: today's traffic on {sections} is unknown.",
            sections=", ".join(answer.unknown_traffic),
        )
