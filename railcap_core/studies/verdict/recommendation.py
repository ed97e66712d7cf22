"""The one thing to decide for a section: a programme, a scenario, a watch, or nothing."""

from dataclasses import replace

from railcap_core.common.messages import Message, in_a_row
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import RecommendationRow, VerdictCheckRow, VerdictRow
from railcap_core.studies.capacity.limit_reasons import place_and_reason, running_empty
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.planning.measures import LONGER_TRACKS
from railcap_core.studies.planning.outcome import ENOUGH
from railcap_core.studies.planning.tasks import first_year_short
from railcap_core.studies.study import Study
from railcap_core.studies.verdict import caveats, cures
from railcap_core.studies.verdict.checks import check_flow, overfull, usage_of, worst
from railcap_core.studies.verdict.cures import Candidate
from railcap_core.studies.verdict.programme import Offer, find_offer
from railcap_core.studies.verdict.section import failing_stretch


def calculate(study: Study) -> None:
    verdicts = cures.judged_verdicts(study, CURRENT)
    hardest = cures.hardest(verdicts)
    if study.inputs.added_by:
        decision = Message("The section is not built. Compare its scenario with today's network.")
        row = replace(_supply(study, hardest.reason), decision=decision)
    elif (
        hardest.verdict == "short" and _has_capacity(study) and _failed(study, hardest) == "network"
    ):
        decision = Message("Settle which description of the track is right, then decide.")
        row = replace(_supply(study, hardest.reason), decision=decision)
    elif hardest.verdict == "short" and _has_capacity(study):
        # Other times for the given trains may be enough, so no work is advised yet.
        row = replace(_watch(study, hardest), advice="timetable")
    elif hardest.verdict == "short":
        row = _cure(study, verdicts)
    elif hardest.verdict == "unknown":
        tight = (each.reason for each in verdicts if each.verdict == "tight")
        row = _supply(study, in_a_row(hardest.reason, *tight))
    elif hardest.verdict == "tight":
        row = _watch(study, hardest)
    else:
        row = _none_needed(study)
    made_up = row.illustrative or any(each.illustrative for each in verdicts)
    study.add(replace(row, illustrative=made_up))


def _has_capacity(study: Study) -> bool:
    checks = study.results.rows(VerdictCheckRow, CURRENT)
    return all(row.holds for row in checks if row.check_name == "capacity")


def _none_needed(study: Study) -> RecommendationRow:
    last_year = max((each.year for each in study.coming_demands), default=None)
    decision = (
        Message("No work is needed for the traffic forecast up to {year}.", year=last_year)
        if last_year
        else Message("No work is needed for today's traffic.")
    )
    return RecommendationRow(
        advice="none_needed",
        decision=in_a_row(decision, caveats.nearly_full(study, study.resulting[CURRENT])),
        reason=None if last_year else Message("There is no forecast for a year to come."),
        illustrative=False,
    )


def _supply(study: Study, reason: Message) -> RecommendationRow:
    return RecommendationRow(
        advice="unknown",
        decision=Message("Supply the freight statistics of the last twelve months, then decide.")
        if CURRENT in study.resulting
        else Message("Supply what the line's description lacks, then decide."),
        reason=reason,
        illustrative=False,
    )


def _failed(study: Study, hardest: VerdictRow) -> str:
    return next(
        row.check_name
        for row in study.results.rows(VerdictCheckRow, CURRENT)
        if row.horizon == hardest.horizon and row.holds is False
    )


def _watch(study: Study, hardest: VerdictRow) -> RecommendationRow:
    failed, today = _failed(study, hardest), study.resulting[CURRENT]
    stretch = failing_stretch(study, hardest) or today.capacity.stretch.name
    if failed == "track_length":
        decision = Message("Make the trains fit the station tracks before taking on more traffic.")
    elif failed == "growth":
        decision = Message(
            "Watch the line's own traffic: if it grows as expected, the line is short in {year}.",
            year=hardest.year or study.inputs.month.year,
        )
    elif failed == "timetable":
        decision = Message(
            "Revise the timetable to make more freight paths, or relieve {stretch}.",
            stretch=stretch,
        )
    else:
        decision = Message(
            "Watch {stretch}, and relieve it before taking on more traffic.", stretch=stretch
        )
    remedy = None
    offer = find_offer(study) if failed != "timetable" else None
    if roomy := cures.least_with(cures.candidates(study), "fits"):
        remedy = Message('The scenario "{scenario}" would make it fit.', scenario=roomy.scenario)
        remedy = in_a_row(remedy, *caveats.unchecked_trains(study, roomy.resulting))
    if offer and not offer.built and offer.verdict(())[0] == "tight":
        remedy = in_a_row(offer.to_fit(), remedy)
    return RecommendationRow(
        advice="watch",
        decision=in_a_row(decision, caveats.nearly_full(study, today)),
        reason=in_a_row(hardest.reason, remedy),
        illustrative=bool(offer and offer.plan.illustrative),
    )


