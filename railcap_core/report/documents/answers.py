"""A section's verdict and the answers to page one's questions, in plain sentences."""

from railcap_core.model.directions import DIRECTIONS, by_direction
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionCapacityRow,
    StretchCapacityRow,
)
from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import Tone, Verdict
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import forecast_name, mt, sentences, some_of, stretch_name
from railcap_core.studies.verdict.standing import Outlook, Standing, tightest


def verdict(standing: Standing, view: SectionView, locale: Locale) -> Verdict:
    if standing.capacity is None:
        causes = [
            locale.text(row.message)
            for row in view.rows(NoteRow)
            if row.severity == "missing"
            and row.topic in ("line", "capacity")
            and row.scenario in (None, CURRENT)
        ]
        headline = locale.say("The line's capacity could not be worked out.")
        return Verdict(headline, sentences(*causes[:2]), "warning")
    tone: Tone = "good" if standing.outlooks() or standing.fullest else "plain"
    if standing.is_flagged:
        tone = "warning"
    if standing.is_overloaded or standing.has_no_freight_path or standing.certain_year:
        tone = "bad"
    headline = sentences(_today(standing, standing.capacity, locale), _ahead(standing, locale))
    return Verdict(headline, _way_out(standing, standing.capacity, locale), tone)


def _today(standing: Standing, capacity: SectionCapacityRow, locale: Locale) -> str:
    if standing.has_no_freight_path:
        return locale.say("The line has no room for freight trains.")
    if standing.fullest is None:
        return locale.say("The line can carry {mt} Mt a year.", mt=mt(capacity.carrying_mt, locale))
    share, direction = standing.fullest
    if direction and standing.is_over_limit:
        return locale.say(
            "The line is {share} full, and its {direction} direction {one_way}.",
            share=locale.percent(standing.utilisation_pct),
            direction=direction,
            one_way=locale.percent(share),
        )
    return locale.say("The line is {share} full.", share=locale.percent(standing.utilisation_pct))


def _ahead(standing: Standing, locale: Locale) -> str:
    year = standing.short_year()
    if year is None:
        last = standing.last_year
        return locale.say("Forecast traffic fits up to {year}.", year=last) if last else ""
    latest = standing.certain_year
    if latest is None:
        return locale.say("In a higher forecast, traffic does not fit in {year}.", year=year)
    if latest == year:
        return locale.say("Forecast traffic does not fit in {year}.", year=year)
    return locale.say(
        "Forecast traffic outgrows it between {year} and {latest}.", year=year, latest=latest
    )


def _way_out(standing: Standing, capacity: SectionCapacityRow, locale: Locale) -> str:
    if standing.cure:
        return locale.say(
            "The scenario {scenario} makes it fit: it raises capacity from {now} to {then} Mt a "
            "year.",
            scenario=standing.cure,
            now=mt(capacity.carrying_mt, locale),
            then=mt(standing.capacities[standing.cure].carrying_mt, locale),
        )
    if standing.short() and standing.alternatives:
        return locale.say("None of the scenarios studied carries all of it.")
    if standing.is_overloaded:
        return locale.say("More was carried than the calculated capacity allows.")
    if standing.is_over_limit:
        return locale.say(
            "That is above the fill limit of {limit:.0%}, up to which traffic may be planned.",
            limit=capacity.fill_limit,
        )
    return locale.say("The bottleneck is {stretch}.", stretch=stretch_name(capacity))


def how_full(standing: Standing, view: SectionView, locale: Locale) -> str:
    traffic = standing.traffic
    if traffic is None:
        return locale.say(
            "Not known: there are no freight statistics for the 12 months to {month}.",
            month=locale.month(view.month),
        )
    carried = mt(traffic.carried_mt, locale)
    if traffic.annualised:
        flow = locale.plural(
            "Going by {count} month of statistics, the line carries {mt} Mt a year.",
            "Going by {count} months of statistics, the line carries {mt} Mt a year.",
            traffic.months,
            mt=carried,
        )
    else:
        flow = locale.say(
            "The line carried {mt} Mt in the 12 months to {month}.",
            mt=carried,
            month=locale.month(view.month),
        )
    if traffic.reserve_mt is None:
        return sentences(flow, locale.say("Its capacity is not known."))
    amounts = {
        "capacity": mt(traffic.carrying_mt, locale),
        "mt": mt(abs(traffic.reserve_mt), locale),
    }
    if traffic.reserve_mt < 0:
        room = locale.say("That is {mt} Mt more than its capacity of {capacity} Mt.", **amounts)
    else:
        room = locale.say("It can carry {capacity} Mt, so {mt} Mt is in reserve.", **amounts)
    each_way = (
        locale.say(
            "The {direction} direction is {share} full.", direction=way, share=locale.percent(pct)
        )
        for way in DIRECTIONS
        if (pct := by_direction(traffic.utilisation_even_pct, traffic.utilisation_odd_pct)[way])
        is not None
    )
    return sentences(flow, room, *each_way)


