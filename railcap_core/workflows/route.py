"""The route between two stations, on the network of a published run."""

from dataclasses import dataclass
from datetime import date

from railcap_core.common.choosing import choose
from railcap_core.common.workspace import Workspace
from railcap_core.model.network import Network, Routing
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.model.tables.infrastructure import ScenarioRow, SectionRow, StationRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.network.between import between, sections_of
from railcap_core.studies.network.building import build_network, network_scenarios
from railcap_core.studies.network.inputs import ROUTING_TABLES, NetworkInputs
from railcap_core.studies.network.routing import todays_traffic_mt
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.results import read_results, read_todays_loads_mt
from railcap_core.warehouse.runs import Run, find_run
from railcap_core.warehouse.section_rows import read_section_rows
from railcap_core.workflows.current import open_current


@dataclass(frozen=True)
class FullStretch:
    section: str
    from_station: str
    to_station: str
    capacity_mt: float | None


@dataclass(frozen=True)
class RouteAnswer:
    """Its fields are the keys of ``railcap route --json``."""

    origin: str
    destination: str
    month: str
    scenario: str
    km: float
    sections: list[str]
    spare_mt: float | None
    limited_by: list[str]
    full_stretches: list[FullStretch]
    unknown_capacity: list[str]
    unknown_traffic: list[str]


def find_route(
    workspace: Workspace,
    origin: str,
    destination: str,
    month: date | None = None,
    scenario: str = CURRENT,
) -> RouteAnswer:
    """With no month, it takes the latest that was run."""
    with open_current(workspace) as con:
        run = find_run(con, month)
        inputs = _read_inputs(con, run, scenario)
        scenario = choose("scenario", scenario, network_scenarios(inputs))
        network = build_network(inputs, scenario)
        today = _todays_routing(con, run, network)
    start, end = network.find(origin), network.find(destination)
    found = between(network, start, end, todays_traffic_mt(inputs, network, today))
    names = [station.name for station in network.stations]
    with_statistics = dict(inputs.rows(UtilisationRow))
    return RouteAnswer(
        origin=names[start],
        destination=names[end],
        month=f"{run.month:%Y-%m}",
        scenario=scenario,
        km=found.km,
        sections=found.sections,
        spare_mt=found.spare_mt,
        limited_by=sections_of(found.full),
        full_stretches=[
            FullStretch(link.section, names[link.start], names[link.end], link.capacity_mt)
            for link in found.full
        ],
        unknown_capacity=sections_of(link for link in found.used if link.capacity_mt is None),
        unknown_traffic=sections_of(
            link for link in found.used if today is None and link.section not in with_statistics
        ),
    )


def _read_inputs(con: Connection, run: Run, scenario: str) -> NetworkInputs:
    """Only a scenario needs the other layered tables, to know which sections it changes."""
    tables = [SectionRow.TABLE, StationRow.TABLE, ScenarioRow.TABLE]
    if scenario != CURRENT:
        tables += [table for table in INPUT_TABLES.values() if table.layered]
    results = read_results(con, run, tables=ROUTING_TABLES)
    given = read_section_rows(con, run.load_id, run.month, tables)
    return NetworkInputs(
        run.month, results, given={each.section: each for each in given if each.section in results}
    )


def _todays_routing(con: Connection, run: Run, network: Network) -> Routing | None:
    if not (stored := read_todays_loads_mt(con, run, network.scenario)):
        return None
    links = network.links
    loads_mt = tuple(stored.get((at.section, at.direction, at.position), 0.0) for at in links)
    return Routing((), loads_mt, (0.0,) * len(links), 0.0, 0.0)