def _cure(study: Study, verdicts: list[VerdictRow]) -> RecommendationRow:
    offer, found = find_offer(study), cures.candidates(study)
    barred = cures.new_overrun(study.resulting[CURRENT], offer.resulting) if offer else None
    if offer and offer.built and not barred and offer.verdict(offer.built)[0] != "short":
        row = _programme(study, offer, verdicts, found)
    elif barred:
        row = _other_cure(study, None, verdicts, found)
        why = Message("The cheapest programme is not the cure. {breach}", breach=barred)
        row = replace(row, reason=in_a_row(why, row.reason))
    else:
        row = _other_cure(study, offer, verdicts, found)
    stated_year, between, empties = _stated_year(study, verdicts), None, None
    if row.needed_year and row.needed_year < stated_year:
        between = Message(
            "The first short year that a forecast states is {stated}. The years before it count "
            "too, and the line is short from {year}.",
            stated=stated_year,
            year=row.needed_year,
        )
    if row.advice != "none_enough":
        empties = running_empty(study.resulting[CURRENT].line, cures.hardest(verdicts).direction)
    return replace(
        row,
        reason=in_a_row(row.reason, between, empties),
        passed_over=cures.all_passed_over(study, found),
    )


def _other_cure(
    study: Study, offer: Offer | None, verdicts: list[VerdictRow], found: list[Candidate]
) -> RecommendationRow:
    chosen = cures.least_with(found, "fits", "tight")
    passed_over = cures.passed_over(study, found, chosen)
    if chosen:
        row = _scenario(study, chosen, verdicts)
    elif perhaps := cures.least_with(found, "unknown"):
        row = _supply(study, perhaps.hardest.reason)
    else:
        row = _none_enough(study, found, offer)
    # A plan that is met and yet no cure lacks a forecast, and a note says which.
    fails = offer.plan.verdict if offer and offer.plan.outcome not in ENOUGH else None
    if row.advice == "none_enough" and offer and offer.plan.outcome == "not_enough":
        fails = None
    return replace(
        row,
        reason=in_a_row(fails, row.reason, passed_over),
        illustrative=bool(offer and offer.plan.illustrative),
    )


def _programme(
    study: Study, offer: Offer, verdicts: list[VerdictRow], found: list[Candidate]
) -> RecommendationRow:
    plan, start_year = offer.plan, min(step.start_year for step in offer.steps)
    carrying_mt = offer.resulting.capacity.carrying_mt
    verdict, why = offer.verdict(offer.built)
    reasons: list[Message | None] = [
        Message("It gives each stretch the capacity that its own traffic needs.")
        if any(flow.parts for flow in cures.flows_to_carry(study))
        else Message(
            "It is the cheapest programme that carries all the traffic expected, and gives "
            "{capacity:.1f} Mt a year.",
            capacity=carrying_mt,
        )
        if plan.exact
        else Message(
            "It is the cheapest programme found that carries all the traffic expected, and gives "
            "{capacity:.1f} Mt a year.",
            capacity=carrying_mt,
        )
    ]
    if plan.outcome not in ENOUGH:
        reasons.append(plan.verdict)
    if verdict == "tight":
        reasons += [Message("It leaves the line tight. {why}", why=why), offer.to_fit()]
    if doubts := [row.reason for row in verdicts if row.verdict == "unknown"]:
        verdict = "unknown"
        reasons.append(doubts[0])
    reasons += [
        caveats.nearly_full(study, offer.resulting),
        *caveats.unchecked_trains(study, offer.resulting),
        *(step.caveat for step in offer.steps if step.kind == LONGER_TRACKS),
        caveats.unchecked_timetable(study, offer.resulting.line),
        cures.passed_over(study, [each for each in found if each.verdict != "short"], None),
    ]
    return RecommendationRow(
        advice="programme",
        decision=Message(
            "Start work in {year} on a programme of {cost:,.1f} million {currency}: {measures}.",
            year=start_year,
            cost=plan.cost / 1e6,
            currency=plan.currency,
            measures=offer.named(offer.built),
        ),
        reason=in_a_row(*reasons),
        forecast=plan.forecast,
        variant=plan.variant,
        cost=plan.cost,
        currency=plan.currency,
        start_year=start_year,
        needed_year=_needed_year(study, verdicts),
        carrying_mt=carrying_mt,
        verdict_after=verdict,
        illustrative=plan.illustrative,
    )


