"""Routes the flows before the sections are judged, so that each verdict has its share of them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from railcap_core.common.messages import Message
from railcap_core.common.parallel import Mapper, map_serially
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.results import Results
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.studies.network.demands import carried_rows
from railcap_core.studies.network.inputs import NetworkInputs, Routers
from railcap_core.studies.network.routing import routers
from railcap_core.studies.network.section_traffic import section_traffic
from railcap_core.studies.section import calculate_capacity, source_rows


def inputs_for_routing(
    sections: Sequence[SectionInputs], flows: Sequence[OdFlowRow], mapper: Mapper = map_serially
) -> NetworkInputs:
    """``sections`` must be all of the network's, and at least one."""
    given = {each.section: each for each in sections}
    capacities: list[Results] = mapper(
        calculate_capacity, list(sections), Message("Routing the flows")
    )
    return NetworkInputs(sections[0].month, dict(zip(given, capacities, strict=True)), flows, given)


def with_routed_traffic(
    sections: Sequence[SectionInputs],
    flows: Sequence[OdFlowRow],
    mapper: Mapper = map_serially,
    solved: Routers | None = None,
) -> list[SectionInputs]:
    """``solved`` gains the routings, for the second stage."""
    if not (flows and sections):
        return list(sections)
    inputs = inputs_for_routing(sections, flows, mapper)
    inputs = inputs if solved is None else replace(inputs, solved=solved)
    today = (each for each, _ in routers(inputs, [CURRENT]))
    months = sorted({row.month for row in carried_rows(flows)[0] if row.month})
    traffic = section_traffic(today, tuple(months))
    origins = (each.provenance for each in flows)
    counts = Counter((OdFlowRow.TABLE.name, o.file, o.source, o.illustrative) for o in origins)
    sources = tuple(source_rows(counts))
    return [
        replace(each, routed=tuple(traffic[each.section]), flow_sources=sources)
        if each.section in traffic
        else each
        for each in sections
    ]
