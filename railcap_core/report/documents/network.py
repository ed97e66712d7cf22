"""The network report: which sections need attention, and where to read about each."""

from collections import Counter
from collections.abc import Iterator, Sequence

from railcap_core.model.tables.capacity import ForecastReserveRow, UtilisationRow
from railcap_core.model.tables.notes import SourceRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.verdict import VERDICTS, VerdictRow
from railcap_core.report.blocks import (
    Answers,
    Block,
    Bullets,
    Derivation,
    Document,
    Heading,
    KeyFigure,
    KeyFigures,
    Note,
    SmallPrint,
    Verdict,
)
from railcap_core.report.chapters.network import (
    network_chapters,
    tone_today,
    what_changed,
    with_direction,
)
from railcap_core.report.chapters.network_programme import programme_chapters
from railcap_core.report.chapters.routing import routing_chapters
from railcap_core.report.documents.headline_figures import derivation_of
from railcap_core.report.documents.page_one import lacking_inputs
from railcap_core.report.documents.routing_answers import routing_front
from railcap_core.report.documents.section import footer, stamp
from railcap_core.report.network import Member, Network
from railcap_core.report.words.locale import NO_VALUE, Locale
from railcap_core.report.words.verdicts import VERDICT_TONES, verdict_word
from railcap_core.report.words.wording import forecast_name, sentences, some_of
from railcap_core.studies.network.corridors import ForecastYear

_JUDGED = tuple(verdict for verdict in VERDICTS if verdict != "unknown")
_MOST_ACTIONS = 3
_LEAST_DIFFERENCE_PCT = 1


def network_document(network: Network, locale: Locale) -> Document:
    title = locale.say("The network")
    kind = locale.say("Capacity report · {month}", month=locale.month(network.month))
    routed, lacking = routing_front(network, locale), lacking_inputs(network.run, locale)
    front: list[Block] = [_verdict(network, locale), *lacking, *routed]
    subtitle = locale.plural("{count} section", "{count} sections", len(network.members))
    if any(each.summary.illustrative for each in network.routings):
        subtitle += " · " + locale.say("illustrative data")
    if network.routings:
        heading = Heading(locale.say("Each section by itself"))
        front = [routed[0], *lacking, *routed[1:], heading, front[0]]
    if network.members:
        actions = list(_actions(network, locale))
        front += [
            _figures(network, locale),
            Answers(list(_questions(network, locale))),
        ]
        if actions:
            front.append(Bullets(actions, locale.say("What to do"), numbered=len(actions) > 1))
        if differences := sentences(*_beside_the_routing(network, locale)):
            front.append(Note(differences))
    if caveats := list(_caveats(network, locale)):
        front.append(SmallPrint(caveats, locale.say("What the figures rest on")))
    return Document(
        title,
        front,
        [
            *routing_chapters(network, locale),
            *programme_chapters(network, locale),
            *network_chapters(network, locale),
        ],
        kind,
        subtitle,
        footer(network.run, title, kind),
        signed=True,
        stamp=stamp(network.run, locale),
    )


def _verdict(network: Network, locale: Locale) -> Verdict:
    if not network.members:
        return Verdict(locale.say("There is no section to report on."), tone="warning")
    today = locale.say(
        "Sections today: {counts}.",
        counts=_counts([each.now.today() for each in network.members], locale),
    )
    ahead = locale.say("There is no forecast for a year to come.")
    if rows := [row for each in network.members if (row := each.now.ahead())]:
        ahead = locale.say("Against the forecasts: {counts}.", counts=_counts(rows, locale))
    first = ""
    if network.outgrown:
        first = locale.plural(
            "Forecast traffic outgrows {count} section, first in {year}.",
            "Forecast traffic outgrows {count} sections, first in {year}.",
            len(network.outgrown),
            year=network.outgrown[0][1].year,
        )
    return Verdict(sentences(today, ahead), first, VERDICT_TONES[network.members[0].now.verdict()])


