"""``railcap dispatch``: which train a yard should send now."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from railcap_core.cli.common import add_json_flag, argument_type, print_json
from railcap_core.common.errors import UsageError
from railcap_core.common.options import parse_moment, parse_wagons
from railcap_core.common.progress import say
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from railcap_core.studies.dispatch.advice import Option
    from railcap_core.workflows.advise import YardAdvice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--station", help="the yard; needed where there are several")
    parser.add_argument("--section", help="needed where the yard serves several")
    parser.add_argument(
        "--waiting",
        type=argument_type(parse_wagons),
        metavar="a=9,g=6,X=35",
        help="wagons by destination; a=9:630 gives their gross tonnes too",
    )
    parser.add_argument(
        "--at",
        type=argument_type(parse_moment),
        metavar="TIME",
        help='such as "2025-12-01 09:00"; without --waiting, the wagons on hand then',
    )
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    if args.waiting is None and args.at is None:
        raise UsageError("Give the wagons with --waiting, or a time with --at.")
    from railcap_core.model.settings import parse_settings
    from railcap_core.warehouse.connection import open_published
    from railcap_core.workflows.advise import advise_yard

    workspace = Workspace(args.workspace).require()
    settings = parse_settings(workspace.settings_text())
    if workspace.warehouse.exists():
        connection = open_published(workspace)
    else:
        # Slow to import, and seldom needed.
        from railcap_core.warehouse.loading.inbox_load import inputs_connection

        connection = inputs_connection(workspace)
    with connection as con:
        found = advise_yard(con, settings, args.station, args.section, args.waiting, args.at)
    for warning in found.warnings:
        say(f"Warning: {warning}")
    if args.json:
        print_json(_as_json(found))
    else:
        print("\n".join(_lines(found)))
    return 0


def _as_json(found: YardAdvice) -> dict[str, Any]:
    advice = found.advice
    options = [_option(each, found) for each in advice.options]
    return {
        "station": found.yard.name,
        "section": found.section,
        "at": found.at,
        "pickup_wagons": advice.pickup_wagons,
        "district_wagons": advice.district_wagons,
        "rule": advice.rule,
        "advice": advice.action,
        "reason": str(advice.reason),
        "saving": advice.saving,
        "currency": found.currency,
        "consist": next(each["consist"] for each in options if each["action"] == advice.action),
        "options": options,
        "expected_wagons_per_day": found.arrivals and 24 * float(found.arrivals.per_h.sum()),
        "warnings": [str(each) for each in found.warnings],
    }


def _consist(option: Option, found: YardAdvice) -> list[tuple[str, int, float]]:
    """Each destination, with its wagons and their gross weight."""
    wagons = option.wagons
    return [
        (name, int(bound.sum()), float(wagons.gross_t[bound].sum()))
        for index, name in enumerate(found.yard.stations)
        if wagons and (bound := wagons.station == index).any()
    ]


def _option(option: Option, found: YardAdvice) -> dict[str, Any]:
    train = option.train
    consist = [
        {"destination": name, "wagons": wagons, "gross_t": gross_t}
        for name, wagons, gross_t in _consist(option, found)
    ]
    return {
        "action": option.action,
        "cost": option.cost,
        "consist": consist,
        "gross_t": option.gross_t,
        "train_cost": train and train.total,
        "train_cost_parts": train and train.costs._asdict(),
        "hours": train and train.hours._asdict(),
        "productivity_tkm": train and train.productivity_tkm,
    }


def _lines(found: YardAdvice) -> Iterator[str]:
    advice, currency = found.advice, found.currency
    yield (
        f"{found.yard.name}: {advice.pickup_wagons} pickup and "
        f"{advice.district_wagons} district wagons."
    )
    action = "wait" if advice.action == "wait" else f"send a {advice.action} train"
    yield f"Advice: {action}. {advice.reason}"
    if advice.saving is not None:
        yield f"Expected saving against the next best: {advice.saving:,.0f} {currency}."
    yield f"The paper's rule allows: {', '.join(advice.rule)}."
    for option in advice.options:
        cost = "" if option.cost is None else f": {option.cost:,.0f} {currency} from now on"
        yield f"\n{option.action}{cost}"
        if consist := _consist(option, found):
            groups = ", ".join(f"{wagons} to {name}" for name, wagons, _ in consist)
            yield f"  {groups}; at most {option.gross_t:,.0f} t"
        if train := option.train:
            for part, amount, hours in zip(
                train.costs._fields, train.costs, train.hours, strict=True
            ):
                yield f"  {part:<9}{amount:>14,.0f} {currency}{hours:>8.2f} h"
            if train.productivity_tkm:
                yield f"  A locomotive does {train.productivity_tkm:,.0f} gross t·km a day."
