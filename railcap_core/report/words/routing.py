"""Names and amounts of routed freight, which the map, page one and the chapters write alike."""

from railcap_core.model.network import NOTHING_MT
from railcap_core.model.tables.routing import (
    NetworkFlowRow,
    NetworkLoadRow,
    NetworkRouteRow,
    NetworkSummaryRow,
)
from railcap_core.report.blocks import Tone
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import forecast_name, mt
from railcap_core.studies.network.published import FULL_PCT

BUSY_PCT = 85  # a band of the map, and no verdict
LEAST_DETOUR_KM = 0.05


def demand_name(row: NetworkSummaryRow, locale: Locale) -> str:
    if row.forecast is None:
        return locale.say("Today's flows")
    return f"{forecast_name(row, locale)}, {row.year}"


def flow_name(row: NetworkFlowRow | NetworkRouteRow) -> str:
    kinds = ", ".join(filter(None, (row.commodity, row.wagon_type)))
    return f"{row.origin} → {row.destination}" + (f" ({kinds})" if kinds else "")


def way(row: NetworkLoadRow) -> str:
    return f"{row.from_station} → {row.to_station}"


def amount(value_mt: float, locale: Locale) -> str:
    """Never shows some tonnes as none.

    >>> amount(0.0001, Locale()), amount(1e-9, Locale())
    ('<0.001', '0.0')
    """
    return f"<{mt(0.001, locale)}" if NOTHING_MT <= value_mt < 0.0005 else mt(value_mt, locale)


def use_tone(used_pct: float | None) -> Tone:
    if used_pct is None:
        return "plain"
    return "bad" if used_pct >= FULL_PCT else "warning" if used_pct >= BUSY_PCT else "good"