def _counts(rows: Sequence[VerdictRow | None], locale: Locale) -> str:
    counts = Counter(row.verdict if row else "unknown" for row in rows)
    return ", ".join(
        f"{verdict_word(verdict, locale)}\xa0–\xa0{counts[verdict]}"
        for verdict in reversed(VERDICTS)
        if counts[verdict]
    )


def _figures(network: Network, locale: Locale) -> KeyFigures:
    highest = KeyFigure(locale.say("Highest utilisation"), NO_VALUE)
    if network.fullest:
        fullest = network.fullest[0]
        highest = KeyFigure(
            highest.label,
            locale.number(fullest.used_pct, 1),
            "%",
            with_direction(fullest, locale),
            tone_today(fullest),
            Derivation(
                _with_share(fullest, locale), steps=[derivation_of(fullest.now, "utilisation")]
            ),
        )
    first = KeyFigure(locale.say("First shortfall"), NO_VALUE)
    if network.outgrown:
        soonest, row = network.outgrown[0]
        reserves = soonest.view.rows(ForecastReserveRow, CURRENT)
        reserve = next((r for r in reserves if ForecastYear.of(r) == ForecastYear.of(row)), None)
        first = KeyFigure(
            first.label,
            str(row.year),
            remark=soonest.name,
            tone="bad",
            derivation=derivation_of(soonest.now, "reserve", reserve)
            if reserve
            else Derivation(row.reason),
        )
    today = [_with_share(each, locale) for each in network.today("short", "tight")]
    ahead = [each.name for each in network.ahead("short", "tight")]
    return KeyFigures(
        [
            highest,
            _count(locale.say("Short or tight today"), today, len(network.today(*_JUDGED)), locale),
            _count(locale.say("Short or tight ahead"), ahead, len(network.ahead(*_JUDGED)), locale),
            first,
        ]
    )


def _count(label: str, names: Sequence[str], judged: int, locale: Locale) -> KeyFigure:
    return KeyFigure(
        label,
        str(len(names)) if judged else NO_VALUE,
        remark=locale.plural("of {count} section judged", "of {count} sections judged", judged),
        tone="warning" if names else "plain",
        derivation=Derivation(label, steps=[Derivation(name) for name in names]) if names else None,
    )


def _with_share(member: Member, locale: Locale) -> str:
    today = member.now.today()
    if today is None or member.used_pct is None:
        return f"{member.name} ({locale.say('no freight path')})"
    share = locale.percent(member.used_pct)
    if today.direction:
        share = locale.say("{share}, {direction}", share=share, direction=today.direction)
    return f"{member.name} ({share})"


def _questions(network: Network, locale: Locale) -> Iterator[tuple[str, str]]:
    pathless = [each for each in network.today("short") if each.used_pct is None]
    fullest = [_with_share(each, locale) for each in [*pathless, *network.fullest][:3]]
    yield (
        locale.say("Which sections are fullest?"),
        f"{locale.join(fullest)}." if fullest else locale.say("Not known."),
    )
    yield locale.say("Where does capacity run out first?"), _soonest(network, locale)
    if network.corridors:
        yield locale.say("What limits the corridors?"), _corridor(network, locale)
    if network.previous_month:
        month = locale.month(network.previous_month)
        yield locale.say("What changed since {month}?", month=month), _changed(network, locale)


def _soonest(network: Network, locale: Locale) -> str:
    when = {each.name: locale.say("today") for each in network.today("short")}
    for member, row in network.outgrown:
        when.setdefault(member.name, str(row.year))
    if when:
        return f"{some_of([f'{name} ({year})' for name, year in when.items()], locale)}."
    if network.ahead(*_JUDGED):
        return locale.say("On no section that can be judged, in the years of the forecasts.")
    return locale.say("Not known: there is no forecast that can be judged for a coming year.")


