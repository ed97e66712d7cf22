"""The network report: which sections need attention, and where to read about each."""

from collections.abc import Iterator, Sequence

from railcap_core.model.tables.notes import SourceRow
from railcap_core.report.blocks import (
    Answers,
    Block,
    Bullets,
    Derivation,
    Document,
    KeyFigure,
    KeyFigures,
    SmallPrint,
    Tone,
    Verdict,
)
from railcap_core.report.chapters.network import network_chapters, what_changed
from railcap_core.report.documents.headline_figures import derivation_of, tone_today
from railcap_core.report.documents.page_one import skipped_files
from railcap_core.report.documents.section import footer
from railcap_core.report.network import Member, Network
from railcap_core.report.words.locale import NO_VALUE, Locale
from railcap_core.report.words.wording import forecast_name, sentences, some_of
from railcap_core.studies.verdict.standing import is_divided


def network_document(network: Network, locale: Locale) -> Document:
    title = locale.say("The network")
    kind = locale.say("Capacity report · {month}", month=locale.month(network.month))
    front: list[Block] = [_verdict(network, locale), *skipped_files(network.run, locale)]
    if network.members:
        actions = list(_actions(network, locale))
        front += [
            _figures(network, locale),
            Answers(list(_questions(network, locale))),
            Bullets(actions, locale.say("What to do"), numbered=len(actions) > 1),
        ]
    if caveats := list(_caveats(network, locale)):
        front.append(SmallPrint(caveats, locale.say("What the figures rest on")))
    return Document(
        title,
        front,
        network_chapters(network, locale),
        kind,
        locale.plural("{count} section", "{count} sections", len(network.members)),
        footer(network.run, locale, title, kind),
        signed=True,
    )


def _measured(network: Network) -> list[Member]:
    return [each for each in network.members if each.now.fullest or each.now.is_overloaded]


def _forecast(network: Network) -> list[Member]:
    return [each for each in network.members if each.now.outlooks()]


def _verdict(network: Network, locale: Locale) -> Verdict:
    if not network.members:
        return Verdict(locale.say("There is no section to report on."), tone="warning")
    today = locale.say("No section's utilisation is known.")
    if network.over_limit:
        today = locale.plural(
            "{count} section is above its fill limit.",
            "{count} sections are above their fill limit.",
            len(network.over_limit),
        )
    elif len(_measured(network)) == len(network.members):
        today = locale.say("Every section is within its fill limit.")
    elif _measured(network):
        today = locale.say("Every section of known utilisation is within its fill limit.")
    ahead = locale.say("Forecast traffic fits wherever it can be judged.") * bool(
        _forecast(network)
    )
    if network.short:
        ahead = locale.plural(
            "Forecast traffic outgrows {count} section, first in {year}.",
            "Forecast traffic outgrows {count} sections, first in {year}.",
            len(network.short),
            year=network.short[0].now.short_year(),
        )
    tone: Tone = "good" if _measured(network) else "plain"
    if network.short or network.over_limit:
        tone = "bad" if any(each.now.is_overloaded for each in network.members) else "warning"
    return Verdict(sentences(today, ahead), tone=tone)


