"""``railcap plan``: the cheapest programme of upgrades that meets a forecast."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

from railcap_core.cli.common import (
    add_json_flag,
    argument_type,
    json_cells,
    month_argument,
    print_json,
)
from railcap_core.common.choosing import choose
from railcap_core.common.errors import RailcapError, UsageError
from railcap_core.common.messages import Message, bracketed, indented, joined
from railcap_core.common.options import parse_number
from railcap_core.common.progress import show, warn
from railcap_core.common.workspace import Workspace

if TYPE_CHECKING:
    from railcap_core.model.inputs import SectionInputs
    from railcap_core.studies.network.published import PublishedPlan
    from railcap_core.studies.planning.plans import PlanRows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--section", help="needed where several have measures")
    which.add_argument("--network", action="store_true", help="all sections together, for od_flows")
    parser.add_argument("--forecast", help="default: every forecast that reaches ahead")
    parser.add_argument("--variant", help="default: every variant")
    parser.add_argument(
        "--month",
        type=month_argument,
        metavar="YYYY-MM",
        help="plan from the end of this month's year; default: the latest month with statistics",
    )
    parser.add_argument(
        "--discount-rate",
        type=argument_type(parse_number),
        metavar="RATE",
        help="0.1 is 10 %% a year",
    )
    add_json_flag(parser)


def main(args: argparse.Namespace) -> int:
    from railcap_core.model.tables.notes import NoteRow
    from railcap_core.model.tables.planning import UpgradePlanRow
    from railcap_core.studies.planning.outcome import ENOUGH
    from railcap_core.studies.planning.plans import plan_rows
    from railcap_core.studies.planning.section import add_plans
    from railcap_core.studies.planning.tasks import variants_ahead
    from railcap_core.studies.section import start_study

    if args.discount_rate is not None and not 0 <= args.discount_rate <= 0.9:
        raise UsageError(Message("--discount-rate is a share from 0 to 0.9: 0.1 is 10 %."))
    if args.network:
        return _plan_network(args)
    inputs = _inputs(Workspace(args.workspace), args.section, args.month)
    study = start_study(inputs)
    variants = variants_ahead(study)
    for place, (what, written) in enumerate(
        (("forecast", args.forecast), ("variant", args.variant))
    ):
        if written:
            name = choose(what, written, (key[place] for key in variants))
            variants = {key: years for key, years in variants.items() if key[place] == name}
    add_plans(study, variants if args.forecast or args.variant else None, args.discount_rate)
    for note in study.results.rows(NoteRow):
        warn(note.message)
    plans = [plan_rows(study.results, plan) for plan in study.results.rows(UpgradePlanRow)]
    if args.json:
        described = list(map(_described, plans))
        month = f"{inputs.month:%Y-%m}"
        print_json({"section": inputs.section, "month": month, "plans": described})
    else:
        show(joined("\n\n", (joined("\n", _lines(inputs.section, rows)) for rows in plans)))
    return 0 if plans and all(rows.plan.outcome in ENOUGH for rows in plans) else 1


def _plan_network(args: argparse.Namespace) -> int:
    from railcap_core.cli.network_plan import plan_lines
    from railcap_core.model.tables.routing import NetworkNoteRow
    from railcap_core.report.words.locale import Locale
    from railcap_core.studies.network.published import published_plans
    from railcap_core.studies.planning.outcome import ENOUGH
    from railcap_core.workflows.network_plan import plan_network

    month, results = plan_network(
        Workspace(args.workspace), args.month, args.forecast, args.variant, args.discount_rate
    )
    plans, notes = published_plans(results), results.rows(NetworkNoteRow)
    for note in notes:
        warn(note.message)
    if args.json:
        print_json({"month": f"{month:%Y-%m}", "plans": list(map(_described, plans))})
    else:
        print("\n\n".join("\n".join(plan_lines(each, Locale(args.language))) for each in plans))
    return int(bool(notes) or any(each.plan.outcome not in ENOUGH for each in plans))


def _described(rows: PlanRows | PublishedPlan) -> dict[str, object]:
    measures, years = (list(map(json_cells, each)) for each in (rows.measures, rows.years))
    return {**json_cells(rows.plan), "measures": measures, "years": years}


def _inputs(workspace: Workspace, section: str | None, month: date | None) -> SectionInputs:
    from railcap_core.model.tables.planning import MeasureRow
    from railcap_core.warehouse.in_force import latest_load, latest_month
    from railcap_core.warehouse.section_inputs import read_flow_rows, read_section_inputs
    from railcap_core.workflows.current import inputs_connection
    from railcap_core.workflows.stages.routed_sections import with_routed_traffic

    with inputs_connection(workspace) as con:
        month = month or latest_month(con)
        flows = read_flow_rows(con, latest_load(con), month)
        found = with_routed_traffic(read_section_inputs(con, month), flows)
    planned = {inputs.section: inputs for inputs in found if inputs.has(MeasureRow)}
    if not planned:
        raise RailcapError(
            Message("No measures are loaded. Add a measures table to the inbox, and run.")
        )
    return planned[choose("section", section, planned)]


def _lines(section: str, rows: PlanRows) -> Iterator[Message]:
    from railcap_core.model.tables.planning import ALL_FORECASTS, TODAYS_TRAFFIC

    plan, years, measures = rows
    names = {
        TODAYS_TRAFFIC: Message("today's traffic"),
        ALL_FORECASTS: Message("all the coming traffic"),
    }
    name = Message("{forecast}, variant {variant}", forecast=plan.forecast, variant=plan.variant)
    title = joined(", ", [section, names.get((plan.forecast, plan.variant), name)])
    yield bracketed(title, Message("illustrative figures") if plan.illustrative else None)
    yield plan.verdict
    currency = plan.currency or ""
    for year in years:
        demand = (
            Message("not known")
            if year.demand_mt is None
            else Message("{mt:.1f} Mt", mt=year.demand_mt)
        )
        balance = Message(
            "{year}: capacity {mt:.1f} Mt, demand {demand}",
            year=year.year,
            mt=year.carrying_mt,
            demand=demand,
        )
        if year.busiest_stretch_mt:
            balance = Message(
                "{year}: the fullest stretch is {start} – {end}",
                year=year.year,
                start=year.limiting_from,
                end=year.limiting_to,
            )
        yield indented(2, joined(", ", [balance, Message("SHORT") if year.fits is False else None]))
        for each in (row for row in measures if row.year == year.year):
            yield indented(
                4,
                Message(
                    "+ {measure}: {cost:,.0f} {currency}, start in {year}",
                    measure=joined(", ", [each.measure, each.place]),
                    cost=each.cost,
                    currency=currency,
                    year=each.start_year,
                ),
            )
            yield from [indented(6, each.caveat)] if each.caveat else []
    if measures and plan.cost is not None and plan.discounted_cost is not None:
        yield Message(
            "Cost {cost:,.0f} {currency}, or {discounted:,.0f} discounted to {year} at {rate:.1%}.",
            cost=plan.cost,
            currency=currency,
            discounted=plan.discounted_cost,
            year=plan.first_year,
            rate=plan.discount_rate,
        )
