import json
import random
import re
from dataclasses import replace
from itertools import pairwise

import pytest

from railcap_core.model.tables.capacity import ForecastReserveRow
from railcap_core.model.tables.forecast import ForecastRiskRow
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.planning import UpgradeMeasureRow, UpgradePlanRow
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.routed import (
    NetworkPlanMeasureRow,
    NetworkPlanRow,
    NetworkPlanYearRow,
)
from railcap_core.model.tables.routing import NetworkFlowRow, NetworkLoadRow, NetworkSummaryRow
from railcap_core.model.tables.verdict import ForecastVerdictRow
from railcap_core.studies.capacity.traffic import Flow, FlowPart
from railcap_core.studies.explain.derivation import derive
from railcap_core.studies.section import calculate_capacity, start_study
from railcap_core.studies.verdict.checks import TimetableRoom, check_flow
from railcap_core.studies.verdict.standing import Standing
from tests.studies.network.judged import ISSUE, flow, judged, line, statistics
from tests.support import edit, make_workspace, query, railcap, run


def even_mt(section):
    return calculate_capacity(section).row(ResultingCapacityRow).carrying_even_mt


def warnings(results):
    return " ".join(str(row.message) for row in results.rows(NoteRow) if row.topic == "reserve")


def fullest_pct(network, section, year):
    loads = network.rows(NetworkLoadRow)
    return max(row.used_pct for row in loads if (row.section, row.year) == (section, year))


def test_additional_flows_ride_on_the_statistics_and_not_on_todays_flows_too():
    sections = [line("AB", [20], freight_stats=statistics(even=3, odd=1)), line("BC", [20])]
    results, network = judged(sections, [flow("AC", 2), flow("AC", 4, 2030, basis="additional")])
    for name, today_mt in (("AB", 3), ("BC", 2)):
        standing = Standing(results[name])
        assert standing.today().demand_mt == pytest.approx(today_mt)
        assert standing.ahead().demand_mt == pytest.approx(today_mt + 4)
        assert standing.ahead().used_pct == pytest.approx(fullest_pct(network, name, 2030))
    assert "2.00 Mt a year in the even direction" in warnings(results["AB"])
    assert "no freight statistics" in warnings(results["BC"])
    explained = derive(results["BC"], "reserve", forecast=results["BC"].row(ForecastReserveRow))
    assert "Flows routed in the even direction: 4.00" in str(explained.parts[1].parts[1].text)


def test_flows_near_the_statistics_give_no_warning():
    sections = [line("AB", [20], freight_stats=statistics(even=3, odd=1))]
    assert not warnings(judged(sections, [flow("AB", 2.8), flow("BA", 1.1)])[0]["AB"])


def test_a_sections_own_forecast_of_that_name_is_replaced():
    own = [{**ISSUE, "year": year, "net_t": 9e6} for year in (2030, 2035)]
    results, _ = judged([line("AB", [20], forecasts=own)], [flow("AB", 4, 2030)])
    demands = [(row.year, row.demand_mt) for row in results["AB"].rows(ForecastReserveRow)]
    assert demands == [(2030, pytest.approx(4)), (2035, 9)]
    assert "own forecast gives 9.00 Mt" in warnings(results["AB"])


def test_tonnes_that_stay_behind_make_their_bottlenecks_short_or_tight():
    hump = [{"facility": "Hump", "kind": "hump", "minutes_per_pair": 200.0}]
    direct, detour = line("AB", [30]), line("ACB", [20, 20], facilities=hump)
    too_much_mt = even_mt(direct) + even_mt(detour) + 1
    results, _ = judged([direct, detour, line("BD", [8])], [flow("AD", too_much_mt, 2030)])
    ahead = {name: Standing(each).ahead() for name, each in results.items()}
    assert (ahead["AB"].verdict, ahead["AB"].reserve_mt) == ("short", pytest.approx(-1))
    assert (ahead["ACB"].verdict, ahead["ACB"].used_pct) == ("tight", pytest.approx(100))
    assert (ahead["BD"].verdict, ahead["BD"].demand_mt) == ("fits", pytest.approx(too_much_mt))


def test_a_flow_that_joins_midway_is_judged_on_the_stretches_that_it_passes():
    section = line("ABC", [40, 10])
    results, network = judged([section], [flow("BC", 1.5 * even_mt(section), 2030, wagon_type="x")])
    ahead = Standing(results["ABC"]).ahead()
    assert ahead.verdict == "fits"
    assert ahead.used_pct == pytest.approx(fullest_pct(network, "ABC", 2030))


