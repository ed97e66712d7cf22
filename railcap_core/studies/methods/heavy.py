"""Whether heavy and connected trains pay on a line (Shirokova et al. 2022)."""

from collections.abc import Iterator
from dataclasses import replace

from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line, Service
from railcap_core.model.tables.methods import HeavyTrainCurveRow, HeavyTrainRow
from railcap_core.studies.capacity.formulas import heavy_train_removal
from railcap_core.studies.capacity.throughput import (
    StretchCapacity,
    headway_min,
    limiting,
    line_capacity,
    removal,
)
from railcap_core.studies.methods import formulas

# The heavy headways that the curve tries, as multiples of the ordinary one.
_HEADWAYS = (1.0, 1.2, 1.5, 2.0)
_STEPS = 10


def break_even(line: Line, heavy: Service) -> HeavyTrainRow:
    """What the line carries with the heavy trains and without, and where they stop paying."""
    with_them, without = _limit(line, heavy), _limit(line, replace(heavy, pairs=0))
    ordinary_min = _headway_min(line, with_them)
    ordinary_t, heavy_t = _weights_t(line, heavy)
    return HeavyTrainRow(
        scenario=line.scenario,
        heavy_pairs=heavy.pairs,
        heavy_headway_min=heavy.headway_min,
        removal=removal(line.norms, with_them.stretch, heavy, with_them.period_min),
        carrying_mt=with_them.carrying_mt,
        without_mt=without.carrying_mt,
        pays=with_them.carrying_mt > without.carrying_mt,
        headway_min=ordinary_min,
        break_even_removal=heavy_t / ordinary_t,
        break_even_headway_min=ordinary_min
        and formulas.break_even_headway_min(ordinary_min, heavy_t, ordinary_t),
    )


def curve(line: Line, heavy: Service) -> Iterator[HeavyTrainCurveRow]:
    """Carrying capacity, up to as many heavy trains as fit at each headway."""
    without = _limit(line, replace(heavy, pairs=0))
    ordinary_min = _headway_min(line, without)
    if ordinary_min is None:
        return
    for heavy_min in sorted({ordinary_min * multiple for multiple in _HEADWAYS}):
        # One removal for the whole section: that of the stretch which limits it.
        paths = heavy_train_removal(heavy_min, ordinary_min)
        tried = replace(heavy, removal=paths)
        most = int(without.freight_pairs / paths)
        for pairs in sorted({round(most * step / _STEPS) for step in range(_STEPS + 1)}):
            yield HeavyTrainCurveRow(
                scenario=line.scenario,
                heavy_headway_min=heavy_min,
                heavy_pairs=float(pairs),
                removal=paths,
                carrying_mt=_limit(line, replace(tried, pairs=pairs)).carrying_mt,
                net_t_per_hour=formulas.hourly_net_t(
                    without.mean_period_min,
                    pairs / 24,
                    paths,
                    _weights_t(line, heavy),
                    line.norms.net_gross_ratio,
                ),
            )


def _limit(line: Line, heavy: Service) -> StretchCapacity:
    services = tuple(
        heavy if each.train_class == heavy.train_class else each for each in line.services
    )
    return limiting(line_capacity(replace(line, services=services)))


def _headway_min(line: Line, limit: StretchCapacity) -> float | None:
    if line.norms.signalling == "automatic":
        return line.norms.headway_min
    return max(headway_min(line.norms, limit.stretch, way) for way in DIRECTIONS)


def _weights_t(line: Line, heavy: Service) -> tuple[float, float]:
    """An ordinary train's and a heavy one's, as means of the two directions."""
    ordinary_t = sum(map(line.norms.weight_t, DIRECTIONS)) / 2
    return ordinary_t, sum(
        heavy.weight_t(way) or line.norms.weight_t(way) for way in DIRECTIONS
    ) / 2
