"""The map, the messages and diff say what the verdicts and the routing say."""

import pytest

from railcap_core.common.workspace import Workspace
from railcap_core.report.chapters import network_map
from railcap_core.report.render import gather
from railcap_core.report.words.locale import Locale
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import find_run
from tests.support import edit, make_workspace, query, railcap

# Each stretch of 30 minutes carries 10 Mt a year each way, and Bb – Cc carries 5 Mt.
STRETCHES = [
    ("Main", "", "Aa", "Bb", 30),
    ("Main", "", "Bb", "Cc", 65),
    ("Spur", "", "Cc", "Dd", 30),
    ("Busy", "", "Aa", "Ee", 30),
    ("Link", "link", "Aa", "Dd", 30),
]
FILES = {
    "scenarios": "scenario,based_on\nlink,current\n",
    "sections": "section,scenario,tracks,weight_even_t,weight_odd_t,window_min,reliability,"
    "net_gross_ratio,unevenness\n"
    + "".join(
        f"{name},1,4000,4000,0,1,0.5,1.46\n" for name in ("Main,", "Spur,", "Busy,", "Link,link")
    ),
    "stations": "section,scenario,station,km\nMain,,Aa,0\nMain,,Bb,50\nMain,,Cc,100\nSpur,,Cc,0\n"
    "Spur,,Dd,40\nBusy,,Aa,0\nBusy,,Ee,40\nLink,link,Aa,0\nLink,link,Dd,90\n",
    "running_times": "section,scenario,from_station,to_station,minutes\n"
    + "".join(f"{s},{c},{a},{b},{t}\n{s},{c},{b},{a},{t}\n" for s, c, a, b, t in STRETCHES),
    "od_flows": "origin,destination,net_t,month\nAa,Cc,520000,2024-03\nAa,Ee,100000,2024-03\n",
}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    """The folder, and what its first run and the diff to its second said."""
    folder = make_workspace(tmp_path_factory.mktemp("agreement"), **FILES)
    first = railcap("run", "-w", folder, "--no-report")
    edit(folder, "od_flows.csv", "100000", "100000.001")
    stats = "section,month,direction,net_t\nBusy,2024-03,even,1000000\nBusy,2024-03,odd,0\n"
    (folder / "inbox" / "freight_stats.csv").write_text(stats)
    edit(folder, "od_flows.csv", "520000", "520000.001")
    railcap("run", "-w", folder, "--no-report")
    return folder, first.out + first.err, railcap("diff", "-w", folder).out


def test_a_run_takes_the_flows_last_month(ran):
    assert ran[1].startswith("2024-03")


def test_a_section_that_a_scenario_adds_lacks_nothing(ran):
    assert "still lacks" not in ran[1]
    assert 'Link: Today: unknown. The section exists only in the scenario "link".\n' in ran[1]
    lost = query(ran[0], "SELECT lost_mt FROM network_summary ORDER BY scenario")
    assert [row["lost_mt"] for row in lost] == pytest.approx([1.24, 0], abs=1e-6)


def test_diff_leaves_out_what_moved_only_by_rounding(ran):
    assert "utilisation.carried_mt: 1.2 → 12" in ran[2]
    assert "Main" not in ran[2].splitlines()
    assert "The network" not in ran[2]


def test_the_map_has_the_verdicts_colours_and_names_its_bottleneck(ran):
    with open_published(Workspace(ran[0])) as con:
        network = gather(con, find_run(con, None))
    members = {each.name: each for each in network.members}
    panel = network_map._routed(network.routed_today, members, Locale())
    tones = [(line.hint.split(":")[0], line.tone) for line in panel.lines]
    assert tones == [("Busy", "bad"), ("Main", "good"), ("Main", "bad"), ("Spur", "plain")]
    assert ">Bb<" in network_map.map_blocks(network, Locale())[0].svg
