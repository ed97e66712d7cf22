"""What the second stage of a run may use."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from railcap_core.model.results import Results
from railcap_core.model.tables.capacity import ForecastReserveRow, SectionCapacityRow
from railcap_core.model.tables.forecast import ForecastGrowthRow
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.rows import AnyResultRow
from railcap_core.model.tables.verdict import ForecastVerdictRow

# A run reads back only these: all the results of a large network would take too long.
SECTION_TABLES = (
    ForecastGrowthRow,
    ForecastReserveRow,
    ForecastVerdictRow,
    NoteRow,
    SectionCapacityRow,
)


@dataclass(frozen=True)
class NetworkInputs:
    month: date
    sections: Mapping[str, Results]

    def rows(self, table: type[AnyResultRow]) -> Iterator[tuple[str, AnyResultRow]]:
        """Each section's rows of a table, with the section's name."""
        if table not in SECTION_TABLES:
            raise LookupError(f"Add {table.__name__} to SECTION_TABLES, or a run will not read it.")
        by_name = sorted(self.sections)
        return ((name, row) for name in by_name for row in self.sections[name].rows(table))
