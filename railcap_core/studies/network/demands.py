"""Turns the rows of od_flows into today's flows and those of each forecast year."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.months import add_months
from railcap_core.model.network import Network, OdDemand, OdFlow, UnplacedFlow
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.studies.capacity.formulas import TONNES_PER_MT


def read_demands(network: Network, rows: Sequence[OdFlowRow]) -> list[OdDemand]:
    """Today's flows first, and then each variant and year of each forecast's latest issue."""

    @cache
    def find(written: str) -> int | Message:
        try:
            return network.find(written)
        except MissingInputError as error:
            return error.message

    def demand(own: Sequence[OdFlowRow], times: float = 1.0) -> OdDemand:
        placed: dict[OdFlow, list[float]] = defaultdict(list)
        unplaced: dict[UnplacedFlow, list[float]] = defaultdict(list)
        for row in own:
            via = filter(None, map(str.strip, (row.via or "").split(";")))
            stops = [find(each) for each in (row.origin, *via, row.destination)]
            places = [each for each in stops if isinstance(each, int)]
            if reason := next((each for each in stops if isinstance(each, Message)), None):
                lost = UnplacedFlow(row.origin, row.destination, 0.0, row.commodity, reason)
                unplaced[lost].append(row.net_t)
            else:
                between = tuple(places[1:-1])
                flow = OdFlow(places[0], places[-1], 0.0, between, row.commodity, row.wagon_type)
                placed[flow].append(row.net_t)

        def net_mt(parts_t: Sequence[float]) -> float:
            return math.fsum(parts_t) * times / TONNES_PER_MT

        return OdDemand(
            tuple(replace(each, net_mt=net_mt(placed[each])) for each in sorted(placed, key=repr)),
            tuple(
                replace(each, net_mt=net_mt(unplaced[each])) for each in sorted(unplaced, key=repr)
            ),
            illustrative=any(row.provenance.illustrative for row in own),
        )

    carried, months = carried_rows(rows)
    demands = [demand(carried, 12 / months)] if carried else []
    latest: dict[str, date] = {}
    for row in rows:
        if row.forecast:
            latest[row.forecast] = max(
                latest.get(row.forecast, date.min), row.issued_on or date.min
            )
    years: dict[tuple[str, str, int], list[OdFlowRow]] = defaultdict(list)
    for row in rows:
        if row.forecast and row.year and (row.issued_on or date.min) == latest[row.forecast]:
            years[row.forecast, row.variant or "base", row.year].append(row)
    return demands + [
        replace(
            demand(own),
            forecast=forecast,
            issued_on=own[0].issued_on,
            variant=variant,
            year=year,
            additional=all(row.basis == "additional" for row in own),
        )
        for (forecast, variant, year), own in sorted(years.items())
    ]


def carried_rows(rows: Sequence[OdFlowRow]) -> tuple[list[OdFlowRow], int]:
    """The rows of the twelve months to the last that has any, and how many of those have rows."""
    dated = [(row.month, row) for row in rows if row.month and not row.forecast]
    if not dated:
        return [], 0
    first = add_months(max(month for month, _ in dated), -11)
    dated = [(month, row) for month, row in dated if month >= first]
    return [row for _, row in dated], len({month for month, _ in dated})
