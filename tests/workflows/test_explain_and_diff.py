import json
import math
import re

import pytest

from tests.support import edit, make_workspace, railcap, run


def steps(step):
    yield step
    for part in step["parts"]:
        yield from steps(part)


def explained(workspace, *arguments):
    outcome = railcap("explain", "-w", workspace, "--json", *arguments)
    assert outcome.code == 0, outcome.err
    return list(steps(json.loads(outcome.out)))


def rows_of(found, file):
    return {s["place"]["row"] for s in found if s["place"] and s["place"]["file"] == file}


def diffed(workspace, *sides):
    outcome = railcap("diff", "-w", workspace, "--json", *sides)
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)


def test_todays_capacity_reaches_the_kul_orzu_running_times(reported):
    found = explained(reported, "capacity")
    assert round(found[0]["value"], 1) == 12.8
    assert rows_of(found, "running_times.csv") == {4, 5}
    assert [s["text"] for s in found if s["default_source"]] == ["scheme = 3"]
    assert "running_times.csv, row 4" in railcap("explain", "-w", reported).out


def test_reserve_reaches_the_forecast_and_the_twelve_months(reported):
    found = explained(reported, "reserve", "--variant", "low", "--scenario", "three_section")
    assert round(found[0]["value"], 1) == 1.5
    assert rows_of(found, "forecasts.csv") == {2}
    assert rows_of(found, "freight_stats.csv") == set(range(2, 14))
    assert rows_of(found, "sections.csv") == {2, 4}


@pytest.mark.parametrize(
    "arguments",
    [
        ["utilisation"],
        ["reserve"],
        ["reserve", "--variant", "high"],
        ["--scenario", "mixed_fleet"],
        ["--scenario", "block_post", "--stretch", "Чодак", "Orzu"],
    ],
)
def test_each_formula_shown_works_out_to_its_value(reported, arguments):
    checked = 0
    for step in explained(reported, *arguments):
        parts = step["text"].split(" = ")
        formula = re.sub(r" t\b|, rounded down", "", parts[1]) if len(parts) == 3 else "none"
        if re.fullmatch(r"[\d\s.+−×/()]+", formula):
            value = eval(formula.replace("×", "*").replace("−", "-"))
            value = math.floor(value) if "rounded down" in step["text"] else value
            value *= {"Carrying capacity": 1e-6, "Utilisation": 100}.get(parts[0], 1)
            assert value == pytest.approx(step["value"], abs=0.03)
            checked += 1
    assert checked >= 7


def test_explain_says_what_to_name(reported):
    outcome = railcap("explain", "reserve", "--year", "2030", "-w", reported)
    assert (outcome.code, '--variant: "high", "low"' in outcome.err) == (2, True)
    outcome = railcap("explain", "--scenario", "blok_post", "-w", reported)
    assert (outcome.code, 'Did you mean "block_post"' in outcome.err) == (1, True)


def test_two_scenarios_show_that_the_net_gross_ratio_changed_too(reported):
    (section,) = diffed(reported, "heavier_norms", "three_section")["sections"]
    (ratio,) = [each for each in section["inputs"] if each["column"] == "net_gross_ratio"]
    assert (ratio["before"], ratio["after"], ratio["after_origin"]) == (
        0.76,
        0.73,
        "sections.csv, row 4",
    )
    effects = {each["cause"]: each["change_mt"] for each in section["effects"]["three_section"]}
    assert effects["net_gross_ratio"] == pytest.approx(365 * 11 * 8100 * -0.03 / 1.1 / 1e6)
    assert sum(effects.values()) == pytest.approx(19.62 - 15.53, abs=0.01)
    assert (
        "net_gross_ratio: 0.76 → 0.73"
        in railcap("diff", "-w", reported, "heavier_norms", "three_section").out
    )


def test_two_revisions_show_the_corrected_row(workspace):
    edit(workspace, "running_times.csv", "Kul,Orzu,30", "Kul,Orzu,45")
    run(workspace)
    found = diffed(workspace)
    assert (found["before"], found["files_added"]) == ("2025-12@1", ["running_times.csv"])
    (section,) = found["sections"]
    assert [(each["item"], each["after"]) for each in section["inputs"]] == [
        ("Kul → Orzu → freight", 45)
    ]
    assert [each["cause"] for each in section["effects"]["current"]] == ["running times Kul – Orzu"]
    assert diffed(workspace, "run:1", "2025-12@1")["sections"] == []


def test_two_months_show_the_traffic_that_came_and_went(workspace):
    january = "section,month,net_t\nAngren-Pop,2026-01,875000"
    run(make_workspace(workspace, freight_stats_2026=january), month="2026-01")
    (section,) = diffed(workspace, "2025-12", "2026-01")["sections"]
    assert {each["item"] for each in section["inputs"]} == {"2025-01-01", "2026-01-01"}
    (carried,) = [each for each in section["figures"] if each["column"] == "carried_mt"]
    assert (carried["before"], carried["after"]) == pytest.approx((8.1, 8.3))
