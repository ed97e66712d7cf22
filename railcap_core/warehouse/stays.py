"""The stays of wagons at yards, which a query makes from the stored operations.

They are not stored, since a later export may end a stay and a later yard may add some.
"""

from railcap_core.model.tables.spec import Column, Kind
from railcap_core.warehouse.connection import Connection, scalar
from railcap_core.warehouse.statements import statement

# A second arrival or departure this soon after the first reports the same one again.
REPEAT_H = 6

_LOAD = Column("load_id", Kind.INTEGER, "The load.")
_TERMS = ("term", "written", "meant")
_ROUTES = ("written_station", "written_destination", "written_section")
# What each load took the exports' stations and operations for, and where it sent their wagons.
LEDGER_TABLES = {
    name: (_LOAD, *(Column(each, Kind.TEXT, "") for each in columns))
    for name, columns in {
        "ledger.tracking_terms": _TERMS,
        "ledger.tracking_routes": (*_ROUTES, "station", "destination", "section"),
    }.items()
}


def has_operations(con: Connection, load_id: int) -> bool:
    return bool(
        scalar(
            con,
            "SELECT count(*) FROM ledger.file_tables JOIN ledger.in_force USING (file_id) "
            f"WHERE load_id = {load_id:d} AND input_table = 'wagon_operations'",
        )
    )


def stays_sql(load_id: int) -> str:
    """Every stay. ``left_out`` says why one does not count."""
    return statement("wagon_stays").format(load_id=int(load_id), repeat_h=REPEAT_H)


def with_stays_sql(flows: str, load_id: int) -> str:
    """Adds the stays to the rows of wagon_flows, but for those that it gives itself."""
    return (
        f"SELECT * FROM ({flows}) UNION ALL BY NAME "
        "SELECT * EXCLUDE (left_out, lacks_arrival, lacks_departure) "
        f"FROM ({stays_sql(load_id)}) AS stays ANTI JOIN ({flows}) AS given "
        "USING (wagon, station, arrived_at) WHERE left_out IS NULL"
    )
