"""``railcap explain``: a figure's formula, numbers and sources."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from railcap_core.cli.common import add_json_flag, add_run_options, print_json
from railcap_core.common.choosing import choose
from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.messages import Message, bracketed, joined, labelled
from railcap_core.common.progress import show
from railcap_core.common.workspace import Workspace
from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionStationRow,
    StretchCapacityRow,
)
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.explain import FIGURES, Step, derive
from railcap_core.warehouse.runs import Run
from railcap_core.workflows.summary import run_title

_NETWORK = "network"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("figure", nargs="?", choices=(*FIGURES, _NETWORK), default="capacity")
    parser.add_argument("--section", help="needed where there are several")
    parser.add_argument("--scenario", default=CURRENT, help="default: current")
    parser.add_argument(
        "--stretch", nargs=2, metavar=("FROM", "TO"), help="capacity: this stretch by the formula"
    )
    parser.add_argument("--forecast", help="reserve, network: this forecast's latest issue")
    parser.add_argument("--variant", help="reserve, network: this variant")
    parser.add_argument("--year", help="reserve, network: this year")
    add_run_options(parser)
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.warehouse.connection import open_published
    from railcap_core.warehouse.results import read_results, section_names
    from railcap_core.warehouse.runs import find_run

    if args.figure == _NETWORK:
        return _network(args)
    with open_published(Workspace(args.workspace)) as con:
        run = find_run(con, args.month, args.run, args.revision)
        section = choose("section", args.section, section_names(con, run))
        results = read_results(con, run, [section])[section]
    scenario = choose(
        "scenario", args.scenario, [CURRENT, *(r.scenario for r in results.rows(SectionStationRow))]
    )
    forecast, stretch = _forecast(args, results, scenario), _stretch(args, results, scenario)
    if args.figure in ("utilisation", "reserve") and scenario != CURRENT and not forecast:
        raise UsageError(
            Message(
                "Today's traffic is judged against today's line. For a scenario, explain its "
                "capacity or verdict, or its reserve with --forecast, --variant or --year."
            )
        )
    step = derive(results, args.figure, scenario, forecast=forecast, stretch=stretch)
    if args.json:
        about = {"month": f"{run.month:%Y-%m}", "run_id": run.run_id, "section": section}
        print_json({**about, "scenario": scenario, "figure": args.figure, **_as_json(step)})
    else:
        show(_title(section, scenario, run), *_lines(step, "", ""))
    return 0


def _network(args: argparse.Namespace) -> int:
    from railcap_core.model.tables.routing import NetworkSummaryRow
    from railcap_core.studies.explain.network import derive_network
    from railcap_core.studies.network.published import hardest_forecast, published_routings
    from railcap_core.warehouse.connection import open_published
    from railcap_core.warehouse.results import read_network
    from railcap_core.warehouse.runs import find_run

    if args.stretch:
        raise UsageError(Message("--stretch goes with `explain capacity`."))
    with open_published(Workspace(args.workspace)) as con:
        run = find_run(con, args.month, args.run, args.revision)
        results = read_network(con, run)
    if not (scenarios := [row.scenario for row in results.rows(NetworkSummaryRow)]):
        raise RailcapError(Message("This run routed no flows. Give them in the table od_flows."))
    routings = published_routings(results, choose("scenario", args.scenario, scenarios))
    for column in ("forecast", "variant", "year"):
        if (asked := getattr(args, column)) is not None:
            if not (ahead := [each for each in routings if each.summary.forecast]):
                raise RailcapError(Message("This run routed no forecast flows."))
            name = choose(column, asked, (str(getattr(each.summary, column)) for each in ahead))
            routings = [each for each in ahead if str(getattr(each.summary, column)) == name]
    # Today's flows if they are still among them, and else the hardest of what was named.
    routing = (routings[0].summary.forecast and hardest_forecast(routings)) or routings[0]
    section = args.section and choose("section", args.section, routing.fullest)
    step, row = derive_network(routing, section), routing.summary
    if args.json:
        about = {"month": f"{run.month:%Y-%m}", "run_id": run.run_id, "section": section}
        flows = {"forecast": row.forecast, "variant": row.variant, "year": row.year}
        print_json(about | {"scenario": row.scenario, "figure": _NETWORK} | flows | _as_json(step))
    else:
        about_flows = Message("today's flows")
        if row.forecast:
            variant = labelled("variant", str(row.variant))
            about_flows = joined(", ", [bracketed(row.forecast, variant), str(row.year)])
        subject = joined(", ", [section or Message("The network"), about_flows])
        show(_title(subject, row.scenario, run), *_lines(step, "", ""))
    return 0


def _forecast(
    args: argparse.Namespace, results: Results, scenario: str
) -> ForecastReserveRow | None:
    if not (args.forecast or args.variant or args.year):
        return None
    if args.figure != "reserve":
        raise UsageError(
            Message(
                "--forecast, --variant and --year go with `explain reserve` and `explain network`."
            )
        )
    rows = [
        r for r in results.rows(ForecastReserveRow) if r.scenario == scenario and r.latest_issue
    ]
    columns = ("forecast", "variant", "year")
    # What was named narrows the rows first, so that it can settle what was not.
    for column in sorted(columns, key=lambda column: getattr(args, column) is None):
        name = choose(column, getattr(args, column), (str(getattr(row, column)) for row in rows))
        rows = [row for row in rows if str(getattr(row, column)) == name]
    return rows[0]


def _stretch(
    args: argparse.Namespace, results: Results, scenario: str
) -> StretchCapacityRow | None:
    if not args.stretch:
        return None
    if args.figure != "capacity":
        raise UsageError(Message("--stretch goes with `explain capacity`."))
    stations = [row.station for row in results.rows(SectionStationRow)]
    ends = {choose("station", name, stations) for name in args.stretch}
    for row in results.rows(StretchCapacityRow):
        if row.scenario == scenario and {row.from_station, row.to_station} == ends:
            return row
    raise RailcapError(
        Message("There is no capacity for a stretch {stretch}.", stretch=" – ".join(args.stretch))
    )


def _title(subject: str | Message, scenario: str, run: Run) -> Message:
    return Message(
        "{subject}, scenario {scenario}, {run}",
        subject=subject,
        scenario=scenario,
        run=run_title(run),
    )


def _lines(step: Step, branch: str, indent: str) -> Iterator[Message]:
    origin = step.origin and joined("", ["  [", step.origin, "]"])
    yield joined("", [branch, step.text, origin])
    for number, part in enumerate(step.parts, 1):
        last = number == len(step.parts)
        yield from _lines(
            part, indent + ("└─ " if last else "├─ "), indent + ("   " if last else "│  ")
        )


def _as_json(step: Step) -> dict[str, Any]:
    return {
        "text": str(step.text),
        "value": step.value,
        "place": asdict(step.place) if step.place else None,
        "default_source": step.default_source,
        "parts": [_as_json(part) for part in step.parts],
    }
