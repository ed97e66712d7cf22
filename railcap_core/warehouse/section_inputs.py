"""Reads the inputs in force and deals them out to their sections."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import polars as pl

from railcap_core.common.choosing import choose
from railcap_core.common.months import add_months
from railcap_core.common.names import name_key
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.settings import Settings, parse_settings
from railcap_core.model.tables.dispatch import WagonFlowRow, YardRow
from railcap_core.model.tables.feeds import (
    FeedAgencyRow,
    FeedCalendarRow,
    FeedCallRow,
    FeedStopRow,
    FeedTripRow,
)
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.rows import AnyInputRow, Provenance
from railcap_core.model.tables.spec import Row
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.studies.timetable.feeds.feed import FeedRows, split_by_file
from railcap_core.studies.timetable.feeds.section import feed_timetable
from railcap_core.warehouse.connection import Connection, fetch, literal, scalar
from railcap_core.warehouse.in_force import latest_load, rows_in_force_sql
from railcap_core.warehouse.section_rows import (
    not_after_sql,
    order_sql,
    read_section_rows,
    tables_in_force,
)

# Months of wagon flows before the run's own, from which a yard's arrivals are estimated.
WAGON_HISTORY_MONTHS = 2


def read_section_inputs(
    con: Connection,
    month: date,
    sections: Collection[str] | None = None,
    load_id: int | None = None,
    settings: Settings | None = None,
) -> list[SectionInputs]:
    """What a run for the month may use. Chosen sections may be in any spelling."""
    load_id = latest_load(con) if load_id is None else load_id
    settings = settings or parse_settings(
        scalar(con, "SELECT settings FROM ledger.loads WHERE load_id = ?", [load_id]) or ""
    )
    found = read_section_rows(con, load_id, month)
    if sections is not None:
        known = [inputs.section for inputs in found]
        names = {choose("section", each, known) for each in sections}
        found = [inputs for inputs in found if inputs.section in names]
    wagons = _wagon_flows(con, load_id, month, found)
    return [
        replace(
            inputs,
            seed=settings.seed,
            thorough=name_key(inputs.section)
            in map(name_key, settings.timetable.thorough_sections),
            frames={WagonFlowRow.TABLE.name: wagons[inputs.section]}
            if inputs.section in wagons
            else {},
        )
        for inputs in _with_feeds(con, load_id, month, found, settings)
    ]


def read_od_flows(con: Connection, load_id: int, month: date | None) -> list[Row]:
    """The flows that were carried or issued by the month's end; with no month, all."""
    table = OdFlowRow.TABLE
    if table not in tables_in_force(con, load_id):
        return []
    return list(
        fetch(
            con,
            f"SELECT * EXCLUDE (precedence) FROM ({rows_in_force_sql(con, table, load_id)}) "
            f"WHERE {not_after_sql(table, month)} "
            f"AND {not_after_sql(replace(table, dated_by='issued_on'), month)} "
            f"ORDER BY {order_sql(table)}",
        )
    )


def read_flow_rows(con: Connection, load_id: int, month: date | None) -> list[OdFlowRow]:
    stored = read_od_flows(con, load_id, month)
    return [OdFlowRow.from_cells(row, Provenance.of(row)) for row in stored]


def _wagon_flows(
    con: Connection, load_id: int, month: date, sections: list[SectionInputs]
) -> dict[str, pl.DataFrame]:
    table = WagonFlowRow.TABLE
    yards = [
        f"({literal(row.section)}, {literal(row.station)})"
        for inputs in sections
        for row in inputs.rows(YardRow)
    ]
    if not yards:
        return {}
    start, end = add_months(month, -WAGON_HISTORY_MONTHS), add_months(month, 1)
    flows = con.sql(
        "SELECT * EXCLUDE (precedence) "
        f"REPLACE (CASE WHEN departed_at < DATE '{end}' THEN departed_at END AS departed_at) "
        f"FROM ({rows_in_force_sql(con, table, load_id)}) "
        f"SEMI JOIN (VALUES {', '.join(yards)}) AS yards(section, station) "
        f"USING (section, station) WHERE arrived_at >= DATE '{start}' "
        f"AND {not_after_sql(table, month)} ORDER BY {order_sql(table)}"
    ).pl()
    return {key[0]: frame for key, frame in flows.partition_by("section", as_dict=True).items()}


def _with_feeds(
    con: Connection, load_id: int, month: date, sections: list[SectionInputs], settings: Settings
) -> list[SectionInputs]:
    """Adds the month's trains from GTFS and railML to the timetable table."""
    if not any(table.internal for table in tables_in_force(con, load_id)):
        return sections

    def read(kind: type[AnyInputRow]) -> list[AnyInputRow]:
        sql = f"{rows_in_force_sql(con, kind.TABLE, load_id)} ORDER BY {order_sql(kind.TABLE)}"
        return [kind.from_cells(row, Provenance.of(row)) for row in fetch(con, sql)]

    stored = FeedRows(
        read(FeedStopRow),
        read(FeedTripRow),
        read(FeedCallRow),
        read(FeedCalendarRow),
        read(FeedAgencyRow),
    )
    feeds = split_by_file(stored, month, settings.aliases.stations)
    # The default of UTC says nothing about the railway's clocks.
    time_zone = settings.time_zone if "time_zone" in settings.model_fields_set else None

    def with_trains(inputs: SectionInputs) -> SectionInputs:
        found = feed_timetable(feeds, inputs, time_zone)
        if found.rows:
            inputs = inputs.with_rows(TimetableRow, (row.stored() for row in found.rows))
        return replace(
            inputs, feed_warnings=tuple(found.warnings), trains_left_out=tuple(found.left_out)
        )

    return [with_trains(inputs) for inputs in sections]
