"""How the rows of the measures table refer to stretches and to each other."""

from railcap_core.common.names import name_key
from railcap_core.model.inputs import Resolved
from railcap_core.model.tables.spec import Row

COST_COLUMNS = ("cost", "cost_per_km", "cost_per_station")


def ends(row: Row | Resolved) -> frozenset[str]:
    """The row's stretch, whichever way round it is written; empty where it names none."""
    return frozenset(filter(None, (row["from_station"], row["to_station"])))


def measure_key(row: Row | Resolved) -> str:
    return name_key(row["measure"])


def required_names(row: Row | Resolved) -> list[str]:
    """
    >>> required_names({"requires": "Longer tracks; New norms;"})
    ['Longer tracks', 'New norms']
    """
    return [name.strip() for name in (row["requires"] or "").split(";") if name.strip()]


def unused_columns(row: Row | Resolved) -> set[str]:
    """The columns that mean nothing for a row of this kind."""
    trains = {"adopts", "weight_even_t", "weight_odd_t", "pairs", "removal", "track_length_m"}
    trains |= {"load_t_per_m", "locomotive_length_m", "cost_per_station"}
    stretch = {"from_station", "to_station"}
    by_kind = {
        "heavier_norms": trains,
        "locomotives": trains,
        "longer_tracks": {"track_length_m", "cost_per_station"},
        "automatic_block": {"packet_share", "headway_min", "cost_per_station"},
        "block_post": {*stretch, "blocks", "packet_share"},
        "passing_loop": stretch,
        "second_track": stretch,
    }
    unused = set().union(*by_kind.values()) - by_kind[row["kind"]]
    if row["adopts"]:
        unused |= {"weight_even_t", "weight_odd_t", "pairs"}
    if not row["pairs"]:
        unused.add("removal")
    if row["track_length_m"]:
        unused |= {"load_t_per_m", "locomotive_length_m"}
    return unused
