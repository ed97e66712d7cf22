"""Whether heavy and connected trains pay on a line (Shirokova et al. 2022)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line, Service
from railcap_core.model.tables.infrastructure import HEAVY
from railcap_core.model.tables.methods import HeavyTrainCurveRow, HeavyTrainRow
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.throughput import (
    following_headway_min,
    limiting,
    line_capacity,
    removal,
)
from railcap_core.studies.methods import formulas

# The heavy headways that the curve tries, as multiples of the ordinary one.
_HEADWAYS = (1.0, 1.2, 1.5, 2.0)
_STEPS = 10


def break_even(
    resulting: ResultingCapacity, without: ResultingCapacity, times_from: str | None
) -> HeavyTrainRow:
    """What the line carries with the heavy trains and without, and where they stop paying."""
    heavy = _heavy(resulting.line)
    ordinary_t, heavy_t = _weights_t(resulting.line)
    with_mt, without_mt = resulting.capacity.carrying_mt, without.capacity.carrying_mt
    return HeavyTrainRow(
        scenario=resulting.stated.scenario,
        heavy_pairs=heavy.pairs,
        heavy_headway_min=heavy.headway_min,
        removal=_removal(resulting, heavy),
        carrying_mt=with_mt,
        without_mt=without_mt,
        pays=with_mt > without_mt + ROUNDING_SLACK,
        headway_min=_ordinary_headway_min(resulting),
        break_even_removal=heavy_t / ordinary_t if ordinary_t else 1.0,
        break_even_headway_min=_break_even_headway_min(resulting),
        formula_mt=limiting(line_capacity(resulting.stated)).carrying_mt,
        formula_without_mt=limiting(line_capacity(without.stated)).carrying_mt,
        times_from=times_from,
        alternating=_following_min(resulting) is None,
    )


def curve(resulting: ResultingCapacity, without: ResultingCapacity) -> Iterator[HeavyTrainCurveRow]:
    """Resulting capacity, up to as many heavy trains as fit at each headway."""
    line, heavy = resulting.stated, _heavy(resulting.stated)
    ordinary_min = _ordinary_headway_min(resulting)
    free_pairs = _capacity_with(line, replace(heavy, removal=1.0)).capacity.freight_pairs
    net_share = sum(map(resulting.line.norms.net_share, DIRECTIONS)) / 2
    for heavy_min in sorted({ordinary_min * multiple for multiple in _HEADWAYS}):
        # One removal for the whole section: that of the stretch which limits it.
        paths = _removal_at(resulting, heavy_min)
        most = int(free_pairs / paths + ROUNDING_SLACK)
        for pairs in sorted({round(most * step / _STEPS) for step in range(_STEPS + 1)}):
            tried = replace(heavy, removal=paths, pairs=pairs)
            found = _capacity_with(line, tried) if pairs else without
            yield HeavyTrainCurveRow(
                scenario=line.scenario,
                heavy_headway_min=heavy_min,
                heavy_pairs=float(pairs),
                removal=paths,
                carrying_mt=found.capacity.carrying_mt,
                net_t_per_hour=formulas.hourly_net_t(
                    found.capacity.mean_period_min,
                    pairs / 24,
                    paths,
                    _weights_t(found.line if pairs else resulting.line),
                    net_share,
                ),
            )


def _heavy(line: Line) -> Service:
    return next(each for each in line.services if each.train_class == HEAVY)


def _capacity_with(line: Line, heavy: Service) -> ResultingCapacity:
    return ResultingCapacity(line.with_service(heavy))


def _removal(resulting: ResultingCapacity, heavy: Service) -> float:
    limit = resulting.capacity
    return removal(resulting.line.norms, limit.stretch, heavy, limit.period_min)


def _removal_at(resulting: ResultingCapacity, headway_min: float) -> float:
    return _removal(resulting, Service(HEAVY, 1, headway_min=headway_min))


def _following_min(resulting: ResultingCapacity) -> float | None:
    norms, stretch = resulting.line.norms, resulting.capacity.stretch
    return max(following_headway_min(norms, stretch, way) or 0 for way in DIRECTIONS) or None


def _ordinary_headway_min(resulting: ResultingCapacity) -> float:
    """Where trains alternate, a whole period lies between two of one direction."""
    return _following_min(resulting) or resulting.capacity.period_min


def _break_even_headway_min(resulting: ResultingCapacity) -> float | None:
    """None where heavy trains run no heavier than the others.

    With packets the removal is a mean of two rules, and straight between these headways.
    """
    ordinary_t, heavy_t = _weights_t(resulting.line)
    if not 0 < ordinary_t < heavy_t:
        return None
    bases_min = {_ordinary_headway_min(resulting), resulting.capacity.period_min}
    ends_min = {formulas.break_even_headway_min(each, heavy_t, ordinary_t) for each in bases_min}
    headways_min = sorted(bases_min | ends_min)
    removals = [_removal_at(resulting, each) for each in headways_min]
    return round(float(np.interp(heavy_t / ordinary_t, removals, headways_min)), 9)


def _weights_t(line: Line) -> tuple[float, float]:
    """An ordinary train's and a heavy one's, as means of the two directions."""
    ordinary_t, heavy_t = (
        sum(line.train(way, service).gross_t for way in DIRECTIONS) / 2
        for service in (None, _heavy(line))
    )
    return ordinary_t, heavy_t
