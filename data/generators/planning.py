"""The measures of Khusenov et al. 2025, and others, with made-up costs and lead times."""

_COLUMNS = (
    "measure,kind,from_station,to_station,cost,cost_per_km,cost_per_station,lead_years,adopts,"
    "track_length_m,packet_share,headway_min"
)
_MEASURES = (
    "Heavier norms,heavier_norms,,,400000,,,0,heavier_norms,,,",
    "Three-section locomotives on five pairs,locomotives,,,45000000,,,1,mixed_fleet,,,",
    "Three-section locomotives,locomotives,,,80000000,,,2,three_section,,,",
    "Tracks of 1050 m,longer_tracks,,,,,3000000,2,,1050,,",
    "Block post,block_post,,,2500000,,,1,,,0.7,",
    "Automatic block,automatic_block,,,,900000,,3,,,0.5,10",
    "Passing loop,passing_loop,,,18000000,,,3,,,,",
    "Second track,second_track,,,,6000000,,4,,,,",
    "Station track,station_track,,,4000000,,,2,,,,",
)


def files() -> dict[str, str]:
    lines = [f"section,{_COLUMNS},currency,illustrative"]
    lines += [f"Angren-Pop,{measure},USD,yes" for measure in _MEASURES]
    return {"measures_illustrative.csv": "\n".join(lines) + "\n"}
