"""Which months' freight statistics had come by a load."""

from dataclasses import dataclass, field
from datetime import date

from railcap_core.common.months import add_months
from railcap_core.model.tables import INPUT_TABLES
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.in_force import rows_with_load_day_sql


@dataclass(frozen=True)
class Statistics:
    """The sections that have each month."""

    sections: dict[date, set[str]] = field(default_factory=dict)

    def are_awaited(self, month: date) -> bool:
        """An office that keeps no statistics at all reports capacity alone, and awaits none."""
        return bool(self.sections) and not self.sections.get(month)

    def late_sections(self, month: date) -> list[str]:
        """Those that have the month before, but not this one."""
        before = self.sections.get(add_months(month, -1), set())
        return sorted(before - self.sections.get(month, set()))


def read_statistics(con: Connection, load_id: int, *, with_future: bool = True) -> Statistics:
    """Rows from the future count for a month that someone names, but not for the schedule."""
    rows = rows_with_load_day_sql(con, INPUT_TABLES["freight_stats"], load_id)
    months = con.execute(
        f"SELECT month, list(DISTINCT section) FILTER (? OR NOT is_future) FROM ({rows}) "
        "GROUP BY month",
        [with_future],
    )
    return Statistics({month: set(sections or ()) for month, sections in months.fetchall()})
