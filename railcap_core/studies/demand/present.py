"""Today's demand: the last twelve months' tonnes, or the present rate where those mislead."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import dropwhile

from railcap_core.common.months import add_months, months_between
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.traffic import FreightStatRow
from railcap_core.studies.capacity.formulas import TONNES_PER_MT
from railcap_core.studies.capacity.traffic import Flow, MonthTraffic, monthly_traffic, year_traffic
from railcap_core.studies.forecast.baseline import steps_in

# Statistics come some weeks after their month. Later than this, they have stopped.
USUAL_DELAY_MONTHS = 3


@dataclass(frozen=True)
class PresentTraffic:
    """``since`` is the month in which the line opened or its traffic stepped, within the twelve."""

    flow: Flow
    reported_mt: float
    months: int
    last_month: date
    is_old: bool
    illustrative: bool
    basis: str
    since: date | None = None


def present_traffic(inputs: SectionInputs) -> PresentTraffic | None:
    """None where the twelve months to the run's have no statistics.

    The year ends with the statistics, so late ones neither shorten it nor move the figure.
    """
    traffic = [
        each
        for each in monthly_traffic(inputs.rows(FreightStatRow))
        if each.net_t is not None and each.month <= inputs.month
    ]
    if not traffic or (last := traffic[-1].month) < add_months(inputs.month, -11):
        return None
    first = add_months(last, -11)
    since_opening = list(dropwhile(lambda each: not each.net_t, traffic)) or traffic
    year = year_traffic(since_opening, last)
    if year is None:
        return None
    window = [each for each in since_opening if each.month >= first]
    flow, basis, since = year.flow, "twelve_months" if year.months == 12 else "annualised", None
    steps = steps_in({each.month: each.net_t or 0.0 for each in traffic})
    if window[0] is since_opening[0] is not traffic[0] and window[0].month > first:
        basis, since = "opened", window[0].month
    elif steps := {month: factor for month, factor in steps.items() if month > first}:
        flow, basis, since = _at_latest_level(window, steps), "step", max(steps)
    return PresentTraffic(
        flow,
        math.fsum(each.net_t or 0.0 for each in window) / TONNES_PER_MT,
        year.months,
        last,
        months_between(last, inputs.month) > USUAL_DELAY_MONTHS,
        year.illustrative,
        basis,
        since,
    )


def _at_latest_level(window: Sequence[MonthTraffic], steps: dict[date, float]) -> Flow:
    """The months before a step are scaled by it, which keeps the season in the year's figure.

    The directions share the tonnes as they have since the step.
    """
    lifted_t = (
        (each.net_t or 0.0)
        * math.prod(factor for month, factor in steps.items() if month > each.month)
        for each in window
    )
    total_mt = math.fsum(lifted_t) * 12 / len(window) / TONNES_PER_MT
    lately = year_traffic([each for each in window if each.month >= max(steps)], window[-1].month)
    if lately is None or not lately.flow.total_mt:
        return Flow(total_mt)
    return lately.flow.times(total_mt / lately.flow.total_mt)
