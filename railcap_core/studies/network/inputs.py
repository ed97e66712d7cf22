"""What the second stage of a run may use."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from railcap_core.model.inputs import SectionInputs
from railcap_core.model.network import Link, OdFlow
from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.facilities import FacilityCapacityRow
from railcap_core.model.tables.forecast import ForecastGrowthRow
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.resulting import ResultingCapacityRow, ResultingStretchRow
from railcap_core.model.tables.rows import AnyResultRow
from railcap_core.model.tables.verdict import ForecastVerdictRow

if TYPE_CHECKING:
    from railcap_core.studies.network.router import Router

# The routings that a run has solved, by all that they rest on, so that none is solved twice.
Routers = dict[tuple[tuple[Link, ...], tuple[OdFlow, ...], tuple[float, ...]], "Router"]

# A run reads back only these: all the results of a large network would take too long.
SECTION_TABLES = (
    ForecastGrowthRow,
    ForecastReserveRow,
    ForecastVerdictRow,
    NoteRow,
    SectionCapacityRow,
)
# And these too, where there are flows to route.
ROUTING_TABLES = (FacilityCapacityRow, ResultingCapacityRow, ResultingStretchRow, UtilisationRow)


@dataclass(frozen=True)
class NetworkInputs:
    month: date
    sections: Mapping[str, Results]
    flows: Sequence[OdFlowRow] = ()
    # Each section's input rows. A run reads them only where there are flows to route.
    given: Mapping[str, SectionInputs] = field(default_factory=dict)
    solved: Routers = field(default_factory=dict, compare=False)  # saves time, and moves no figure

    def rows(self, table: type[AnyResultRow]) -> Iterator[tuple[str, AnyResultRow]]:
        """Each section's rows of a table, with the section's name."""
        if table not in SECTION_TABLES and not (self.given and table in ROUTING_TABLES):
            raise LookupError(f"Add {table.__name__} to SECTION_TABLES, or a run will not read it.")
        by_name = sorted(self.sections)
        return ((name, row) for name in by_name for row in self.sections[name].rows(table))
