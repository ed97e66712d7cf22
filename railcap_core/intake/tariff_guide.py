"""Book 1 of the CIS Tariff Guide No. 4: a titled block of stations for each section."""

import re

from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import Grid, Record, clean, grid_of
from railcap_core.model.tables.infrastructure import BLOCK_POST, HALT

HEADER = ["section", "station", "code", "km", "source", "kind"]
_TITLE = re.compile(r'\d+\) участок (\d+-\d+) "(.+)"', re.IGNORECASE)
_WIDTH = 5
# The guide says what a point is in its name.
_KINDS = {
    HALT: re.compile(r"\bОП\b|\bо\.п\.|остановочный пункт", re.IGNORECASE),
    BLOCK_POST: re.compile(r"\b(блок-?|путевой )?пост\b|\bБП\b", re.IGNORECASE),
    "loop": re.compile(r"\b(рзд|разъезд)\b", re.IGNORECASE),
}


def as_stations(grid: Grid) -> Grid | None:
    """The stations table that a sheet of the guide amounts to; None for any other sheet.

    Sections are named by their numbers, such as 73-061, and km run from the first station.
    """
    if not any(cells and _TITLE.match(clean(cells[0])) for _, cells in grid.head):
        return None
    records: list[Record] = [(0, HEADER)]
    section = source = ""
    for chunk in grid.chunks(_WIDTH):
        for *written, row in chunk.iter_rows():
            number, code, station, km, *_ = (clean(cell or "") for cell in written)
            if title := _TITLE.match(number):
                section, source = title[1], f"Tariff Guide No. 4: {title[2]}"
            elif section and re.fullmatch(r"\d+\.?", number):
                records.append((row, [section, station, code, km, source, _kind(station)]))
    if is_first_edition():
        records = [(row, cells[:-1]) for row, cells in records]  # it had no kinds
    return grid_of("stations" if grid.sheet is None else f"stations: {grid.sheet}", records)


def _kind(station: str) -> str:
    return next((kind for kind, pattern in _KINDS.items() if pattern.search(station)), "")
