"""Inputs for the forecast calculations, and their results."""

from dataclasses import replace
from datetime import date

from railcap_core.common.months import add_months
from railcap_core.model.tables.notes import NoteRow
from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.demand import section as demand
from railcap_core.studies.forecast import section as forecast
from railcap_core.studies.study import Study
from railcap_core.studies.verdict import section as verdict
from tests.support import DECEMBER, case_inputs, section_inputs


def ending(values, last=DECEMBER):
    """A series by month that ends with the month given. None is a gap."""
    return {
        add_months(last, step - len(values)): float(value)
        for step, value in enumerate(values, 1)
        if value is not None
    }


def stats(series, **cells):
    return [{"month": month, "net_t": net_t, **cells} for month, net_t in series.items()]


def even_years(yearly_mt, **cells):
    """Statistics with each year's total spread evenly over its months."""
    return [
        {"month": date(year, month, 1), "net_t": mt * 1e6 / 12, **cells}
        for year, mt in yearly_mt.items()
        for month in range(1, 13)
    ]


def issue(day, yearly_mt, forecast="Plan", **cells):
    shared = {"forecast": forecast, "issued_on": date.fromisoformat(day), **cells}
    return [{"year": year, "net_t": mt * 1e6, **shared} for year, mt in yearly_mt.items()]


def calculated(freight_stats=(), forecasts=(), month=DECEMBER, line=False):
    """The results of a section without a line, or with that of Angren-Pop."""
    inputs = section_inputs("Angren-Pop", month, freight_stats=freight_stats, forecasts=forecasts)
    if line:
        inputs = replace(inputs, tables={**case_inputs("angren-pop").tables, **inputs.tables})
    study = Study(inputs)
    capacity.calculate(study)
    demand.calculate(study)
    forecast.calculate(study)
    verdict.calculate(study)
    return study.results


def rows(results, table, **equal):
    return [
        row for row in results.rows(table) if all(getattr(row, k) == v for k, v in equal.items())
    ]


def only(results, table, **equal):
    (row,) = rows(results, table, **equal)
    return row


def notes(results):
    return " ".join(str(row.message) for row in rows(results, NoteRow, topic="forecast"))