def plain(name, minutes, km=20, **tables):
    """A pair carries 0.5 Mt each way, and a stretch has 1440 / (2 × minutes + 11) of them."""
    section = line(name, minutes, km, **tables)
    norms = {"weight_even_t": 4000, "weight_odd_t": 4000, "window_min": 0, "reliability": 1}
    norms |= {"net_gross_ratio": 0.5, "unevenness": 1.46}
    rows = [{**row, **norms} for row in section.tables["sections"]]
    return replace(section, tables={**section.tables, "sections": rows})


def doubling(**costs):
    common = {"kind": "second_track", "currency": "USD", "lead_years": 1}
    return [
        {**common, "measure": ends, "from_station": ends[0], "to_station": ends[1], "cost": cost}
        for ends, cost in costs.items()
    ]


@pytest.mark.parametrize(("mt", "verdict"), [(9.9, "tight"), (10.1, "short")])
def test_a_roomy_stretch_counts_by_its_share_on_both_sides_of_its_capacity(mt, verdict):
    """A – B has 20 pairs and 10 Mt, and B – C has 6 pairs and 3 Mt."""
    section = plain("ABC", [30, 110], measures=doubling(AB=40, BC=60))
    results, _ = judged([section], [flow("AB", mt - 1, 2030), flow("AC", 1, 2030)])
    ahead = Standing(results["ABC"]).ahead()
    assert (ahead.verdict, ahead.used_pct) == (verdict, pytest.approx(10 * mt))
    assert results["ABC"].row(ForecastReserveRow).busiest_stretch_mt == pytest.approx(mt)
    plan = results["ABC"].row(UpgradePlanRow)
    if verdict == "short":
        assert re.search(r"A – B, with 10\.10 Mt .* of 10\.00 Mt", str(ahead.reason))
        assert (plan.outcome, plan.cost) == ("met", 40)