def _figures(network: Network, locale: Locale) -> KeyFigures:
    fullest = next((each for each in network.members if each.now.fullest), None)
    highest = KeyFigure(locale.say("Highest utilisation"), NO_VALUE)
    if fullest and fullest.now.fullest:
        share, direction = fullest.now.fullest
        derivation = derivation_of(fullest.now, "utilisation")
        highest = KeyFigure(
            highest.label,
            locale.number(share, 1),
            "%",
            f"{fullest.name} ({locale.label('direction', direction)})"
            if direction
            else fullest.name,
            tone_today(fullest.now),
            Derivation(_with_share(fullest, locale), steps=[derivation]),
        )
    first = KeyFigure(locale.say("First shortfall"), NO_VALUE)
    if network.short:
        soonest = network.short[0]
        first = KeyFigure(
            first.label,
            str(soonest.now.short_year()),
            remark=soonest.name,
            tone="bad",
            derivation=derivation_of(soonest.now, "reserve", soonest.now.first_short),
        )
    over = [_with_share(each, locale) for each in network.over_limit]
    short = [_with_year(each) for each in network.short]
    return KeyFigures(
        [
            highest,
            _count(locale.say("Above the fill limit"), over, len(_measured(network)), locale),
            _count(locale.say("Short of a forecast"), short, len(_forecast(network)), locale),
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
    if member.now.fullest is None:
        return f"{member.name} ({locale.say('no freight path')})"
    share, direction = member.now.fullest
    way = f", {locale.label('direction', direction)}" if direction else ""
    return f"{member.name} ({locale.percent(share)}{way})"


def _with_year(member: Member) -> str:
    return f"{member.name} ({member.now.short_year()})"


def _questions(network: Network, locale: Locale) -> Iterator[tuple[str, str]]:
    fullest = [_with_share(each, locale) for each in _measured(network)[:3]]
    yield (
        locale.say("Which sections are fullest?"),
        f"{locale.join(fullest)}." if fullest else locale.say("Not known."),
    )
    soonest = locale.say("Nowhere, in the years that the forecasts cover.")
    if network.short:
        soonest = f"{some_of([_with_year(each) for each in network.short], locale)}."
    elif not _forecast(network):
        soonest = locale.say(
            "Not known: there is no forecast that can be judged for a coming year."
        )
    yield locale.say("Where does capacity run out first?"), soonest
    if network.corridors:
        yield locale.say("What limits the corridors?"), _corridor(network, locale)
    if network.previous_month:
        month = locale.month(network.previous_month)
        yield locale.say("What changed since {month}?", month=month), _changed(network, locale)


def _corridor(network: Network, locale: Locale) -> str:
    first = network.corridors[0]
    values = {"name": forecast_name(first.reserve, locale), "section": first.weakest.name}
    if first.reserve.fits:
        return locale.say(
            "No section judged falls short. For {name} the weakest is {section}.", **values
        )
    return locale.say(
        "{name} is the first not to fit, in {year}; its weakest section is {section}.",
        year=first.reserve.year,
        **values,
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
    curable = [each for each in network.short if each.now.cure]
    incurable = [each for each in network.short if not each.now.cure]
    unknown = [each for each in network.members if each.now.capacity is None]

    def names(members: Sequence[Member]) -> str:
        return some_of([each.name for each in members], locale, 2)

    if network.over_limit:
        yield locale.say("Relieve the bottlenecks of {names}.", names=names(network.over_limit))
    if curable:
        yield locale.say(
            "Decide on the scenarios that make forecast traffic fit on {names}.",
            names=names(curable),
        )
    if incurable:
        yield locale.say(
            "Study measures for {names}, where no scenario carries the forecast.",
            names=names(incurable),
        )
    if unknown:
        yield locale.say("Supply the missing inputs of {names}.", names=names(unknown))
    unmeasured = [each for each in network.members if each.now.capacity and not each.now.traffic]
    if unmeasured:
        yield locale.say("Supply monthly freight statistics for {names}.", names=names(unmeasured))
    if not (network.over_limit or network.short or unknown or unmeasured):
        yield locale.say("Nothing is needed for capacity this month.")


def _caveats(network: Network, locale: Locale) -> Iterator[str]:
    members = network.members
    traffic = [each.now.traffic for each in members if each.now.traffic]
    if count := sum(any(row.illustrative for row in each.view.rows(SourceRow)) for each in members):
        yield locale.plural(
            "Illustrative data: some inputs of {count} section are made up.",
            "Illustrative data: some inputs of {count} sections are made up.",
            count,
        )
    if not all(map(is_divided, traffic)):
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
    if count := len(members) - len(_measured(network)):
        yield locale.plural(
            "The utilisation of {count} section is not known; the last chapter says why.",
            "The utilisation of {count} sections is not known; the last chapter says why.",
            count,
        )
