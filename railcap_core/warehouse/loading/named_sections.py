"""Finds the sections that railcap.toml names and no input has."""

from collections.abc import Iterator

from railcap_core.common.choosing import with_hint
from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message, joined
from railcap_core.common.names import name_key, nearest
from railcap_core.model.settings import Settings
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.in_force import rows_in_force_sql
from railcap_core.warehouse.section_rows import tables_in_force


def unknown_section_warnings(
    con: Connection, load_id: int, settings: Settings
) -> Iterator[Problem]:
    """Only warnings, since a section's files may come after its settings."""
    named = settings.named_sections()
    known = _sections(con, load_id) if named else {}
    for setting, name in named if known else ():
        if name_key(name) not in known:
            cause = Message('there is no section "{name}".', name=name)
            cause = with_hint(cause, nearest(name, known.values()))
            yield Problem(Place("railcap.toml"), joined(": ", [setting, cause]), "warning", name)


def _sections(con: Connection, load_id: int) -> dict[str, str]:
    return {
        name_key(section): section
        for table in tables_in_force(con, load_id)
        if "section" in table.by_name and not table.bulk and not table.internal
        for (section,) in con.execute(
            f"SELECT DISTINCT section FROM ({rows_in_force_sql(con, table, load_id)}) ORDER BY 1"
        ).fetchall()
        if section
    }
