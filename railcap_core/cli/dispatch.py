"""``railcap dispatch``: which train a yard should send now."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from railcap_core.cli.common import add_json_flag, argument_type, print_json
from railcap_core.common.errors import UsageError
from railcap_core.common.messages import Message, because, indented, joined, labelled
from railcap_core.common.options import parse_moment, parse_wagons
from railcap_core.common.progress import show, warn, worded
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from railcap_core.studies.dispatch.advice import Option
    from railcap_core.studies.dispatch.costs import TrainCost
    from railcap_core.workflows.advise import YardAdvice

_ADVICE = {
    "wait": Message("Advice: wait."),
    "district": Message("Advice: send a district train."),
    "pickup": Message("Advice: send a pickup train."),
    "mixed": Message("Advice: send a mixed train."),
}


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
        raise UsageError(Message("Give the wagons with --waiting, or a time with --at."))
    from railcap_core.model.settings import parse_settings
    from railcap_core.workflows.advise import advise_yard
    from railcap_core.workflows.current import inputs_connection

    workspace = Workspace(args.workspace).require()
    settings = parse_settings(workspace.settings_text())
    with inputs_connection(workspace) as con:
        found = advise_yard(con, settings, args.station, args.section, args.waiting, args.at)
    for warning in found.warnings:
        warn(warning)
    if args.json:
        print_json(_as_json(found))
    else:
        show(*_lines(found))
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


def _option(option: Option, found: YardAdvice) -> dict[str, Any]:
    train = option.train
    consist = [
        {"destination": name, "wagons": wagons, "gross_t": gross_t}
        for name, wagons, gross_t in found.consist(option)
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


def _lines(found: YardAdvice) -> Iterator[Message]:
    advice, currency = found.advice, found.currency or ""
    yield Message(
        "{yard}: {pickup} pickup and {district} district wagons.",
        yard=found.yard.name,
        pickup=advice.pickup_wagons,
        district=advice.district_wagons,
    )
    yield because(_ADVICE[advice.action], advice.reason)
    if advice.saving is not None:
        yield Message(
            "Expected saving against the next best: {saving:,.0f} {currency}.",
            saving=advice.saving,
            currency=currency,
        )
    allowed = joined(", ", (labelled("action", each) for each in advice.rule))
    yield Message("The paper's rule allows: {actions}.", actions=allowed)
    for option in advice.options:
        title = labelled("action", option.action)
        if option.cost is not None:
            title = Message(
                "{action}: {cost:,.0f} {currency} from now on",
                action=option.action,
                cost=option.cost,
                currency=currency,
            )
        yield joined("", ["\n", title])
        if consist := found.consist(option):
            groups = (
                Message("{wagons} to {station}", wagons=wagons, station=name)
                for name, wagons, _ in consist
            )
            yield indented(
                2,
                Message(
                    "{groups}; at most {weight:,.0f} t",
                    groups=joined(", ", groups),
                    weight=option.gross_t or 0,
                ),
            )
        if option.train:
            yield from (indented(2, line) for line in _cost_lines(option.train, currency))


def _cost_lines(train: TrainCost, currency: str) -> Iterator[Message]:
    parts = [worded(labelled("cost_part", name)) for name in train.costs._fields]
    width = max(map(len, parts)) + 1
    for part, cost, hours in zip(parts, train.costs, train.hours, strict=True):
        yield Message(
            "{part}{cost:>14,.0f} {currency}{hours:>8.2f} h",
            part=part.ljust(width),
            cost=cost,
            currency=currency,
            hours=hours,
        )
    if train.productivity_tkm:
        yield Message(
            "A locomotive does {work:,.0f} gross t·km a day.", work=train.productivity_tkm
        )
