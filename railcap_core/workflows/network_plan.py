"""The network's cheapest programme, from the inputs in force."""

from dataclasses import replace
from datetime import date

from railcap_core.common.choosing import choose
from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.model.results import Results
from railcap_core.model.tables.planning import MeasureRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.network.programme.rows import programme_rows
from railcap_core.studies.network.routing import routers
from railcap_core.warehouse.in_force import latest_load, latest_month
from railcap_core.warehouse.section_inputs import read_flow_rows, read_section_inputs
from railcap_core.workflows.current import inputs_connection
from railcap_core.workflows.stages.routed_sections import inputs_for_routing


def plan_network(
    workspace: Workspace,
    month: date | None = None,
    forecast: str | None = None,
    variant: str | None = None,
    discount_rate: float | None = None,
) -> tuple[date, Results]:
    """The month planned from, and the plans with the notes on those that cannot be made."""
    with inputs_connection(workspace) as con:
        month = month or latest_month(con)
        flows = read_flow_rows(con, latest_load(con), month)
        sections = [replace(each, frames={}) for each in read_section_inputs(con, month)]
    if not any(each.has(MeasureRow) for each in sections):
        raise MissingInputError(
            Message("No measures are loaded. Add a measures table to the inbox, and run.")
        )
    inputs = inputs_for_routing(sections, flows)
    ahead = [each for each, _ in routers(inputs, [CURRENT]) if (each.demand.year or 0) > month.year]
    if not ahead:
        raise MissingInputError(
            Message("{@od_flows} has no forecast for a year after {year}.", year=str(month.year))
        )
    if forecast:
        name = choose("forecast", forecast, (each.demand.forecast or "" for each in ahead))
        ahead = [each for each in ahead if each.demand.forecast == name]
    if variant:
        name = choose("variant", variant, (each.demand.variant or "" for each in ahead))
        ahead = [each for each in ahead if each.demand.variant == name]
    return month, Results(programme_rows(inputs, ahead, discount_rate))
