"""Checks of tonnages: a wrong unit, and tonnes that two rows both hold."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from railcap_core.common.errors import MissingInputError, Problem
from railcap_core.common.messages import Message
from railcap_core.model.build_line import build_line
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.studies.capacity.formulas import TONNES_PER_MT
from railcap_core.studies.capacity.throughput import limiting, line_capacity

# Well short of 1000, since the months that a slip is compared with vary too.
_THOUSANDFOLD = 200
_IMPOSSIBLE_TIMES_CAPACITY = 10
_ROUNDING = 0.005


def check(inputs: SectionInputs) -> Iterator[Problem]:
    stats, forecasts = inputs.rows(FreightStatRow), inputs.rows(ForecastRow)
    capacity_t = _yearly_capacity_t(inputs) if stats or forecasts else None
    yield from _months_out_of_scale(stats, capacity_t)
    yield from _forecast_rows(forecasts)
    months_t: dict[date, float] = defaultdict(float)
    for row in stats:
        months_t[row.month] += row.net_t
    yearly_t = 12 * statistics.median([t for t in months_t.values() if t] or [0])
    if capacity_t and yearly_t and _is_far(yearly_t, capacity_t):
        yield _scale_warning(stats[0], yearly_t, capacity_t)
    if usual_t := capacity_t or yearly_t:
        far = [row for row in forecasts if row.net_t and _is_far(row.net_t, usual_t)]
        for forecast in {row.forecast: row for row in far}.values():
            yield _scale_warning(forecast, forecast.net_t, usual_t)


def overlaps(stats: Sequence[FreightStatRow]) -> tuple[list[FreightStatRow], list[Problem]]:
    """One section's rows that must not be counted, where a month is given whole and in parts.

    A blank direction means both, and a blank commodity all, so adding up such rows would count
    the same tonnes twice.
    """
    by_month: dict[date, list[FreightStatRow]] = defaultdict(list)
    for row in stats:
        by_month[row.month].append(row)
    left_out: list[FreightStatRow] = []
    problems: list[Problem] = []
    for rows in by_month.values():
        if len(rows) == 1:
            continue
        # Subtotals first, so that the month's total is compared with its parts counted once.
        for whole in sorted(rows, key=lambda row: not (row.direction or row.commodity)):
            parts = [row for row in rows if _covers(whole, row)]
            if not parts or not any(row is whole for row in rows):
                continue
            dropped, problem = _overlap(whole, parts)
            left_out += dropped
            rows = [row for row in rows if not any(row is each for each in dropped)]
            problems += [problem] if problem else []
    return left_out, problems


def _covers(whole: FreightStatRow, part: FreightStatRow) -> bool:
    return (
        part is not whole
        and whole.direction in (None, part.direction)
        and whole.commodity in (None, part.commodity)
    )


def _is_later(row: FreightStatRow, other: FreightStatRow) -> bool:
    """No row restates one of its own file, whichever version brought it."""
    own, others = row.provenance, other.provenance
    return own.file != others.file and own.precedence > others.precedence


def _overlap(
    whole: FreightStatRow, parts: list[FreightStatRow]
) -> tuple[list[FreightStatRow], Problem | None]:
    parts_t = math.fsum(part.net_t for part in parts)
    if math.isclose(whole.net_t, parts_t, rel_tol=_ROUNDING):
        return [whole], None
    if all(_is_later(whole, part) for part in parts):
        return parts, None
    restated = {
        part.direction
        for part in parts
        if _is_later(part, whole) and part.commodity == whole.commodity
    }
    if restated >= set(DIRECTIONS):
        return [whole], None
    values: dict[str, str | float] = {
        "month": f"{whole.month:%Y-%m}",
        "whole": whole.net_t,
        "parts": parts_t,
        "place": str(parts[0].provenance.place()),
    }
    if whole.net_t < parts_t and not any(_is_later(p, whole) or _is_later(whole, p) for p in parts):
        message = Message(
            "{month} has {whole:,.0f} t without a direction or commodity beside {parts:,.0f} t "
            "with one ({place}). That is too little for their total, so both are counted.",
            **values,
        )
        return [], Problem(
            whole.place_of(FreightStatRow.net_t), message, "warning", section=whole.section
        )
    message = Message(
        "{month} is given as {whole:,.0f} t in all, but its rows by direction or commodity add up "
        "to {parts:,.0f} t ({place}). Give the month whole or in parts that agree with it.",
        **values,
    )
    latest = max([whole, *parts], key=lambda row: row.provenance.precedence)
    return [], Problem(latest.place_of(FreightStatRow.net_t), message)


def _yearly_capacity_t(inputs: SectionInputs) -> float | None:
    try:
        return limiting(line_capacity(build_line(inputs))).carrying_mt * TONNES_PER_MT
    except MissingInputError:
        return None


def _is_far(tonnes: float, usual_t: float) -> bool:
    return not usual_t / _THOUSANDFOLD < tonnes < usual_t * _THOUSANDFOLD


def _months_out_of_scale(
    stats: Sequence[FreightStatRow], capacity_t: float | None
) -> Iterator[Problem]:
    """A month far below the others may be a closure; one that no line could carry is refused."""
    series: dict[tuple[object, object], list[FreightStatRow]] = defaultdict(list)
    for row in stats:
        if row.net_t:
            series[row.direction, row.commodity].append(row)
    for rows in series.values():
        usual_t = statistics.median_low(row.net_t for row in rows)
        for row in rows:
            if not _is_far(row.net_t, usual_t):
                continue
            message = Message(
                "{tonnes:,.0f} t in {month} is of the order of a thousand times off the usual "
                "{usual:,.0f} t. Check its unit.",
                tonnes=row.net_t,
                month=f"{row.month:%Y-%m}",
                usual=usual_t,
            )
            impossible = capacity_t and row.net_t > _IMPOSSIBLE_TIMES_CAPACITY * capacity_t / 12
            yield Problem(
                row.place_of(FreightStatRow.net_t),
                message,
                "error" if impossible else "warning",
                f"{row.net_t:.15g}",
                row.section,
            )


def _scale_warning(row: FreightStatRow | ForecastRow, yearly_t: float, usual_t: float) -> Problem:
    message = Message(
        "{tonnes:,.0f} t a year is of the order of a thousand times off the scale of {section}, "
        "{usual:,.0f} t a year. If the unit is not tonnes, name it in the header.",
        tonnes=yearly_t,
        section=row.section,
        usual=usual_t,
    )
    return Problem(row.place_of(type(row).net_t), message, "warning", section=row.section)


def _forecast_rows(forecasts: Sequence[ForecastRow]) -> Iterator[Problem]:
    first: dict[tuple[object, ...], ForecastRow] = {}
    for row in forecasts:
        key = (row.forecast, row.issued_on, row.variant, row.year)
        other = first.setdefault(key, row)
        place = other.provenance.place().as_message()
        if other.basis != row.basis:
            message = Message("The other direction has another basis ({place}).", place=place)
            yield Problem(row.place_of(ForecastRow.basis), message, value=row.basis)
        elif (other.direction is None) != (row.direction is None):
            message = Message(
                "This year is also forecast for both directions together ({place}). Give it one "
                "way or the other.",
                place=place,
            )
            yield Problem(row.place_of(ForecastRow.direction), message, value=row.direction)
