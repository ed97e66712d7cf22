"""Remembers the sections in which the checks found nothing, so that a load need not repeat them."""

from collections import defaultdict
from collections.abc import Collection

from railcap_core.common.software import software
from railcap_core.model.tables.traffic import FreightStatRow
from railcap_core.warehouse.archive import sha256_of_text
from railcap_core.warehouse.connection import Connection, literal
from railcap_core.warehouse.in_force import rows_in_force_sql
from railcap_core.warehouse.section_rows import small_tables


def section_fingerprints(con: Connection, load_id: int) -> dict[str, str]:
    """Equal in two loads if the section's checks must find the same in both."""
    sums: dict[str | None, list[tuple[str, int]]] = defaultdict(list)
    for table in small_tables(con, load_id):
        # Only overlapping statistics are judged by which load brought them.
        cells = "*" if table is FreightStatRow.TABLE else "* EXCLUDE (precedence)"
        owner = "section" if "section" in table.by_name else "NULL"
        for section, total in con.execute(
            f"SELECT {owner}, sum(md5_number_lower(to_json(cells))) FROM (SELECT {cells} "
            f"FROM ({rows_in_force_sql(con, table, load_id)})) cells GROUP BY 1"
        ).fetchall():
            sums[section].append((table.name, total))
    shared = software(), sums.pop(None, [])
    return {str(section): sha256_of_text(repr((shared, own))) for section, own in sums.items()}


def read_sound(con: Connection) -> set[str]:
    return {each for (each,) in con.execute("FROM ledger.sound_sections").fetchall()}


def store_sound(con: Connection, fingerprints: Collection[str]) -> None:
    con.execute("DELETE FROM ledger.sound_sections")
    if fingerprints:
        values = ", ".join(f"({literal(each)})" for each in sorted(fingerprints))
        con.execute(f"INSERT INTO ledger.sound_sections VALUES {values}")
