"""Fills in what the traction inputs can give: running times, and the net/gross ratio.

A typed running time holds for the train and the track of the scenario that it was typed for. A
scenario that changes either gets a calculated time instead, unless it has typed its own. Times
are calculated for the train that can be hauled, which may be lighter than the stated one.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.build_line import build_line
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.infrastructure import FREIGHT, RunningTimeRow, SectionRow
from railcap_core.model.tables.rows import Provenance
from railcap_core.model.tables.spec import Row
from railcap_core.model.tables.traction import ProfileRow, WagonMixRow
from railcap_core.studies.capacity.cutting import within_haulage
from railcap_core.studies.traction.catalogue import find_mix, mix_rows
from railcap_core.studies.traction.course import Ends, Stall, Timing
from railcap_core.studies.traction.makeup import find_makeups
from railcap_core.studies.traction.working import FreightTrain, Working, find_workings

# A change of the profile that moves a time by less than this leaves the typed time in force.
_SAME_TIME = 0.001


def with_calculated_inputs(
    inputs: SectionInputs,
) -> tuple[SectionInputs, list[Message], Mapping[str, Message]]:
    """The inputs with calculated rows added, warnings, and the scenarios where no train can run."""
    completed = inputs
    if inputs.has(WagonMixRow):
        completed = completed.with_rows(SectionRow, _ratio_rows(inputs))
    if not inputs.has(ProfileRow):
        return completed, [], {}
    times = _RunningTimes(inputs)
    for scenario in inputs.scenarios:
        times.settle(scenario)
    return completed.with_rows(RunningTimeRow, times.rows), times.warnings, times.unusable


def freight_time_rows(inputs: SectionInputs, scenario: str) -> dict[Ends, RunningTimeRow]:
    """Each freight running time of a scenario, with the provenance of its minutes."""
    return {
        (row.from_station, row.to_station): replace(
            row, provenance=row.provenance_of(RunningTimeRow.minutes)
        )
        for row in inputs.resolve(RunningTimeRow, scenario)
        if row.train_class == FREIGHT and not row.lacking()
    }


def _ratio_rows(inputs: SectionInputs) -> Iterator[Row]:
    """The mix's ratio over a pair of trains, for the scenarios without a typed one."""
    for scenario in sorted(inputs.scenarios_with_rows):
        norms = inputs.resolve_one(SectionRow, scenario)
        if not norms.is_default(SectionRow.net_gross_ratio):
            continue
        weights_t = [norms.weight_even_t, norms.weight_odd_t]
        try:
            ratios = [find_mix(inputs, scenario, way).net_gross_ratio for way in DIRECTIONS]
        except MissingInputError:
            continue
        if all(weights_t) and any(ratios):
            net_t = math.fsum(ratio * t for ratio, t in zip(ratios, weights_t, strict=True))
            origin = mix_rows(inputs, scenario, "even")[0].provenance
            yield replace(norms, net_gross_ratio=net_t / sum(weights_t)).as_layer(
                _calculated(origin, scenario, "calculated from the wagon mix"),
                SectionRow.net_gross_ratio,
            )


def _calculated(origin: Provenance, scenario: str, source: str) -> Provenance:
    """A calculated value points to the input row that it chiefly rests on."""
    return replace(origin, scenario=scenario, valid_from=None, source=source, calculated=True)


