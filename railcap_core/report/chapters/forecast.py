"""Whether the forecasts are believable, when they outgrow the line, and how past ones fared."""

from collections.abc import Sequence

from railcap_core.common.months import add_months
from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    UtilisationRow,
)
from railcap_core.model.tables.forecast import (
    BaselineAdjustmentRow,
    BaselineSummaryRow,
    BaselineYearRow,
    CapacityRiskRow,
    ForecastGrowthRow,
    ForecastRiskRow,
    ShortfallYearRow,
)
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.model.tables.verdict import ForecastVerdictRow
from railcap_core.report.blocks import (
    Block,
    Cell,
    Chapter,
    Note,
    Paragraph,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.chapters.forecast_issues import (
    grouped,
    variant_key,
    variant_name,
)
from railcap_core.report.chapters.forecast_scorecard import scorecard
from railcap_core.report.charts.forecast import forecast_chart
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.verdicts import verdict_cell, verdict_word
from railcap_core.studies.verdict.standing import Standing

_MOST_FLAGS = 4
_MOST_YEARS = 6
_MOST_VARIANTS = 9
_MOST_SCENARIOS = 5
_EVEN_CHANCE_PCT = 50
_NOTABLE_CHANCE_PCT = 10


def build(view: SectionView, locale: Locale) -> Chapter | None:
    summary, years = view.row(BaselineSummaryRow), view.rows(BaselineYearRow)
    flagged = _flagged(view)
    blocks: list[Block] = []
    if summary:
        blocks += [
            Paragraph(_baseline_sentence(years[-1], locale), lead=True),
            forecast_chart(view, locale, _chart_title(view, locale)),
            *_against_verdict(view, locale),
            *(Note(_flag(row, locale), "warning") for row in flagged[:_MOST_FLAGS]),
            Paragraph(_back_test_sentences(view, summary, locale)),
            _years_table(view, years, locale),
        ]
    blocks += [*_shortfall_table(view, locale), *scorecard(view, locale)]
    if not blocks:
        return None
    return Chapter(
        locale.say("Demand forecasts"),
        blocks,
        finding=_finding(view, flagged, locale),
        illustrative=view.is_illustrative(FreightStatRow, ForecastRow),
    )


def _is_coming(view: SectionView, year: int) -> bool:
    return year >= add_months(view.month, 1).year


def _baseline_sentence(row: BaselineYearRow, locale: Locale) -> str:
    return locale.say(
        "If traffic goes on as in the statistics, the section carries {mt:.1f} Mt in {year}, and "
        "with a chance of four in five between {low:.1f} and {high:.1f} Mt.",
        mt=row.baseline_mt,
        year=row.year,
        low=row.low80_mt,
        high=row.high80_mt,
    )


def _is_stale(view: SectionView) -> bool:
    traffic = view.row(UtilisationRow)
    return traffic is None or bool(traffic.statistics_old)


def _against_verdict(view: SectionView, locale: Locale) -> list[Block]:
    """The verdict's own figures, and why the baseline's differ."""
    ahead, traffic = Standing(view.results).ahead(), view.row(UtilisationRow)
    said = []
    if ahead:
        said += [
            locale.say(
                "The verdict on the hardest forecast, {forecast} ({variant}) in {year}: {word}.",
                forecast=ahead.forecast,
                variant=ahead.variant,
                year=ahead.year,
                word=verdict_word(ahead.verdict, locale),
            ),
            locale.text(ahead.reason),
        ]
    if traffic is None or traffic.statistics_old:
        said.append(
            locale.say("The statistics are old, so the baseline and its chances settle nothing.")
        )
    else:
        said.append(
            locale.say(
                "The verdict takes today's traffic, {mt:.1f} Mt a year, and the forecasts as they "
                "are issued. The baseline carries on the trend of the statistics, so it may differ "
                "from them. A chance also counts how far traffic may stray, so it can be "
                "above zero where the traffic fits.",
                mt=traffic.carried_mt,
            )
        )
    return [Paragraph(" ".join(said))]


def _outgrown_in(view: SectionView) -> int | None:
    risks = view.rows(CapacityRiskRow, CURRENT)
    return next((row.year for row in risks if row.chance_pct > _EVEN_CHANCE_PCT), None)


def _chart_title(view: SectionView, locale: Locale) -> str:
    last = view.rows(BaselineYearRow)[-1]
    if not view.rows(CapacityRiskRow, CURRENT) or _is_stale(view):
        return locale.say(
            "The baseline comes to {mt:.1f} Mt in {year}", mt=last.baseline_mt, year=last.year
        )
    if year := _outgrown_in(view):
        return locale.say("The baseline alone is above today's capacity in {year}", year=year)
    ahead = Standing(view.results).ahead()
    if ahead and ahead.first_short_year and (ahead.reserve_mt or 0) > 0:
        return locale.say(
            "The baseline stays within today's capacity, but a forecast lacks paths in {year}",
            year=ahead.first_short_year,
        )
    if ahead and ahead.first_short_year:
        return locale.say(
            "The baseline stays within today's capacity, but a forecast exceeds it in {year}",
            year=ahead.first_short_year,
        )
    if ahead and ahead.verdict == "tight":
        return locale.say(
            "The baseline stays within today's capacity, but a forecast is tight in {year}",
            year=ahead.year,
        )
    return locale.say("The baseline stays within today's capacity to {year}", year=last.year)


def _flagged(view: SectionView) -> list[ForecastGrowthRow]:
    """Of each variant still in force, the furthest flagged year; the least demanding first."""
    rows = (row for row in view.rows(ForecastGrowthRow) if row.latest_issue and row.flagged)
    coming = (row for row in rows if _is_coming(view, row.year))
    furthest = [years[-1] for years in grouped(coming, variant_key)]
    return sorted(furthest, key=lambda row: (_needed_pct(row) < 0, abs(_needed_pct(row))))


def _needed_pct(flagged: ForecastGrowthRow) -> float:
    assert flagged.needed_pct is not None
    return flagged.needed_pct


def _flag(row: ForecastGrowthRow, locale: Locale) -> str:
    # A row is flagged only against a history.
    assert row.start_month is not None
    assert row.history_years is not None
    needs = locale.say(
        "{name}: this needs growth of {needed:+.1f} % a year, from {start:.1f} Mt in the 12 months "
        "to {month} to {end:.1f} Mt in {year}.",
        name=variant_name(row, locale, row.direction),
        needed=row.needed_pct,
        start=row.start_mt,
        month=locale.month(row.start_month),
        end=row.forecast_mt,
        year=row.year,
    )
    had = locale.plural(
        "Over any {count} year until then, growth lay between {slowest:+.1f} and {fastest:+.1f} % "
        "a year.",
        "Over any {count} years until then, growth lay between {slowest:+.1f} and {fastest:+.1f} % "
        "a year.",
        row.history_years,
        slowest=row.slowest_pct,
        fastest=row.fastest_pct,
    )
    return f"{needs} {had}"


def _finding(view: SectionView, flagged: Sequence[ForecastGrowthRow], locale: Locale) -> str:
    if (year := _outgrown_in(view)) and not _is_stale(view):
        return locale.say(
            "Apart from the verdict: if the trend of the statistics goes on, traffic is above "
            "today's capacity in {year}.",
            year=year,
        )
    if flagged and _needed_pct(flagged[0]) > 0:
        return locale.say(
            "The forecast {forecast} ({variant}) needs growth of {needed:.1f} % a year; the "
            "section's fastest lasting growth was {fastest:.1f} %.",
            forecast=flagged[0].forecast,
            variant=flagged[0].variant,
            needed=flagged[0].needed_pct,
            fastest=flagged[0].fastest_pct,
        )
    return ""


def _back_test_sentences(view: SectionView, summary: BaselineSummaryRow, locale: Locale) -> str:
    sentences = [
        locale.plural(
            "The baseline rests on {count} month of statistics, and knows of no new line or flow.",
            "The baseline rests on {count} months of statistics, and knows of no new line or flow.",
            summary.known_months,
        )
    ]
    if summary.error_pct is None:
        sentences.append(locale.say("They are too few to test it on, so take it as a rough guide."))
    else:
        sentences.append(
            locale.plural(
                "Tried on {count} past month, up to a year ahead, it missed by {error:.1f} %, "
                "against {naive:.1f} % for repeating the year before; its intervals held "
                "{coverage:.0f} % of them.",
                "Tried on {count} past months, up to a year ahead, it missed by {error:.1f} %, "
                "against {naive:.1f} % for repeating the year before; its intervals held "
                "{coverage:.0f} % of them.",
                summary.months,
                error=summary.error_pct,
                naive=summary.naive_error_pct,
                coverage=summary.coverage_pct,
            )
        )
    if steps := [row for row in view.rows(BaselineAdjustmentRow) if row.adjustment == "step"]:
        sentences.append(
            locale.say(
                "It takes the step of {size:+.0f} % in {month} as a new level, and not as growth.",
                size=steps[-1].step_pct,
                month=locale.month(steps[-1].traffic_month),
            )
        )
    return " ".join(sentences)


def _chance(chance_pct: float, locale: Locale) -> str:
    """The tails of the distribution are not known well enough for 0 or 100."""
    if chance_pct < 1:
        return f"<\xa0{locale.percent(1, 0)}"
    if chance_pct > 99:
        return f">\xa0{locale.percent(99, 0)}"
    return locale.percent(chance_pct, 0)


def _years_table(view: SectionView, years: Sequence[BaselineYearRow], locale: Locale) -> Table:
    # Counted back from the last year, so that the horizon is always shown.
    step = -(-len(years) // _MOST_YEARS)
    shown = years[::-step][::-1]
    rows: list[list[Value | Cell]] = [
        [locale.say("Baseline, Mt"), *(locale.number(row.baseline_mt, 1) for row in shown)],
        [
            locale.say("80 % interval, Mt"),
            *(f"{locale.number(r.low80_mt, 1)}–{locale.number(r.high80_mt, 1)}" for r in shown),
        ],
    ]
    for scenario in view.scenarios[:_MOST_SCENARIOS]:
        by_year = {row.year: row for row in view.rows(CapacityRiskRow, scenario)}
        risks = [by_year.get(row.year) for row in shown]
        chances = [
            Cell(
                _chance(risk.chance_pct, locale) if risk else None,
                "warning" if risk and risk.chance_pct >= _NOTABLE_CHANCE_PCT else "plain",
            )
            for risk in risks
        ]
        rows.append([locale.say("Chance above capacity: {scenario}", scenario=scenario), *chances])
    caption = locale.say("These chances leave out every flow that the statistics do not yet show.")
    if any(row.limit_mt < row.carrying_mt for row in view.rows(CapacityRiskRow)):
        caption += " " + locale.say("The fuller direction counts, at today's split of the traffic.")
    return Table(
        [TableColumn(locale.say("Year")), *(TableColumn(str(r.year), digits=1) for r in shown)],
        rows,
        title=locale.say("If traffic goes on as in the statistics"),
        caption=caption if view.scenarios else "",
    )


def _shortfall_table(view: SectionView, locale: Locale) -> list[Block]:
    latest = (row for row in view.rows(ShortfallYearRow) if row.latest_issue)
    coming = (row for row in latest if _is_coming(view, row.last_year))
    variants = grouped(coming, variant_key)
    if not variants:
        return []
    variants.sort(key=lambda rows: (rows[0].forecast, _size_mt(view, rows[0])))
    scenarios = view.scenarios[:_MOST_SCENARIOS]
    caption = locale.say(
        "Only the years that a forecast states are judged: a shortfall may begin before the first "
        "of them. The chance is for the year shown, if the variant is right on average and traffic "
        "strays from it as far as from the baseline."
    )
    if any(row.grown_chance_pct is not None for row in view.rows(ForecastRiskRow)):
        caption += " " + locale.say(
            "An addition is put on today's traffic; a second chance, where it differs, puts it on "
            "that year's baseline."
        )
    if len(variants) > _MOST_VARIANTS or len(view.scenarios) > _MOST_SCENARIOS:
        caption += " " + locale.say("The workbook has the other variants and scenarios.")
    columns = [TableColumn(locale.label("scenario", name), digits=0) for name in scenarios]
    rows: list[list[Value | Cell]] = []
    for each in variants[:_MOST_VARIANTS]:
        by_scenario = {row.scenario: row for row in each}
        cells = [_shortfall_cell(view, by_scenario.get(name), locale) for name in scenarios]
        rows.append([variant_name(each[0], locale), *cells])
    title = locale.say("If a forecast comes true: the first year of shortfall")
    return [Table([TableColumn(locale.say("Forecast")), *columns], rows, title, caption)]


def _same_issue_and_variant(
    one: ShortfallYearRow, other: ForecastReserveRow | ForecastRiskRow | ForecastVerdictRow
) -> bool:
    return one.issued_on == other.issued_on and variant_key(one) == variant_key(other)


def _size_mt(view: SectionView, row: ShortfallYearRow) -> float:
    reserves = view.rows(ForecastReserveRow, row.scenario)
    return [each.demand_mt for each in reserves if _same_issue_and_variant(row, each)][-1]


def _chances(risk: ForecastRiskRow, locale: Locale) -> list[str]:
    chance, grown_pct = _chance(risk.chance_pct, locale), risk.grown_chance_pct
    remarks = [locale.say("chance {chance}", chance=chance)]
    if grown_pct is not None and (grown := _chance(grown_pct, locale)) != chance:
        remarks.append(locale.say("{chance} on the baseline", chance=grown))
    return remarks


def _shortfall_cell(view: SectionView, row: ShortfallYearRow | None, locale: Locale) -> Cell:
    if row is None:
        return Cell(None)
    judged = [
        each
        for each in Standing(view.results).years(row.scenario)
        if _same_issue_and_variant(row, each)
    ]
    first = {each.verdict: each for each in reversed(judged)}
    if "unknown" in first and "short" not in first:
        return verdict_cell("unknown", locale)
    year = first["short"].year if "short" in first else None
    risks = view.rows(ForecastRiskRow, row.scenario)
    by_year = {each.year: each for each in risks if _same_issue_and_variant(row, each)}
    risk = by_year.get(year or row.last_year)
    remarks = _chances(risk, locale) if risk else []
    if year is None and "tight" in first:
        remarks.insert(0, locale.say("tight in {year}", year=first["tight"].year))
    if year is None:
        return Cell(locale.say("none to {year}", year=row.last_year), remark="; ".join(remarks))
    if direction := first["short"].direction:
        remarks.append(locale.say("{direction} trains", direction=direction))
    if row.first_shortfall_year == year and row.interpolated_year not in (None, year):
        remarks.append(locale.say("{year} by interpolation", year=row.interpolated_year))
    return Cell(str(year), "bad", "; ".join(remarks))