def test_a_plan_that_cannot_help_names_the_stretch_that_is_overloaded():
    section = plain("ABC", [30, 110], measures=doubling(BC=60))
    results, _ = judged([section], [flow("AB", 11, 2030)])
    plan = results["ABC"].row(UpgradePlanRow)
    assert (plan.outcome, plan.cost) == ("not_enough", 0)
    assert "fullest stretch is A – B" in str(plan.verdict)


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_doubles_just_the_stretches_that_their_own_tonnes_overload(seed):
    chance, names = random.Random(seed), "ABCDE"
    minutes = [chance.choice([30, 45, 65, 110]) for _ in range(4)]
    flows = {"".join(chance.sample(names, 2)): chance.uniform(1, 4) for _ in range(5)}
    stretches = ["".join(ends) for ends in pairwise(names)]
    overloaded = {
        ends
        for ends, running in zip(stretches, minutes, strict=True)
        for way in (1, -1)
        if sum(mt for od, mt in flows.items() if od[::way][0] <= ends[0] < od[::way][1])
        > 0.5 * (1440 // (2 * running + 11))
    }
    section = plain(names, minutes, measures=doubling(**dict.fromkeys(stretches, 5)))
    section.tables["sections"][0].update(signalling="automatic", headway_min=10)
    results, _ = judged([section], [flow(ends, mt, 2030) for ends, mt in flows.items()])
    assert {row.measure for row in results[names].rows(UpgradeMeasureRow)} == overloaded
    assert results[names].row(UpgradePlanRow).outcome == ("met" if overloaded else "not_needed")


def with_quicker(section, **minutes):
    """A scenario for each stretch that is named, called after it."""
    times = section.tables["running_times"]
    quicker = [
        {**times[0], "scenario": ends, "from_station": start, "to_station": end, "minutes": time}
        for ends, time in minutes.items()
        for start, end in (ends, ends[::-1])
    ]
    return replace(section, tables={**section.tables, "running_times": [*times, *quicker]})


def test_only_a_scenario_that_relieves_the_fullest_stretch_cures_it():
    """A – B has 10 Mt, and 20 Mt once it is quicker. B – C has 3 Mt and carries 1."""
    months = [
        {**row, "month": row["month"].replace(year=year)}
        for year in (2023, 2024, 2025)
        for row in statistics(even=1, odd=1)
    ]
    section = with_quicker(plain("ABC", [30, 110], freight_stats=months), AB=12.5, BC=30)
    results, _ = judged([section], [flow("AB", 10, 2030, basis="additional")])
    own = results["ABC"]
    assert {
        row.scenario: (row.verdict, round(row.used_pct)) for row in own.rows(ForecastVerdictRow)
    } == {
        "current": ("short", 110),
        "BC": ("short", 110),
        "AB": ("fits", 55),
    }
    assert Standing(own).recommendation.scenario == "AB"
    risks = {
        row.scenario: (row.chance_pct, row.grown_chance_pct) for row in own.rows(ForecastRiskRow)
    }
    assert risks["BC"] == risks["current"]
    assert max(risks["AB"]) < 5 < 50 < min(risks["BC"])


def test_a_timetable_of_through_trains_does_not_rule_out_trains_on_one_stretch():
    resulting = start_study(plain("ABC", [30, 110])).resulting["current"]
    room = TimetableRoom(4, has_passenger_trains=True, most_pairs=4)

    def timetable(first_mt, second_mt):
        parts = (
            FlowPart(0, 20, Flow(first_mt, first_mt, 0)),
            FlowPart(20, 40, Flow(second_mt, second_mt, 0)),
        )
        checks = check_flow(resulting, Flow(0, parts=parts), room)
        return next(each.holds for each in checks if each.name == "timetable")

    assert [timetable(*mt) for mt in ((2, 1), (8, 1), (8, 2.5))] == [True, None, False]


@pytest.mark.parametrize(("mt", "built"), [(4.5, {"AC"}), (7, {"AC", "ABC"})])
@pytest.mark.parametrize("minutes", [([65, 65], [85]), ([85, 85], [65])])
def test_a_programme_makes_room_in_both_descriptions_of_a_track(minutes, mt, built):
    """65 minutes give 5 Mt and 85 give 3.5, and twice that with the heavier trains."""
    heavy = {"kind": "heavier_norms", "weight_even_t": 8000, "weight_odd_t": 8000}
    measures = [{**heavy, "measure": "Heavy", "cost": 1, "currency": "USD", "lead_years": 1}]
    fuller, barer = minutes
    sections = [plain("ABC", fuller, measures=measures), plain("AC", barer, 40, measures=measures)]
    _, network = judged(sections, [flow("AC", mt, 2030)])
    expected = {"ABC"} if built == {"AC"} and fuller[0] > barer[0] else built
    assert {row.section for row in network.rows(NetworkPlanMeasureRow)} == expected
    assert network.row(NetworkPlanYearRow).carried_mt == pytest.approx(mt)


@pytest.mark.parametrize(
    ("offered", "outcome", "cost"), [("AB", "met", 3), ("BC", "not_enough", 0)]
)
def test_a_programme_for_added_flows_also_cures_todays_overload(offered, outcome, cost):
    """A – B carries 3 of today's 4 Mt, and the added flow does not pass it."""
    section = plain("ABC", [110, 30], measures=doubling(**{offered: 3}))
    _, network = judged([section], [flow("AB", 4), flow("BC", 1, 2030, basis="additional")])
    plan = network.row(NetworkPlanRow)
    assert (plan.outcome, plan.cost) == (outcome, cost)
    assert fullest_pct(network, "ABC", 2030) == pytest.approx(100 * 4 / 3)


def test_wagons_that_cannot_return_take_their_flow_out_of_the_headroom():
    dead_end = plain("BC", [30])
    dead_end.tables["sections"][0]["one_way"] = "even"
    flows = [flow("AB", 4), flow("BC", 1, wagon_type="tank")]
    _, network = judged([plain("AB", [110]), dead_end], flows)
    summary = network.row(NetworkSummaryRow)
    assert (summary.headroom, summary.no_route_mt) == pytest.approx((0.75, 1))
    assert "leads its empty wagons back" in str(
        [str(r.reason) for r in network.rows(NetworkFlowRow)]
    )


@pytest.mark.parametrize("ends", ["AC", "CA"])
def test_both_descriptions_of_a_track_that_loses_tonnes_are_short(ends):
    results, _ = judged([plain("ABC", [30, 65]), plain(ends, [170], 40)], [flow("AC", 4)])
    main, double = (Standing(results[name]).today() for name in ("ABC", ends))
    assert (double.verdict, double.demand_mt, double.capacity_mt) == pytest.approx(("short", 4, 2))
    assert (main.verdict, main.demand_mt, main.capacity_mt) == pytest.approx(("short", 4, 5))
    assert f"because {ends} describes the same track" in str(main.reason)
    assert "which description" in str(Standing(results["ABC"]).recommendation.decision)


def test_a_barer_description_is_not_overfilled_by_tonnes_on_its_roomy_part():
    """A – B carries 9 of its 15 Mt."""
    sections = [plain("ABC", [18, 170]), plain("AC", [65], 40)]
    results, _ = judged(sections, [flow("AB", 8), flow("AC", 1)])
    for today in (Standing(each).today() for each in results.values()):
        assert (today.verdict, today.used_pct) == ("fits", pytest.approx(60))


def test_the_statistics_of_either_description_lie_under_additional_flows():
    double = plain("CA", [170], 40, freight_stats=statistics(even=0.2, odd=1.5))
    flows = [flow("AC", 1, 2030, basis="additional")]
    results, network = judged([plain("ABC", [30, 65]), double], flows)
    assert network.row(NetworkSummaryRow).carried_mt == pytest.approx(0.5)
    assert {Standing(each).ahead().verdict for each in results.values()} == {"short"}


@pytest.mark.parametrize(
    ("mt", "verdict"), [(1, "unknown"), (1.9, "tight"), (2, "tight"), (3, "short")]
)
def test_additional_flows_alone_can_settle_a_verdict(mt, verdict):
    flows = [flow("AB", each, year, basis="additional") for each, year in ((0.5, 2028), (mt, 2030))]
    standing = Standing(judged([plain("AB", [170])], flows)[0]["AB"])
    assert [row.verdict for row in standing.years()] == ["unknown", verdict]
    assert standing.ahead().verdict == verdict


def test_the_reason_names_the_stretch_that_is_that_full():
    """9 Mt are 18 pairs, of the 1440 / 71 that A – B has. B – C has 6 of 1440 / 141."""
    results, _ = judged([plain("ABC", [30, 65])], [flow("AB", 6), flow("AC", 3)])
    standing = Standing(results["ABC"])
    assert re.search(r"88\.[78]% of the paths on A – B", str(standing.today().reason))
    assert "Watch A – B" in str(standing.recommendation.decision)


def test_a_run_follows_changed_flows_in_every_section_and_audits(tmp_path):
    workspace = make_workspace(
        tmp_path,
        sections="section,tracks,weight_even_t,weight_odd_t\nAB,1,3000,3000\nBC,1,3000,3000\n",
        stations="section,station,km\nAB,A,0\nAB,B,20\nBC,B,0\nBC,C,20\n",
        running_times="section,from_station,to_station,train_class,minutes\n"
        "AB,A,B,freight,30\nAB,B,A,freight,30\nBC,B,C,freight,15\nBC,C,B,freight,15\n",
        measures="section,measure,kind,cost,currency,lead_years\nAB,Double,second_track,9,USD,2\n",
        od_flows="Forecast «F» for 2030 issued 2025-01-01 in Mt\n,A,C\nA,,5\nC,1,\n",
    )
    sql = "SELECT verdict, demand_mt FROM verdicts WHERE horizon = 'forecast' ORDER BY section"
    run(workspace)
    assert [tuple(row.values()) for row in query(workspace, sql)] == [("fits", 5), ("fits", 5)]
    edit(workspace, "od_flows.csv", "A,,5", "A,,15")
    run(workspace, "--section", "BC")
    assert [tuple(row.values()) for row in query(workspace, sql)] == [
        ("short", pytest.approx(15)),
        ("fits", pytest.approx(15)),
    ]
    assert query(workspace, "SELECT section, year, start_year FROM network_plan_measures") == [
        {"section": "AB", "year": 2030, "start_year": 2028}
    ]
    assert "Double" in railcap("plan", "-w", workspace, "--section", "AB").out
    command = ("plan", "-w", workspace, "--network", "--month", "2025-12")
    whole = railcap(*command, "--discount-rate", "0.5", "--json")
    (plan,) = json.loads(whole.out)["plans"]
    assert (whole.code, plan["discounted_cost"]) == (0, pytest.approx(9 / 1.5**2))
    assert "no year between 2025 and 2030" in plan["verdict"]
    assert "AB, Double (A – B): 9 USD, start by 2028" in railcap(*command).out
    assert "outcome" in railcap("diff", "-w", workspace).out
    assert railcap("audit", "-w", workspace, "--month", "2025-12").code == 0