def bottleneck(standing: Standing, capacity: SectionCapacityRow, locale: Locale) -> str:
    where = locale.plural(
        "The stretch {stretch} passes {pairs:.1f} train pairs a day, which leaves {count} pair for "
        "freight.",
        "The stretch {stretch} passes {pairs:.1f} train pairs a day, which leaves {count} pairs "
        "for freight.",
        capacity.freight_pairs,
        stretch=stretch_name(capacity),
        pairs=capacity.pairs,
    )
    others = [row for row in standing.results.rows(StretchCapacityRow, CURRENT) if not row.limiting]
    if not others:
        return where
    if tied := [row for row in others if row.freight_pairs <= capacity.freight_pairs]:
        also = locale.plural(
            "{stretches} leaves no more, so relieving one stretch alone gains nothing.",
            "{stretches} leave no more, so relieving one stretch alone gains nothing.",
            len(tied),
            stretches=some_of([stretch_name(row) for row in tied], locale, 2),
        )
        return sentences(where, also)
    following = min(others, key=lambda row: (row.freight_pairs, row.pairs))
    return sentences(
        where,
        locale.say(
            "The next tightest, {stretch}, would allow {mt} Mt a year.",
            stretch=stretch_name(following),
            mt=mt(following.carrying_mt, locale),
        ),
    )


def does_it_fit(standing: Standing, locale: Locale) -> str:
    outlooks, short, worst = standing.outlooks(), standing.short(), standing.worst()
    if worst is None:
        return locale.say("Not known: there is no forecast that can be judged for a coming year.")
    if not short:
        room = locale.say(
            "Yes. The highest forecast, {name}, expects {demand} Mt in {year}, which leaves {mt} "
            "Mt in reserve.",
            name=forecast_name(worst, locale),
            demand=mt(worst.demand_mt, locale),
            year=worst.year,
            mt=mt(worst.reserve_mt, locale),
        )
        return sentences(room, _beyond_fill_limit(standing, CURRENT, locale))
    opening = locale.say("No.")
    if len(short) < len(outlooks):
        opening = locale.plural(
            "Not in {short} of {count} forecast variant.",
            "Not in {short} of {count} forecast variants.",
            len(outlooks),
            short=len(short),
        )
    first = standing.first_short or worst
    rows = [first] if first is worst else [first, worst]
    return sentences(opening, *(shortfall(row, locale) for row in rows))


def shortfall(row: ForecastReserveRow, locale: Locale) -> str:
    """Of a forecast_reserve row that does not fit."""
    reserve_mt, direction = tightest(row)
    values = {
        "name": forecast_name(row, locale),
        "year": row.year,
        "demand": mt(
            by_direction(row.demand_even_mt, row.demand_odd_mt)[direction]
            if direction
            else row.demand_mt,
            locale,
        ),
        "mt": mt(-reserve_mt, locale),
    }
    if direction:
        return locale.say(
            "{name} expects {demand} Mt in the {direction} direction in {year}, a shortfall of "
            "{mt} Mt.",
            direction=direction,
            **values,
        )
    return locale.say("{name} expects {demand} Mt in {year}, a shortfall of {mt} Mt.", **values)


def which_scenario(standing: Standing, locale: Locale) -> str:
    """For a line that falls short of a forecast."""
    if not standing.alternatives:
        return locale.say("No scenario has been studied for this line.")
    worst = standing.worst(standing.cure) if standing.cure else None
    if standing.cure is None or worst is None:
        return sentences(_none_is_enough(standing, locale), _smaller_cure(standing, locale))
    enough = locale.say(
        "The scenario {scenario} carries {capacity} Mt a year, with {mt} Mt to spare in the "
        "highest forecast.",
        scenario=standing.cure,
        capacity=mt(worst.carrying_mt, locale),
        mt=mt(worst.reserve_mt, locale),
    )
    tight = _beyond_fill_limit(standing, standing.cure, locale)
    return sentences(enough, tight, _smaller_cure(standing, locale))


def _none_is_enough(standing: Standing, locale: Locale) -> str:
    rows = [row for name in standing.alternatives if (row := standing.worst(name))]
    best = max(rows, key=lambda row: tightest(row)[0])
    return locale.say(
        "No scenario is enough. The nearest, {scenario}, carries {capacity} Mt a year and is still "
        "{mt} Mt short in {year}.",
        scenario=best.scenario,
        capacity=mt(best.carrying_mt, locale),
        mt=mt(-tightest(best)[0], locale),
        year=best.year,
    )


def _smaller_cure(standing: Standing, locale: Locale) -> str:
    lesser: list[tuple[Outlook, str]] = [
        (each, name)
        for each in standing.short()
        if (name := standing.cure_for(each)) and name != standing.cure
    ]
    if not lesser:
        return ""
    outlook, scenario = lesser[-1]
    return locale.say(
        "For {name}, {scenario} is enough, at {capacity} Mt.",
        name=forecast_name(outlook.peak, locale),
        scenario=scenario,
        capacity=mt(standing.capacities[scenario].carrying_mt, locale),
    )


def _beyond_fill_limit(standing: Standing, scenario: str, locale: Locale) -> str:
    """Traffic may fit and still take more of the paths than a planner may count on."""
    capacity = standing.capacities[scenario]
    needed = max(
        row.required_pairs or 0 for each in standing.outlooks(scenario) for row in each.years
    )
    if needed <= capacity.pairs:
        return ""
    return locale.plural(
        "It is tight: the {limit:.0%} fill limit calls for {count} pair a day, and the line passes "
        "{pairs:.1f}.",
        "It is tight: the {limit:.0%} fill limit calls for {count} pairs a day, and the line "
        "passes {pairs:.1f}.",
        needed,
        limit=capacity.fill_limit,
        pairs=capacity.pairs,
    )
