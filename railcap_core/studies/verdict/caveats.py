"""What a recommendation must say beside its decision: what was not checked, or is nearly full."""

from collections.abc import Iterator

from railcap_core.common.messages import Message, because
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.line import Line
from railcap_core.model.tables.resulting import HAULAGE, TRAIN_LENGTH
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import SaturationRow
from railcap_core.model.tables.verdict import VerdictCheckRow
from railcap_core.studies.capacity.limit_reasons import unjudged_limits
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.planning.trains import heaviest_t
from railcap_core.studies.study import Study
from railcap_core.studies.verdict.checks import track_length, usage_of
from railcap_core.studies.verdict.cures import flows_to_carry, judged_verdicts

_NEARLY_FULL = 0.9
# By the kind of limit, and whether it was judged on an assumption.
_UNCHECKED = {
    (HAULAGE, False): Message("The haulage of its heavier trains could not be checked."),
    (HAULAGE, True): Message("The haulage of its heavier trains was checked on an assumption."),
    (TRAIN_LENGTH, False): Message("The length of its heavier trains could not be checked."),
    (TRAIN_LENGTH, True): Message("The length of its heavier trains was checked on an assumption."),
}


def unchecked_trains(study: Study, cure: ResultingCapacity) -> Iterator[Message]:
    """What is not known of a cure's trains, where they are heavier than today's."""
    today = study.resulting[CURRENT].line
    if all(heaviest_t(cure.line, way) <= heaviest_t(today, way) for way in DIRECTIONS):
        return
    gaps = {row.limit_kind: (row.assumed, row.reason) for row in unjudged_limits(cure)}
    if (ends := track_length(cure.line)) and ends.holds is None:
        gaps.setdefault(TRAIN_LENGTH, (True, ends.reason))
    for (kind, assumed), said in _UNCHECKED.items():
        if kind in gaps and gaps[kind][0] == assumed:
            yield because(said, gaps[kind][1])


def nearly_full(study: Study, resulting: ResultingCapacity) -> Message | None:
    """A facility has no fill limit, so the verdict does not tell how little room it has left."""
    capacity = resulting.capacity
    share = max(usage_of(resulting, flow).share for flow in flows_to_carry(study))
    binding = (f for f in resulting.facilities if f.freight_pairs <= capacity.freight_pairs)
    if not _NEARLY_FULL < round(share, 9) <= 1 or (full := next(binding, None)) is None:
        return None
    return Message(
        'Watch "{facility}": it limits the line, and the traffic takes {share:.0%} of what it '
        "allows.",
        facility=full.facility.name,
        share=share,
    )


def unchecked_timetable(study: Study, upgraded: Line) -> Message | None:
    """No timetable is laid for a programme, but a scenario's may tell what one would find."""
    given = study.results.row(SaturationRow, CURRENT)
    if not (given and (given.passenger_pairs or given.given_freight_pairs)):
        return None
    for name, resulting in study.resulting.items():
        failed = {
            row.horizon
            for row in study.results.rows(VerdictCheckRow, name)
            if row.check_name == "timetable" and row.holds is False
        }
        rows = [row for row in judged_verdicts(study, name) if row.horizon in failed]
        rows = [row for row in rows if row.timetable_pairs is not None]
        if rows and _running(resulting.line) == _running(upgraded):
            row = max(rows, key=lambda each: each.freight_pairs_needed or 0)
            return Message(
                "No timetable was checked for the programme. On the same running line, the "
                'scenario "{scenario}" has too few freight pairs in its timetable: {pairs:g} of '
                "the {needed} needed.",
                scenario=name,
                pairs=row.timetable_pairs or 0,
                needed=row.freight_pairs_needed or 0,
            )
    return Message("No timetable was checked for the programme.")


def _running(line: Line) -> tuple[object, ...]:
    """The stretches with their times and blocks, the crossing points and the signalling."""
    loops = [each.has_loop for each in line.stations]
    return line.stretches, loops, line.norms.signalling, line.norms.headway_min
