from railcap_core.studies.network import routing
from tests.report.test_routed_network import FILES
from tests.support import edit, make_workspace, query, railcap, run

STATIONS = "section,station,km\nWest,A,0\nWest,B,100\nEast,B,0\nEast,C,50\n"


def test_a_changed_flow_alone_makes_a_revision_that_audits(tmp_path):
    flows = "origin,destination,net_t,month\nA,C,100000,2025-12\nA,C,900000,2026-01\n"
    workspace = make_workspace(tmp_path, stations=STATIONS, od_flows=flows)
    assert "Network, today: carries 1.2 of 1.2 Mt" in run(workspace).out
    edit(workspace, "od_flows.csv", "100000", "250000")
    assert "revision 2" in run(workspace).out
    routes = query(workspace, "SELECT km, net_mt, sections, year FROM network_routes")
    assert routes == [{"km": 150, "net_mt": 3, "sections": "West; East", "year": None}]
    closed = query(workspace, "SELECT lost_mt, extra_mtkm FROM closure_impact")
    assert closed == [{"lost_mt": 3, "extra_mtkm": 0}] * 2
    audit = railcap("audit", "-w", workspace, "--month", "2025-12")
    assert audit.code == 0, audit.err


def test_a_run_solves_each_routing_once(tmp_path, monkeypatch):
    made, solve = [], routing._router
    monkeypatch.setattr(routing, "_router", lambda *given: made.append(given) or solve(*given))
    run(make_workspace(tmp_path, **FILES))
    assert len({(network.links, *flows) for network, flows, _ in made}) == len(made) > 3


def test_a_flow_without_a_date_is_refused(tmp_path):
    flows = "origin,destination,net_t\nA,C,100000\n"
    outcome = railcap("check", "-w", make_workspace(tmp_path, stations=STATIONS, od_flows=flows))
    assert outcome.code != 0
    assert "either a month" in outcome.out + outcome.err
