"""What a chapter may know: one section's published results, and the facts of the run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property

from railcap_core.common.errors import Problem
from railcap_core.intake.understanding import Reading
from railcap_core.model.results import Results
from railcap_core.model.tables.notes import SourceRow
from railcap_core.model.tables.rows import AnyResultRow, InputRow
from railcap_core.studies.verdict.standing import studied_scenarios


@dataclass(frozen=True)
class RunFacts:
    """``started_at`` is the run's recorded time, in the workspace's time zone."""

    run_id: str = ""
    revision: int = 1
    started_at: datetime = datetime(2000, 1, 1)
    software: Mapping[str, str] = field(default_factory=dict)
    skipped_files: Sequence[str] = ()
    organisation: str = ""
    awaits_statistics: bool = False


@dataclass(frozen=True)
class SectionView:
    """``previous`` holds the results of ``previous_month``, the last month reported before.

    ``results_sha256`` has the hashes of ``results`` and ``previous``.
    """

    section: str
    month: date
    results: Results
    previous: Results | None = None
    previous_month: date | None = None
    run: RunFacts = field(default_factory=RunFacts)
    warnings: Sequence[Problem] = ()
    readings: Mapping[str, Sequence[Reading]] = field(default_factory=dict)
    results_sha256: tuple[str, str | None] | None = None

    def rows(self, table: type[AnyResultRow], scenario: str | None = None) -> list[AnyResultRow]:
        """A result table's rows: those of one scenario, if one is named."""
        return self.results.rows(table, scenario)

    def row(self, table: type[AnyResultRow], scenario: str | None = None) -> AnyResultRow | None:
        """The first such row."""
        return self.results.row(table, scenario)

    @cached_property
    def scenarios(self) -> list[str]:
        """The scenarios to show: ``current``, then those that change this section, by capacity."""
        return studied_scenarios(self.results)

    def is_illustrative(self, *tables: type[InputRow]) -> bool:
        """Whether any row of these input tables is marked as made up."""
        names = {table.TABLE.name for table in tables}
        return any(row.illustrative and row.input_table in names for row in self.rows(SourceRow))