class _RunningTimes:
    """Settles the scenarios one by one, each after the one that it is based on."""

    def __init__(self, inputs: SectionInputs) -> None:
        self.inputs = inputs
        self.rows: list[Row] = []
        self.warnings: list[Message] = []
        self.unusable: dict[str, Message] = {}
        self._workings: dict[str, list[Working]] = {}

    def settle(self, scenario: str) -> None:
        inputs = self.inputs
        if scenario not in inputs.scenarios_with_rows:
            if reason := self.unusable.get(inputs.chain(scenario)[-2]):
                self.unusable[scenario] = reason
            return
        self._workings[scenario] = []
        with suppress(MissingInputError):  # the section's own calculation notes what is missing
            line = build_line(inputs, scenario)
            hauled = within_haulage(replace(line, makeups=find_makeups(inputs, line)))
            self._workings[scenario] = find_workings(inputs, hauled)
        typed = freight_time_rows(inputs, scenario)
        for working in self._workings[scenario]:
            self._settle_direction(working, typed)
        self._warn_of_stale_times(scenario, typed)

    def _settle_direction(self, working: Working, typed: dict[Ends, RunningTimeRow]) -> None:
        scenario = working.line.scenario
        owners = {ends: row.provenance.scenario for ends, row in typed.items()}
        untyped = [leg for leg in working.legs if owners.get(leg.ends) != scenario]
        for load in working.loads if untyped else ():
            stall = working.timings(load)
            if isinstance(stall, Stall) and not all(
                self._stalls_alike(owners.get(leg.ends), working, load, stall) for leg in untyped
            ):
                self.unusable.setdefault(
                    scenario,
                    Message(
                        "{stall} The scenario therefore has no capacity. Check the profile "
                        "and the locomotive.",
                        stall=working.stall_message(load, stall),
                    ),
                )
                return
        timings = working.timings(working.freight) if untyped else {}
        for leg in untyped:
            timing = None if isinstance(timings, Stall) else timings[leg.ends]
            if timing and not self._runs_alike(owners.get(leg.ends), working, leg.ends, timing):
                self.rows.append(self._calculated_row(working, leg.ends, timing))
            else:
                # Restated, because a scenario in between may have a calculated time.
                row = typed[leg.ends]
                restated = replace(row.provenance, scenario=scenario, valid_from=None)
                self.rows.append(row.as_layer(restated, RunningTimeRow.minutes))

    def _counterpart(self, scenario: str | None, working: Working) -> Working | None:
        """The same direction in the scenario that a time was typed for."""
        others = self._workings.get(scenario, []) if scenario else []
        sign = working.legs[0].route.sign
        return next(
            (each for each in others if each.legs and each.legs[0].route.sign == sign), None
        )

    def _stalls_alike(
        self, owner: str | None, working: Working, load: FreightTrain, stall: Stall
    ) -> bool:
        """Typed times vouch for a train that the calculation says cannot run."""
        other = self._counterpart(owner, working)
        return other is not None and any(
            (each.train_class, each.dynamics) == (load.train_class, load.dynamics)
            and other.timings(each) == stall
            for each in other.loads
        )

    def _runs_alike(self, owner: str | None, working: Working, ends: Ends, timing: Timing) -> bool:
        other = self._counterpart(owner, working)
        if other is None or other.freight.dynamics != working.freight.dynamics:
            return False
        before = other.timings(other.freight)
        if isinstance(before, Stall) or ends not in before:
            return False
        return math.isclose(before[ends].minutes, timing.minutes, rel_tol=_SAME_TIME)

    def _calculated_row(self, working: Working, ends: Ends, timing: Timing) -> Row:
        scenario, load = working.line.scenario, working.freight
        low_km = min(each.km for each in working.line.stations if each.name in ends)
        profile = self._profile_rows(scenario)
        first = min(profile, key=lambda row: (row.to_km <= low_km, abs(row.from_km - low_km)))
        source = (
            f"calculated from the profile for {load.gross_t:g} t behind "
            f"{load.stock.locomotive_count} × {load.stock.locomotive.name}"
        )
        row = RunningTimeRow(
            section=self.inputs.section,
            from_station=ends[0],
            to_station=ends[1],
            train_class=FREIGHT,
            minutes=timing.minutes,
        )
        return row.as_layer(_calculated(first.provenance, scenario, source), RunningTimeRow.minutes)

    def _profile_rows(self, scenario: str) -> list[ProfileRow]:
        chain = self.inputs.chain(scenario)
        return [row for row in self.inputs.rows(ProfileRow) if row.provenance.scenario in chain]

    def _warn_of_stale_times(self, scenario: str, typed: dict[Ends, RunningTimeRow]) -> None:
        """Off the profile, a changed train keeps the times that were typed for another."""
        stale = []
        for index, working in enumerate(self._workings[scenario]):
            covered = {leg.ends for leg in working.legs}
            for stretch in working.line.stretches:
                ends = stretch.ends(working.direction)
                if ends in covered or ends not in typed:
                    continue
                others = self._workings[typed[ends].provenance.scenario]
                if not others or others[index].freight.dynamics != working.freight.dynamics:
                    stale.append(stretch.name)
        if stale and scenario not in self.unusable:
            self.warnings.append(
                Message(
                    "Scenario {scenario} changes the trains, but the profile does not cover "
                    "{stretches}. It keeps the running times of other trains there.",
                    scenario=scenario,
                    stretches=", ".join(dict.fromkeys(stale)),
                )
            )
