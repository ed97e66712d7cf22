"""The yards that can be advised, and where their wagons may go."""

from typing import NamedTuple

from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import parse_settings
from railcap_core.warehouse.connection import open_published
from railcap_core.workflows.advise import advise_yard
from railcap_core.workflows.current import open_current


class YardName(NamedTuple):
    station: str
    section: str

    @property
    def label(self) -> str:
        return f"{self.station} · {self.section}"


def read_yards(workspace: Workspace) -> list[YardName]:
    if not workspace.warehouse.exists():
        return []
    with open_published(workspace) as con:
        rows = con.execute("SELECT DISTINCT station, section FROM yards ORDER BY ALL").fetchall()
    return [YardName(*row) for row in rows]


def destinations_of(workspace: Workspace, yard: YardName) -> tuple[str, ...]:
    """In the order of travel. The last stands for all that lies beyond it too."""
    settings = parse_settings(workspace.settings_text())
    with open_current(workspace) as con:
        return advise_yard(con, settings, yard.station, yard.section, [], None).yard.stations
