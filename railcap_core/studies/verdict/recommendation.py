"""The one thing to decide for a section: a programme, a scenario, a watch, or nothing."""

from dataclasses import replace

from railcap_core.common.messages import Message, in_a_row
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import RecommendationRow, VerdictCheckRow, VerdictRow
from railcap_core.studies.capacity.limit_reasons import place_and_reason
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.planning.outcome import ENOUGH
from railcap_core.studies.planning.plans import between_stated_years, first_year_short
from railcap_core.studies.study import Study
from railcap_core.studies.verdict import cures
from railcap_core.studies.verdict.checks import check_flow, usage, worst
from railcap_core.studies.verdict.cures import Candidate
from railcap_core.studies.verdict.programme import Offer, find_offer


def calculate(study: Study) -> None:
    verdicts = cures.judged_verdicts(study, CURRENT)
    hardest = cures.hardest(verdicts)
    if hardest.verdict == "short":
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


def _none_needed(study: Study) -> RecommendationRow:
    last_year = max((each.year for each in study.coming_demands), default=None)
    return RecommendationRow(
        advice="none_needed",
        decision=Message("No work is needed for the traffic forecast up to {year}.", year=last_year)
        if last_year
        else Message("No work is needed for today's traffic."),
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


def _watch(study: Study, hardest: VerdictRow) -> RecommendationRow:
    failed = next(
        row.check_name
        for row in study.results.rows(VerdictCheckRow, CURRENT)
        if row.horizon == hardest.horizon and row.holds is False
    )
    stretch = study.resulting[CURRENT].capacity.stretch.name
    if failed == "growth":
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
    if offer and not offer.built and offer.verdict(())[0] == "tight":
        remedy = in_a_row(offer.to_fit(), remedy)
    return RecommendationRow(
        advice="watch",
        decision=decision,
        reason=in_a_row(hardest.reason, remedy),
        illustrative=bool(offer and offer.plan.illustrative),
    )


def _cure(study: Study, verdicts: list[VerdictRow]) -> RecommendationRow:
    offer = find_offer(study)
    if offer and offer.built and offer.verdict(offer.built)[0] != "short":
        return _programme(study, offer, verdicts)
    found = cures.candidates(study)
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


def _programme(study: Study, offer: Offer, verdicts: list[VerdictRow]) -> RecommendationRow:
    plan, start_year = offer.plan, min(step.start_year for step in offer.steps)
    carrying_mt = offer.resulting.capacity.carrying_mt
    verdict, why = offer.verdict(offer.built)
    reasons = [
        Message(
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
    stated_year = _needed_year(study, verdicts)
    needed_year = min(stated_year, first_year_short(plan, offer.steps) or stated_year)
    if between := between_stated_years(study.results, plan):
        reasons.append(between)
    if verdict == "tight":
        reasons += [Message("It leaves the line tight. {why}", why=why), offer.to_fit()]
    if doubts := [row.reason for row in verdicts if row.verdict == "unknown"]:
        verdict = "unknown"
        reasons.append(doubts[0])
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
        needed_year=needed_year,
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
        reason=reason,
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
        return round(max(usage(resulting.capacity, flow).share for flow in flows), 9)

    best, named = min(options, key=lambda option: share(option[0]))
    flow = max(flows, key=lambda each: usage(best.capacity, each).share)
    _, limit = place_and_reason(best.stated, best.binding)
    return RecommendationRow(
        advice="none_enough",
        decision=Message(
            "Nothing on offer is enough. Study further measures, or send part of the traffic "
            "another way."
        ),
        reason=in_a_row(named, check_flow(best, flow)[0].reason, limit),
        needed_year=_needed_year(study, cures.judged_verdicts(study, CURRENT)),
        carrying_mt=best.capacity.carrying_mt,
        verdict_after="short",
        illustrative=False,
    )


def _is_short_today(verdicts: list[VerdictRow]) -> bool:
    return any(row.horizon == "today" and row.verdict == "short" for row in verdicts)


def _needed_year(study: Study, verdicts: list[VerdictRow]) -> int:
    if _is_short_today(verdicts):
        return study.inputs.month.year
    return min(row.first_short_year for row in verdicts if row.first_short_year)
