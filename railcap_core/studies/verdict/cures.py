"""The scenarios that could cure a line, and those that cannot because their trains cannot run."""

from dataclasses import dataclass

from railcap_core.common.messages import Message
from railcap_core.model.tables.resulting import HAULAGE, PACKETS, TRAIN_LENGTH
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import VERDICTS, Verdict, VerdictRow
from railcap_core.studies.capacity import crossing, cutting
from railcap_core.studies.capacity.limit_reasons import place_and_reason
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.traffic import Flow
from railcap_core.studies.study import Study
from railcap_core.studies.verdict.checks import usage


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
    return [study.present.flow, *flows] if study.present and not study.present.is_old else flows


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
    for each in sorted(found, key=lambda each: each.formula_mt):
        on_paper = each.resulting.limits[0].alone.capacity
        ahead = (
            chosen is None
            or each.formula_mt <= chosen.formula_mt
            or (each.verdict, chosen.verdict) == ("fits", "tight")
        )
        if each.breach and ahead and all(usage(on_paper, f).fits for f in flows_to_carry(study)):
            return Message(
                'The scenario "{scenario}" is enough by the formula, but its trains cannot run as '
                "stated. {breach}",
                scenario=each.scenario,
                breach=each.breach,
            )
    return None


def _new_breach(today: ResultingCapacity, other: ResultingCapacity) -> Message | None:
    new = _broken_limits(other) - _broken_limits(today)
    reasons = (place_and_reason(other.stated, each)[1] for each in other.limits if each.kind in new)
    return next(reasons, None)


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
