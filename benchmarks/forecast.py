"""Accuracy and speed of the baseline: ``python -m benchmarks.forecast``.

The real series are read from ../shared/public-data, and statsforecast is compared where it is
installed.
"""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.forecast import backtest
from railcap_core.studies.forecast import section as forecast
from railcap_core.studies.forecast.baseline import Series, fit_baselines
from railcap_core.studies.study import Study
from tests.studies.forecast import series
from tests.studies.forecast.helpers import issue, stats
from tests.support import section_inputs

PUBLIC_DATA = Path(__file__).parents[2] / "shared" / "public-data"
SECTIONS = 30


def groups() -> dict[str, list[Series]]:
    found: dict[str, list[Series]] = {}
    if PUBLIC_DATA.exists():
        rosstat = PUBLIC_DATA.joinpath(*series.ROSSTAT_FILE)
        found["US rail carloads"] = [series.us_carloads(PUBLIC_DATA.joinpath(*series.US_FILE))]
        found["Russian rail loading"] = [series.rail_loading(rosstat)]
        volumes = series.rosstat_volumes(rosstat).items()
        found["other Rosstat"] = [each for name, each in volumes if series.RAIL_LOADING not in name]
    else:
        print(f"No real series: {PUBLIC_DATA} is absent.")
    for kind in series.KINDS:
        found[f"made up, {kind}"] = [series.made_up(kind, seed) for seed in range(40)]
    return found


def back_test(months: Series) -> backtest.Record:
    trials = backtest.back_test(months, fit_baselines(months, backtest.origins(months)))
    return backtest.record([trial for each in trials.values() for trial in each])


def years_held_pct(group: Iterable[Series], ahead: range) -> float:
    """Of the yearly totals forecast from the last eight Decembers, those within their interval."""
    held = []
    for months in group:
        decembers = [date(max(months).year - back, 12, 1) for back in range(1, 9)]
        for origin, baseline in fit_baselines(months, decembers).items():
            for year, estimate in baseline.years(origin.year + step for step in ahead).items():
                actual = [net_t for month, net_t in months.items() if month.year == year]
                if len(actual) == 12:
                    held.append(estimate.low_t <= sum(actual) <= estimate.high_t)
    return 100 * statistics.mean(held)


def library_error_pct(name: str, months: Series) -> float:
    from statsforecast import models

    values = np.array(list(months.values()))
    ends = range(len(values) - 12 * backtest.ORIGINS, len(values), 12)
    model = getattr(models, name)(season_length=12)
    forecasts = np.concatenate([model.forecast(values[:end], 12)["mean"] for end in ends])
    return float(100 * np.abs(forecasts - values[ends[0] :]).sum() / values[ends[0] :].sum())


def print_accuracy(libraries: Sequence[str]) -> None:
    print("Errors are geometric means over the series; all figures are per cent.")
    print(f"{'':22} series  error  naive  held: months, year 1, years 2-5", *libraries)
    for name, group in groups().items():
        records = [each for each in map(back_test, group) if each.months]
        mean = statistics.geometric_mean
        held = statistics.fmean(
            [each.coverage_pct or 0 for each in records], [each.months for each in records]
        )
        print(
            f"{name:22} {len(records):6} {mean(each.error_pct or 0 for each in records):6.2f}",
            f"{mean(each.naive_error_pct or 0 for each in records):6.2f} {held:13.0f}",
            f"{years_held_pct(group, range(1, 2)):7.0f} {years_held_pct(group, range(2, 6)):10.0f}",
            *(
                f"{mean(library_error_pct(library, each) for each in group):8.2f}"
                for library in libraries
                if not name.startswith("made up")
            ),
        )


def cpu_ms(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return 1000 * (time.process_time() - start)


def print_speed(libraries: Sequence[str]) -> None:
    forecasts = [
        row
        for issued in (2019, 2022, 2025)
        for variant, mt in (("low", 6), ("base", 7), ("high", 8))
        for row in issue(
            f"{issued}-03-01", dict.fromkeys(range(issued + 1, issued + 6), mt), variant=variant
        )
    ]
    histories = [series.made_up("wandering", seed) for seed in range(SECTIONS)]
    for name, rows in (("without forecasts", []), ("with 45 issued figures", forecasts)):
        studies = [
            Study(section_inputs(freight_stats=stats(each), forecasts=rows)) for each in histories
        ]
        summing_ms = sum(cpu_ms(lambda s=study: capacity.calculate(s)) for study in studies)
        own_ms = sum(cpu_ms(lambda s=study: forecast.calculate(s)) for study in studies)
        print(
            f"A section of 180 months {name}: {own_ms / SECTIONS:.1f} ms,",
            f"{own_ms / summing_ms:.0f} times the summing of its statistics",
        )
    own_ms = cpu_ms(lambda: [back_test(each) for each in histories[:5]])
    for library in libraries:
        ms = cpu_ms(lambda name=library: [library_error_pct(name, each) for each in histories[:5]])
        print(f"{library}'s back-test: {ms / 5:.0f} ms, {ms / own_ms:.0f} times the baseline's")


if __name__ == "__main__":
    rivals = ("AutoTheta", "AutoETS") if find_spec("statsforecast") else ()
    print_accuracy(rivals)
    print_speed(rivals)
