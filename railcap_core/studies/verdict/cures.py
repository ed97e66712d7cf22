"""The scenarios that could cure a line, and those that cannot because their trains cannot run."""

from dataclasses import dataclass

from railcap_core.common.messages import Message, because, in_a_row
from railcap_core.model.tables.resulting import HAULAGE, PACKETS, TRAIN_LENGTH
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import VERDICTS, Verdict, VerdictRow
from railcap_core.studies.capacity import crossing, cutting
from railcap_core.studies.capacity.limit_reasons import place_and_reason
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.study import Study
from railcap_core.studies.verdict.checks import track_length, usage

_MOST_EXPLAINED = 6


@dataclass(frozen=True)
class Candidate:
    """``hardest`` is its worst verdict. ``breach`` is a limit that only its trains break."""

    scenario: str
    resulting: ResultingCapacity
    hardest: VerdictRow
    breach: Message | None

    @property
    def verdict(self) -> Verdict:
        return self.hardest.verdict

    @property
    def carrying_mt(self) -> float:
        return self.resulting.capacity.carrying_mt

    @property
    def formula_mt(self) -> float:
        return self.resulting.limits[0].carrying_mt


def judged_verdicts(study: Study, scenario: str) -> list[VerdictRow]:
    """Today's, and the forecasts' where there are any."""
    rows = study.results.rows(VerdictRow, scenario)
    return [row for row in rows if row.horizon == "today" or study.coming_demands]


def hardest(rows: list[VerdictRow]) -> VerdictRow:
    return max(rows, key=lambda row: (VERDICTS.index(row.verdict), row.used_pct or 0))


def flows_to_carry(study: Study) -> list[Flow]:
    flows = [each.flow or each.stated for each in study.coming_demands]
    if study.present and not study.present.is_old:
        return [study.present.flow, *flows]
    return flows or [Flow(0)]


def candidates(study: Study) -> list[Candidate]:
    """From the least up. A horizon that is unknown on today's line tells no scenario apart."""
    known = {row.horizon for row in judged_verdicts(study, CURRENT) if row.verdict != "unknown"}
    today = study.resulting[CURRENT]
    found = [
        Candidate(
            name,
            resulting,
            hardest([row for row in judged_verdicts(study, name) if row.horizon in known]),
            _new_breach(today, resulting),
        )
        for name, resulting in study.resulting.items()
        if name != CURRENT and resulting.stated != today.stated
    ]
    return sorted(found, key=lambda each: (round(each.carrying_mt, 9), each.scenario))


def least_with(found: list[Candidate], *verdicts: Verdict) -> Candidate | None:
    """The least scenario with the first of these verdicts that any has."""
    able = (
        each for wanted in verdicts for each in found if each.verdict == wanted and not each.breach
    )
    return next(able, None)


def passed_over(study: Study, found: list[Candidate], chosen: Candidate | None) -> Message | None:
    """Why the scenario that the formula alone would have chosen is not the cure."""
    for each in _seeming_cures(study, found):
        if (
            chosen is None
            or each.formula_mt <= chosen.formula_mt
            or (each.verdict, chosen.verdict) == ("fits", "tight")
        ):
            return _not_the_cure(each)
    return None


def all_passed_over(study: Study, found: list[Candidate]) -> Message | None:
    barred = _seeming_cures(study, found)
    if not barred:
        return None
    cut = any(
        each.verdict != "short" and each.resulting.line != each.resulting.stated for each in barred
    )
    lighter = Message("To have lighter trains considered, state their weight in the scenario.")
    return in_a_row(*map(_not_the_cure, barred[:_MOST_EXPLAINED]), lighter if cut else None)


def new_overrun(today: ResultingCapacity, other: ResultingCapacity) -> Message | None:
    """Said where the other line's trains cannot stand at a station that holds today's."""
    check = track_length(other.line)
    return check.reason if check and crossing.newly_overrun(today.line, other.line) else None


def _seeming_cures(study: Study, found: list[Candidate]) -> list[Candidate]:
    """Those that are enough by the formula, with trains that cannot run."""
    flows = flows_to_carry(study)
    return [
        each
        for each in sorted(found, key=lambda each: each.formula_mt)
        if each.breach
        and all(
            usage(each.resulting.limits[0].alone.capacity, each.resulting.counted(f)).fits
            for f in flows
        )
    ]


def _not_the_cure(candidate: Candidate) -> Message:
    barred = Message(
        'The scenario "{scenario}" is not the cure: its trains cannot run as stated.',
        scenario=candidate.scenario,
    )
    return because(barred, candidate.breach)


def _new_breach(today: ResultingCapacity, other: ResultingCapacity) -> Message | None:
    new = _broken_limits(other) - _broken_limits(today)
    reasons = (place_and_reason(other.stated, each)[1] for each in other.limits if each.kind in new)
    return next(reasons, None) or new_overrun(today, other)


def _broken_limits(resulting: ResultingCapacity) -> set[str]:
    stated = resulting.stated
    hauled = cutting.within_haulage(stated)
    between = crossing.joined(stated, crossing.without_loop(stated))
    crossed = crossing.with_packets_that_cross(between).stretches
    broken = {
        HAULAGE: hauled != stated,
        TRAIN_LENGTH: bool(crossing.too_short(hauled)),
        PACKETS: any(
            a != b for a, b in zip(between.stretches, crossed, strict=True) if a.tracks == 1
        ),
    }
    return {kind for kind, is_broken in broken.items() if is_broken}
