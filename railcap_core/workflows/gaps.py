"""What the loaded inputs still lack for a first report."""

from railcap_core.model.first_report import TABLES_LOOKED_AT, Gaps, find_gaps
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.warehouse.connection import Connection
from railcap_core.warehouse.section_rows import read_section_rows, tables_in_force


def gaps_in(con: Connection, load_id: int) -> Gaps:
    sections = read_section_rows(con, load_id, None, TABLES_LOOKED_AT)
    return find_gaps(sections, has_flows=OdFlowRow.TABLE in tables_in_force(con, load_id))
