"""Small networks of plain single-track sections, calculated as a run does."""

from datetime import date
from itertools import pairwise

from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.rows import Provenance
from railcap_core.studies.network.calculation import calculate_network
from railcap_core.studies.network.inputs import NetworkInputs
from railcap_core.studies.section import calculate_capacity, calculate_section
from railcap_core.workflows.stages.routed_sections import with_routed_traffic
from tests.support import DECEMBER, section_inputs

ISSUE = {"forecast": "F", "issued_on": date(2025, 1, 1), "variant": "base"}


def line(name, minutes, km=20, **tables):
    """The letters of the name are its stations."""
    return section_inputs(
        name,
        sections=[{"tracks": 1, "weight_even_t": 3000, "weight_odd_t": 3000}],
        stations=[{"station": each, "km": float(km * at)} for at, each in enumerate(name)],
        running_times=[
            {"from_station": start, "to_station": end, "train_class": "freight", "minutes": time}
            for ends, time in zip(pairwise(name), minutes, strict=True)
            for start, end in (ends, ends[::-1])
        ],
        **tables,
    )


def statistics(**mt):
    return [
        {"month": date(2025, month, 1), "direction": way, "net_t": each * 1e6 / 12}
        for month in range(1, 13)
        for way, each in mt.items()
    ]


def flow(ends, mt, year=None, **cells):
    when = {**ISSUE, "year": year} if year else {"month": DECEMBER, "variant": "base"}
    cells = {"origin": ends[0], "destination": ends[1], "basis": "total", **when, **cells}
    return OdFlowRow.from_cells({**cells, "net_t": mt * 1e6 / (1 if year else 12)}, Provenance())


def judged(sections, flows):
    """Each section's results, and the network's."""
    results = {
        each.section: calculate_section(each) for each in with_routed_traffic(sections, flows)
    }
    given = {each.section: each for each in sections}
    return results, calculate_network(NetworkInputs(DECEMBER, results, flows, given))


def network_inputs(sections, flows):
    results = {each.section: calculate_capacity(each) for each in sections}
    return NetworkInputs(DECEMBER, results, flows, {each.section: each for each in sections})
