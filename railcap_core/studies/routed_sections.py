"""Routes the flows before the sections are judged, so that each verdict has its share of them."""

from collections.abc import Sequence
from dataclasses import replace

from railcap_core.common.parallel import Mapper, map_serially
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.results import Results
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.network.inputs import NetworkInputs
from railcap_core.studies.network.routing import route_demands
from railcap_core.studies.network.section_traffic import section_traffic
from railcap_core.studies.section import calculate_capacity


def with_routed_traffic(
    sections: Sequence[SectionInputs], flows: Sequence[OdFlowRow], mapper: Mapper = map_serially
) -> list[SectionInputs]:
    """``sections`` must be all of the network's."""
    if not (flows and sections):
        return list(sections)
    given = {each.section: each for each in sections}
    capacities: list[Results] = mapper(calculate_capacity, list(sections), "Routing the flows")
    inputs = NetworkInputs(sections[0].month, dict(zip(given, capacities, strict=True)), flows, given)
    routed = [each for each in route_demands(inputs) if each.network.scenario == CURRENT]
    traffic = section_traffic(routed)
    return [replace(each, routed=tuple(traffic.get(each.section, ()))) for each in sections]