def _scenario(study: Study, chosen: Candidate, verdicts: list[VerdictRow]) -> RecommendationRow:
    year = _needed_year(study, verdicts)
    if _is_short_today(verdicts):
        decision = Message(
            'Adopt the scenario "{scenario}" as soon as possible: the line is short today.',
            scenario=chosen.scenario,
        )
    else:
        decision = Message(
            'Adopt the scenario "{scenario}", to be in service by {year}.',
            scenario=chosen.scenario,
            year=year,
        )
    if chosen.verdict == "fits":
        reason = Message(
            "It is the least scenario in which the traffic fits, with {capacity:.1f} Mt a year.",
            capacity=chosen.carrying_mt,
        )
    else:
        reason = Message(
            "It is the least scenario that carries the traffic, with {capacity:.1f} Mt a year, "
            "but it leaves the line tight. {why}",
            capacity=chosen.carrying_mt,
            why=chosen.hardest.reason,
        )
    after = cures.judged_verdicts(study, chosen.scenario)
    return RecommendationRow(
        advice="scenario",
        decision=decision,
        reason=in_a_row(
            reason,
            caveats.nearly_full(study, chosen.resulting),
            *caveats.unchecked_trains(study, chosen.resulting),
        ),
        scenario=chosen.scenario,
        needed_year=year,
        carrying_mt=chosen.carrying_mt,
        verdict_after=worst(row.verdict for row in after),
        illustrative=False,
    )


def _none_enough(study: Study, found: list[Candidate], offer: Offer | None) -> RecommendationRow:
    flows = cures.flows_to_carry(study)
    options: list[tuple[ResultingCapacity, Message]] = [
        (study.resulting[CURRENT], Message("Nothing on offer does better than today's line."))
    ]
    options += [
        (
            each.resulting,
            Message('The scenario "{scenario}" comes nearest.', scenario=each.scenario),
        )
        for each in found
        if not each.breach
    ]
    if offer:
        nearest = Message(
            "The measures come nearest: {measures}.", measures=offer.named(offer.built)
        )
        options.append((offer.resulting, nearest))

    def share(resulting: ResultingCapacity) -> float:
        return round(max(usage_of(resulting, flow).share for flow in flows), 9)

    best, named = min(options, key=lambda option: share(option[0]))
    flow = max(flows, key=lambda each: usage_of(best, each).share)
    used = usage_of(best, flow)
    decision = Message(
        "Nothing on offer is enough. Study further measures, or send part of the traffic "
        "another way."
    )
    reasons = [named, check_flow(best, flow)[0].reason]
    if not found and not offer:
        decision = Message(
            "More capacity is needed, and there is no upgrade to choose from. Describe scenarios "
            "or measures, or send part of the traffic another way."
        )
        reasons.remove(named)
    if used.fits and (too_many := overfull(best)):
        # A plan is made for freight, so it buys nothing for the other trains.
        decision = Message("Run fewer passenger and special trains, or make more paths for them.")
        reasons = [too_many.reason, *([offer.to_fit()] if offer else [])]
    elif used.direction and (empties := running_empty(best.line, used.direction)):
        decision = Message(
            "Load the wagons that run empty in the {direction} direction, or correct the wagon "
            "mix.",
            direction=used.direction,
        )
        reasons.append(empties)
    else:
        reasons.append(place_and_reason(best.stated, best.binding)[1])
    return RecommendationRow(
        advice="none_enough",
        decision=decision,
        reason=in_a_row(*reasons),
        needed_year=_needed_year(study, cures.judged_verdicts(study, CURRENT)),
        carrying_mt=best.capacity.carrying_mt,
        verdict_after="short",
        illustrative=False,
    )


def _is_short_today(verdicts: list[VerdictRow]) -> bool:
    return any(row.horizon == "today" and row.verdict == "short" for row in verdicts)


def _needed_year(study: Study, verdicts: list[VerdictRow]) -> int:
    """The deadline of every kind of cure. The years between the stated ones count."""
    stated_year = _stated_year(study, verdicts)
    between = first_year_short(study, study.resulting[CURRENT])
    return min(stated_year, between or stated_year)


def _stated_year(study: Study, verdicts: list[VerdictRow]) -> int:
    if _is_short_today(verdicts):
        return study.inputs.month.year
    return min(row.first_short_year for row in verdicts if row.first_short_year)
