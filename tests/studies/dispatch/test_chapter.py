"""The paper's day of arrivals, priced independently and found in the section's report."""

from dataclasses import replace

import polars as pl
import pytest
from pytest import approx

from railcap_core.model.tables.dispatch_results import DispatchPolicyRow
from railcap_core.studies.section import calculate_section
from tests.report.preview import chapter_in_report, text_of
from tests.studies.dispatch.paper_case import TKM, WAGON_H, tkm, train_cost, train_parts
from tests.support import case_inputs

END_H = 31 * 24
# The sum of the 95 wagons' hours of arrival.
ARRIVED_H = (
    17 * (3 + 1 / 60)
    + 19 * (6 + 10 / 60)
    + 14 * 9
    + 16 * (11 + 40 / 60)
    + 20 * (14 + 55 / 60)
    + 9 * 16
)
# Never mixing, 50 district wagons leave at 14:55. By the rule, 50 of both classes leave at 09:00.
SEPARATE_H = 50 * (14 + 55 / 60) + 45 * END_H - ARRIVED_H
RULE_H = 50 * 9 + 45 * END_H - ARRIVED_H
CARRIAGE = TKM * tkm({20: 9, 40: 9, 60: 12, 80: 15, 100: 50})
# A wagon that is left bears a fiftieth of a train of its class. A pickup train stops four times.
SEPARATE = train_cost(0) + 45 / 50 * train_cost(4) + CARRIAGE + WAGON_H * SEPARATE_H
RULE = (
    train_cost(2) + 30 / 50 * train_cost(4) + 15 / 50 * train_cost(0) + CARRIAGE + WAGON_H * RULE_H
)
SAVING_PCT = 100 * (SEPARATE - RULE) / SEPARATE


@pytest.fixture(scope="module")
def results():
    inputs = case_inputs("mixed-train")
    flows = pl.DataFrame(inputs.tables["wagon_flows"])
    return calculate_section(replace(inputs, frames={"wagon_flows": flows}))


def test_the_policies_cost_what_the_manual_says(results):
    rows = {row.policy: row for row in results.rows(DispatchPolicyRow)}
    separate, rule = rows["separate"], rows["rule"]
    assert (separate.wagon_hours, separate.cost) == approx((SEPARATE_H, SEPARATE))
    assert (rule.wagon_hours, rule.cost, rule.saving_pct) == approx((RULE_H, RULE, SAVING_PCT))


def test_the_sections_report_has_the_chapter(results):
    text = text_of(chapter_in_report("Which train to send"), results)
    assert "Which train to send from Ch" in text
    assert f"Never mixing 1 0 {SEPARATE_H:,.0f} {SEPARATE:,.0f} 0.0" in text
    assert f"The paper's rule 1 1 {RULE_H:,.0f} {RULE:,.0f} {SAVING_PCT:.1f}" in text
    assert f"Intermediate stations 0 0.0 {train_parts(2)['stations']:,.0f} 1.2" in text
