"""How the rows of the measures table refer to stretches and to each other."""

from typing import TypeVar

from railcap_core.common.names import name_key
from railcap_core.model.tables.planning import FixedStretchRow, MeasureRow
from railcap_core.model.tables.rows import column_name
from railcap_core.model.tables.spec import Column

_Cell = TypeVar("_Cell")


def ends(row: MeasureRow | FixedStretchRow) -> frozenset[str]:
    """The row's stretch, whichever way round it is written; empty where it names none."""
    return frozenset(filter(None, (row.from_station, row.to_station)))


def measure_key(row: MeasureRow) -> str:
    return name_key(row.measure)


def required_names(row: MeasureRow) -> list[str]:
    """The names in ``requires``, which is written as "Longer tracks; New norms"."""
    return [name.strip() for name in (row.requires or "").split(";") if name.strip()]


def given(cell: _Cell | None) -> _Cell:
    """A cell that the measure's kind needs, so that a check or a default has seen to it."""
    if cell is None:
        raise ValueError("A measure lacks a cell that its kind needs")
    return cell


def unused_columns(row: MeasureRow) -> list[Column]:
    """The columns that mean nothing for a row of this kind, by name."""
    weights = _names(MeasureRow.weight_even_t, MeasureRow.weight_odd_t, MeasureRow.pairs)
    train_length = _names(MeasureRow.load_t_per_m, MeasureRow.locomotive_length_m)
    tracks = _names(MeasureRow.track_length_m, MeasureRow.cost_per_station)
    trains = weights | train_length | tracks | _names(MeasureRow.adopts, MeasureRow.removal)
    stretch = _names(MeasureRow.from_station, MeasureRow.to_station)
    by_kind = {
        "heavier_norms": trains,
        "locomotives": trains,
        "longer_tracks": tracks,
        "automatic_block": _names(
            MeasureRow.packet_share, MeasureRow.headway_min, MeasureRow.cost_per_station
        ),
        "block_post": stretch | _names(MeasureRow.blocks, MeasureRow.packet_share),
        "passing_loop": stretch,
        "second_track": stretch,
        "station_track": _names(MeasureRow.from_station, MeasureRow.tracks),
        "facility": _names(MeasureRow.facility, MeasureRow.units, MeasureRow.minutes_per_pair),
    }
    unused = set().union(*by_kind.values()) - by_kind[row.kind]
    if row.kind == "station_track":
        unused |= _names(MeasureRow.cost_per_km)
    if row.adopts:
        unused |= weights
    if not row.pairs:
        unused |= _names(MeasureRow.removal)
    if row.track_length_m:
        unused |= train_length
    return [MeasureRow.TABLE.by_name[name] for name in sorted(unused)]


def _names(*columns: object) -> set[str]:
    return set(map(column_name, columns))
