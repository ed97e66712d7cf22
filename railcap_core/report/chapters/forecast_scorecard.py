"""How past forecasts fared, and how they were revised."""

from collections.abc import Sequence

from railcap_core.model.tables.forecast import (
    ForecastAccuracyRow,
    ForecastBiasRow,
    ForecastRevisionRow,
    ForecastScoreRow,
)
from railcap_core.report.blocks import Block, Cell, Heading, Paragraph, Table, TableColumn
from railcap_core.report.chapters.forecast_issues import (
    AnyOfVariant,
    central_variants,
    grouped,
    variant_key,
    variant_name,
)
from railcap_core.report.view import SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import rows_shown, sentences

_MOST_ROWS = 10
_MOST_FORECASTS = 3


def scorecard(view: SectionView, locale: Locale) -> list[Block]:
    records = [
        row
        for variants in grouped(view.rows(ForecastAccuracyRow), lambda row: row.forecast)
        for row in central_variants(variants, lambda row: row.bias_pct)
    ]
    records.sort(key=lambda row: -row.scores)
    records = records[:_MOST_FORECASTS]
    blocks: list[Block] = [Paragraph(_accuracy_sentences(row, locale)) for row in records]
    if records:
        blocks += [_horizons(view, records, locale), _scores(view, records, locale)]
    if revisions := _revisions(view, locale):
        blocks.append(revisions)
    return [Heading(locale.say("Scorecard of past forecasts")), *blocks] if blocks else []


def _accuracy_sentences(row: ForecastAccuracyRow, locale: Locale) -> str:
    said = [
        locale.plural(
            "{name}: {count} figure is scored.",
            "{name}: {count} figures are scored.",
            row.scores,
            name=variant_name(row, locale),
        )
    ]
    if row.abs_error_pct is not None:
        said.append(
            locale.say(
                "The mean miss is {miss:.1f} % and the bias {bias:+.1f} % (plus is too high).",
                miss=row.abs_error_pct,
                bias=row.bias_pct,
            )
        )
    if (skill := row.skill_pct) is not None:
        miss = row.baseline_abs_error_pct
        said.append(
            locale.say("The baseline of its day did better, missing by {miss:.1f} %.", miss=miss)
            if skill < 0
            else locale.say(
                "The baseline of its day did no better, missing by {miss:.1f} %.", miss=miss
            )
        )
    return sentences(*said)


def _own(
    rows: Sequence[AnyOfVariant], records: Sequence[ForecastAccuracyRow]
) -> list[AnyOfVariant]:
    return [row for each in records for row in rows if variant_key(row) == variant_key(each)]


def _horizons(view: SectionView, records: Sequence[ForecastAccuracyRow], locale: Locale) -> Table:
    rows = _own(view.rows(ForecastBiasRow), records)
    nearest = sorted(rows, key=lambda row: row.horizon_years)[:_MOST_ROWS]
    return Table(
        [
            TableColumn(locale.say("Forecast")),
            TableColumn(locale.say("Years ahead")),
            TableColumn(locale.say("Figures")),
            TableColumn(locale.say("Bias"), "%", digits=1),
            TableColumn(locale.say("Mean miss"), "%", digits=1),
            TableColumn(locale.say("Baseline's miss"), "%", digits=1),
            TableColumn(locale.say("Between low and high"), digits=0),
        ],
        [
            [
                variant_name(row, locale),
                row.horizon_years,
                row.scores,
                row.bias_pct,
                row.abs_error_pct,
                row.baseline_abs_error_pct,
                locale.say("{held} of {all}", held=row.ranges_held, all=row.ranges)
                if row.ranges
                else None,
            ]
            for row in rows
            if row in nearest
        ],
        title=locale.say("Bias by horizon"),
        caption=rows_shown(_MOST_ROWS, len(rows), locale),
    )


def _scores(view: SectionView, records: Sequence[ForecastAccuracyRow], locale: Locale) -> Table:
    rows = [row for row in _own(view.rows(ForecastScoreRow), records) if not row.hindsight]
    rows.sort(key=lambda row: (row.year, row.issued_on), reverse=True)
    caption = locale.say("The baseline knew only the months that had ended at each issue.")
    return Table(
        [
            TableColumn(locale.say("Forecast")),
            TableColumn(locale.say("Year")),
            TableColumn(locale.say("Issued")),
            TableColumn(locale.say("Expected"), "Mt", digits=2),
            TableColumn(locale.say("Carried"), "Mt", digits=2),
            TableColumn(locale.say("Error"), "%", digits=1),
            TableColumn(locale.say("Baseline's error"), "%", digits=1),
        ],
        [
            [
                variant_name(row, locale, row.direction),
                row.year,
                row.issued_on,
                row.forecast_mt,
                row.actual_mt,
                Cell(row.error_pct, "warning", locale.say("outside low to high"))
                if row.within_range is False
                else row.error_pct,
                row.baseline_error_pct,
            ]
            for row in rows[:_MOST_ROWS]
        ],
        title=locale.say("Each issue against its year"),
        caption=sentences(caption, rows_shown(_MOST_ROWS, len(rows), locale)),
    )


def _revisions(view: SectionView, locale: Locale) -> Table | None:
    """Of each issue, the furthest year that it revised."""
    rows = [
        variant[-1]
        for issue in grouped(
            view.rows(ForecastRevisionRow), lambda row: (row.issued_on, row.forecast)
        )[::-1]
        for variant in grouped(central_variants(issue, lambda row: row.forecast_mt), variant_key)
    ]
    if not rows:
        return None
    caption = locale.say("For each issue, the furthest year that an earlier one had stated too.")
    return Table(
        [
            TableColumn(locale.say("Forecast")),
            TableColumn(locale.say("Year")),
            TableColumn(locale.say("Issued")),
            TableColumn(locale.say("Before"), "Mt", digits=2),
            TableColumn(locale.say("After"), "Mt", digits=2),
            TableColumn(locale.say("Change"), "%", digits=1),
        ],
        [
            [
                Cell(
                    variant_name(row, locale, row.direction),
                    remark=locale.label("basis", row.basis),
                )
                if row.basis == "additional"
                else variant_name(row, locale, row.direction),
                row.year,
                row.issued_on,
                row.previous_mt,
                row.forecast_mt,
                row.revision_pct,
            ]
            for row in rows[:_MOST_ROWS]
        ],
        title=locale.say("Revisions"),
        caption=sentences(caption, rows_shown(_MOST_ROWS, len(rows), locale)),
    )