def _corridor(network: Network, locale: Locale) -> str:
    row = network.corridors[0].row
    values = {"name": forecast_name(row, locale), "section": row.weakest_section, "year": row.year}
    if row.verdict == "short":
        return locale.say(
            "{name} is the first not to fit, in {year}; its weakest section is {section}.", **values
        )
    if row.verdict == "unknown":
        return locale.say("Not known for {name}: not all its sections can be judged.", **values)
    if row.verdict == "tight":
        return locale.say("{name} is tight in {year}; its weakest section is {section}.", **values)
    return locale.say(
        "No section judged falls short. For {name} the weakest is {section}.", **values
    )


def _changed(network: Network, locale: Locale) -> str:
    moved = what_changed(network, locale)
    if not moved:
        return locale.say("No capacity, bottleneck or shortfall, and no utilisation by much.")
    named = [f"{name}: {found[0]}" for name, _, found in moved[:2]]
    more = locale.plural(
        "{count} more section changed.", "{count} more sections changed.", len(moved) - 2
    )
    return sentences(*named, more * (len(moved) > 2))


def _actions(network: Network, locale: Locale) -> Iterator[str]:
    """The sections' own recommendations, the gravest first."""
    advised = [
        f"{each.name}: {locale.text(row.decision)}"
        for each in network.members
        if (row := each.now.recommendation) and row.advice != "none_needed"
    ]
    yield from advised[:_MOST_ACTIONS]
    if len(advised) > _MOST_ACTIONS:
        yield locale.say("The chapter of recommendations has those for the other sections.")
    if not advised and all(each.now.verdict() == "fits" for each in network.members):
        yield locale.say("Nothing is needed for capacity this month.")


def _beside_the_routing(network: Network, locale: Locale) -> Iterator[str]:
    """Why a section by itself may seem to disagree with the map, or with the programme."""
    if not all(each.carries_all for each in network.routings):
        yield locale.say(
            "The map shows only what is carried, so nothing on it is above 100 %. A section's "
            "verdict also counts the freight left behind, on its shortest route."
        )
    mapped = network.routed_today.fullest if network.routed_today else {}
    if any(
        abs((mapped[each.name].used_pct or 0) - (each.used_pct or 0)) >= _LEAST_DIFFERENCE_PCT
        for each in network.fullest
        if each.name in mapped
    ):
        yield locale.say(
            "Today's map shows the routed flows, but a section that has statistics is judged on "
            "those."
        )
    if any(each.plan.outcome != "not_needed" for each in network.plans):
        yield locale.say(
            "A section's own advice takes the routes as fixed, and plans for the years between "
            "those of a forecast too. So its measures and dates can differ from the network's "
            "programme. The two are alternatives: do not add their costs."
        )


def _caveats(network: Network, locale: Locale) -> Iterator[str]:
    members = network.members
    traffic = [row for each in members for row in each.view.rows(UtilisationRow)]
    if count := sum(any(row.illustrative for row in each.view.rows(SourceRow)) for each in members):
        yield locale.plural(
            "Illustrative data: some inputs of {count} section are made up.",
            "Illustrative data: some inputs of {count} sections are made up.",
            count,
        )
    if any(each.summary.illustrative for each in network.routings):
        yield locale.say("Illustrative data: some of the flows are made up.")
    if any(row.carried_even_mt is None and row.carried_odd_mt is None for row in traffic):
        yield locale.say(
            "Where a flow names no direction it is taken as balanced. Freight that runs one way "
            "only can use about half of the capacity; each section's report gives the limits."
        )
    if count := sum(row.annualised for row in traffic):
        yield locale.plural(
            "Annualised: {count} section has fewer than 12 months of statistics.",
            "Annualised: {count} sections have fewer than 12 months of statistics.",
            count,
        )
    if any(each.now.unjudged() for each in members):
        yield locale.say(
            "A verdict counts only the limits whose inputs are given. The last chapter names "
            "those that were not judged."
        )
    if count := len(members) - len(network.today(*_JUDGED)):
        yield locale.plural(
            "The utilisation of {count} section is not known; the last chapter says why.",
            "The utilisation of {count} sections is not known; the last chapter says why.",
            count,
        )
