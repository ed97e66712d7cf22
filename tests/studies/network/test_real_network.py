from benchmarks import real_network
from tests.support import query, run


def test_the_routes_of_mrs_have_the_reported_hauls(tmp_path):
    """By distance alone, which is quick. The benchmark does the same within the capacities."""
    stretches = real_network.read_stretches()
    real_network.write_inbox(tmp_path / "inbox", real_network.as_sections(stretches))
    for name in ("running_times", "stretches"):
        (tmp_path / "inbox" / f"{name}.csv").unlink()
    run(tmp_path, month=real_network.MONTH)
    assert real_network.compare_hauls(tmp_path, stretches) >= 0.95
    (island,) = query(tmp_path, "FROM network_notes WHERE message LIKE 'No station joins%'")
    assert real_network.ISLAND in island["message"]
