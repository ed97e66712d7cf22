"""Which months' freight statistics had come by a load."""

from dataclasses import dataclass, field
from datetime import date

from railcap_core.common.months import add_months
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.in_force import rows_in_force_sql


@dataclass(frozen=True)
class Statistics:
    """The sections that have each month."""

    sections: dict[date, set[str]] = field(default_factory=dict)

    def are_awaited(self, month: date) -> bool:
        """An office that keeps no statistics at all reports capacity alone, and awaits none."""
        return bool(self.sections) and month not in self.sections

    def late_sections(self, month: date) -> list[str]:
        """Those that have the month before, but not this one."""
        before = self.sections.get(add_months(month, -1), set())
        return sorted(before - self.sections.get(month, set()))


def read_statistics(con: Connection, load_id: int) -> Statistics:
    rows = rows_in_force_sql(con, INPUT_TABLES["freight_stats"], load_id)
    months = con.execute(f"SELECT month, list(DISTINCT section) FROM ({rows}) GROUP BY month")
    return Statistics({month: set(sections) for month, sections in months.fetchall()})
