import json
import runpy

import pytest

from railcap_core.cli.demo import write_example
from railcap_core.common.errors import RailcapError
from railcap_core.common.workspace import Workspace
from railcap_core.report.documents.network import network_document
from railcap_core.report.formats.document import render_document
from railcap_core.report.render import gather
from railcap_core.report.words.locale import Locale
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import find_run
from tests.report.preview import words
from tests.support import ROOT, edit, make_workspace, railcap, run

# West takes 1440 / (30 + 31 + 11) = 20 pairs of 1000 t net: 7.3 Mt a year each way.
FILES = {
    "stations": "section,station,km\nWest,A,0\nWest,B,20\nEast,B,0\nEast,C,50\n",
    "sections": "section,tracks,weight_even_t,weight_odd_t,window_min,reliability,"
    "net_gross_ratio,unevenness\nWest,1,2000,2000,0,1,0.5,1\n",
    "running_times": "section,from_station,to_station,minutes\nWest,A,B,30\nWest,B,A,31\n",
    "measures": "section,measure,kind,cost,currency,lead_years\n"
    "West,Double,second_track,9000000,USD,2\n",
    "od_flows": "origin,destination,net_t,month,forecast,issued_on,year\n"
    "A,C,100000,2025-12,,,\nA,C,2000000,,Transit,2025-12-01,2030\n"
    "A,C,9000000,,Transit,2025-12-01,2035\n",
}


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = make_workspace(tmp_path_factory.mktemp("routed"), **FILES)
    run(folder)
    edit(folder, "od_flows.csv", "9000000", "10000000")
    run(folder)
    return folder


def test_the_report_opens_on_the_hardest_year_and_its_map(workspace):
    with open_published(Workspace(workspace)) as con:
        document = network_document(gather(con, find_run(con, None)), Locale())
    page = render_document(document, "en", pdf=False).html.decode()
    assert document.front[0].headline == (
        "Transit (base), 2035: of 10.0 Mt a year, 2.7 Mt cannot be carried."
    )
    assert "its capacity is not known everywhere" in document.front[0].detail
    svg = document.front[1].svg
    assert ('href="./section-west.html"' in svg, "use not known" in svg) == (True, True)
    assert ("West: 16 %" in words(svg), "West: 100 %" in words(svg)) == (True, True)
    for answer in ("A → C: 2.7 Mt", "73.0 % of each fits", "West would carry 0.4 Mt", "schematic"):
        assert answer in words(page)
    cure = document.front[2].pairs[1][1]
    assert cure.startswith("9.0 million USD on West: Double (A – B).")
    assert "no year between 2030 and 2035" in cure
    assert "West Double (A – B) 2033 2035 9.0" in words(page)
    assert "do not add their costs" in words(page)


def test_explain_and_diff_cover_the_flows(workspace):
    def explained(*options):
        return json.loads(railcap("explain", "network", "-w", workspace, "--json", *options).out)

    assert explained()["value"] == pytest.approx(1.2)
    hardest = explained("--forecast", "Transit")
    assert (hardest["year"], hardest["value"]) == (2035, pytest.approx(7.3))
    east = explained("--section", "East", "--year", "2030")["parts"][0]
    assert "capacity is not known" in east["text"]
    assert east["parts"][0]["text"] == "A → C: 2.00 Mt"
    assert "origin A, destination C): 9 → 10" in railcap("diff", "-w", workspace).out


def test_the_network_example_comes_from_its_seed_and_keeps_out_of_the_other(tmp_path):
    write_example(tmp_path / "network", network=True)
    for name, text in runpy.run_path(ROOT / "data" / "make_network_example.py")["files"]().items():
        assert (tmp_path / "network" / "inbox" / name).read_text(encoding="utf-8") == text
    write_example(tmp_path / "line")
    for folder, network in (("network", False), ("line", True)):
        with pytest.raises(RailcapError, match="already holds other files"):
            write_example(tmp_path / folder, network)
