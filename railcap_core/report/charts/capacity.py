"""Capacity against traffic, on the basis of the verdict: one direction, or both together."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Protocol

from railcap_core.model.directions import by_direction
from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.model.tables.resulting import CapacityLimitRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import SaturationRow
from railcap_core.model.tables.verdict import VerdictRow
from railcap_core.report.charts import palette
from railcap_core.report.charts.bar_chart import Bar, Level, bar_chart
from railcap_core.report.charts.sketch import cut
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.saturation import long_fleets
from railcap_core.report.words.verdicts import limit_name
from railcap_core.report.words.wording import mt, sentences
from railcap_core.studies.verdict.standing import Standing

_LEAST_SHOWN_MT = 0.0005


class _Carrying(Protocol):
    @property
    def carrying_mt(self) -> float: ...
    @property
    def carrying_even_mt(self) -> float: ...
    @property
    def carrying_odd_mt(self) -> float: ...


class CapacityScale:
    """Every chart of capacity uses this, so that bars and lines compare as the verdict does."""

    def __init__(self, standing: Standing, locale: Locale) -> None:
        self._standing, self._locale = standing, locale
        rows = (standing.today(), standing.ahead())
        self._judged = [row for row in rows if row and row.verdict != "unknown"]
        self._hardest = max(
            self._judged, key=lambda row: (row.verdict == "short", row.used_pct or 0), default=None
        )
        self.direction = self._hardest.direction if self._hardest else None

    def of(self, row: _Carrying) -> float:
        return self._pick(row.carrying_mt, row.carrying_even_mt, row.carrying_odd_mt)

    def bar(self, name: str, value_mt: float, colour: str = "") -> Bar:
        return Bar(name, value_mt, mt(value_mt, self._locale), colour)

    def draw(self, bars: Sequence[Bar], top: float = 0) -> str:
        """Of stretches or scenarios. One line cannot stand for flows that differ among them."""
        return self._draw(bars, top, [] if self._standing.is_uneven else list(self._traffic()))

    def _draw(self, bars: Sequence[Bar], top: float, levels: Sequence[Level]) -> str:
        axis = self._locale.say("Carrying capacity, Mt a year")
        if self.direction:
            axis = self._locale.say(
                "Carrying capacity of the {direction} direction, Mt a year",
                direction=self.direction,
            )
        return bar_chart(bars, levels, axis, self._locale, top)

    def caption(self) -> str:
        return "" if self._standing.is_uneven else self._about_traffic()

    def _about_traffic(self) -> str:
        if not self._judged:
            return ""
        other_way = (
            self._locale.say(
                "The {direction} direction, which is not drawn, is short too.",
                direction=row.direction,
            )
            for row in self._judged
            if row.verdict == "short" and row.direction not in (None, self.direction)
        )
        rule = self._locale.say("A bar that ends left of a line cannot carry that traffic.")
        return sentences(rule, *other_way)

    @cached_property
    def steps(self) -> list[Bar]:
        """From the formula's capacity, through each limit that takes something, to the result."""
        locale = self._locale
        limits = _without_roomier_facilities(self._standing.limits())
        bars = []
        for before, row in pairwise(limits):
            start, end = self._remaining(row), self._remaining(before)
            if abs(end - start) >= _LEAST_SHOWN_MT:
                name, shown = limit_name(row.limit_kind, locale), mt(start - end, locale)
                bars.append(Bar(name, max(start, end), shown, palette.AMBER, min(start, end)))
        if bars:
            bars.insert(0, self.bar(locale.say("By the formula"), self._remaining(limits[0])))
        name = locale.say("Resulting capacity")
        bars.append(self.bar(name, self._remaining(limits[-1]), palette.BLUE))
        return bars

    def steps_title(self) -> str:
        """Empty where the picture is of both directions."""
        if self.direction is None:
            return ""
        return self._locale.say(
            "The {direction} direction: {formula} Mt a year by the formula, and {mt} within the "
            "limits",
            direction=self.direction,
            formula=self.steps[0].shown,
            mt=self.steps[-1].shown,
        )

    def steps_caption(self, *, brief: bool = False) -> str:
        gaps = [level.value - self.steps[-1].value for level in self._timetable()]
        why = self._locale.say(
            "The timetable differs because it lays real paths around the given passenger trains. "
            "The formula takes a fixed removal. Both allow for failures."
        )
        check = self._locale.say(
            "The timetable only checks the paths, and does not raise the capacity."
        )
        return sentences(
            self._about_traffic(),
            why * (not brief and any(abs(gap) > _LEAST_SHOWN_MT for gap in gaps)),
            long_fleets(self._standing.results.row(SaturationRow, CURRENT), self._locale)
            * bool(gaps),
            check * any(gap > _LEAST_SHOWN_MT for gap in gaps),
        )

    def draw_steps(self) -> str:
        return self._draw(self.steps, 0, [*self._traffic(), *self._timetable()])

    def _pick(self, both_mt: float, even_mt: float, odd_mt: float) -> float:
        return by_direction(even_mt, odd_mt)[self.direction] if self.direction else both_mt

    def _remaining(self, row: CapacityLimitRow) -> float:
        return self._pick(row.remaining_mt, row.remaining_even_mt, row.remaining_odd_mt)

    def _timetable(self) -> Iterator[Level]:
        row = self._hardest or self._standing.today()
        if row and row.timetable_mt is not None and row.direction == self.direction:
            label = self._locale.say("Best timetable: {mt}", mt=mt(row.timetable_mt, self._locale))
            yield Level(label, row.timetable_mt, colour=palette.GREEN)

    def _traffic(self) -> Iterator[Level]:
        for row in self._judged:
            if (demand_mt := self._demand_mt(row)) is None:
                continue
            shown = mt(demand_mt, self._locale)
            if row.horizon == "today":
                yield Level(self._locale.say("Today: {mt}", mt=shown), demand_mt, dashed=False)
            else:
                name = cut(row.forecast or "", 24)
                variant = self._locale.label("variant", row.variant or "")
                yield Level(f"{name} ({variant}), {row.year}: {shown}", demand_mt)

    def _demand_mt(self, row: VerdictRow) -> float | None:
        """None for a flow whose share in the direction drawn is not known."""
        if row.direction == self.direction:
            return row.demand_mt
        results = self._standing.results
        if row.horizon == "today" and (now := results.row(UtilisationRow)):
            flow = {None: now.carried_mt, "even": now.carried_even_mt, "odd": now.carried_odd_mt}
        elif then := self._standing.reserve_behind(row):
            flow = {None: then.demand_mt, "even": then.demand_even_mt, "odd": then.demand_odd_mt}
        else:
            return None
        return flow[self.direction]


def _without_roomier_facilities(limits: Sequence[CapacityLimitRow]) -> list[CapacityLimitRow]:
    """Facilities come from the roomiest down, and the tightest takes all that the others would."""
    return [row for row in limits if row.facility is None or row is limits[-1]]
