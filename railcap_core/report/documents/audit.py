"""The audit report."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from railcap_core.common.messages import Message
from railcap_core.common.software import software
from railcap_core.model.tables.forecast import ForecastScoreRow
from railcap_core.model.tables.notes import SourceRow
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.report.audit_findings import Audit, Check
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Cell,
    Chapter,
    Document,
    Heading,
    Note,
    Paragraph,
    Table,
    TableColumn,
    Value,
    Verdict,
)
from railcap_core.report.words.locale import Locale

CHECK_NAMES = {
    "archive": Message("Archived files have their hashes"),
    "inputs": Message("Stored inputs equal the archived files"),
    "results": Message("Stored results equal the recomputed ones"),
    "report": Message("The report renders again byte for byte"),
}
_MOST_ROWS = 60


@dataclass(frozen=True)
class LaterScores:
    """The scores of the run's forecasts, each with its section, in the latest month run."""

    month: date
    scores: Sequence[tuple[str, ForecastScoreRow]]


def outcome_of(check: Check) -> Message:
    if check.faults:
        return Message("failed")
    if check.remarks:
        return Message("not comparable")
    return Message("passed")


def audit_document(
    audit: Audit, month: date | None, later_scores: LaterScores | None, locale: Locale
) -> Document:
    title = locale.say("Audit of {month}", month=locale.month(month)) if month else ""
    chapters = [_scores(audit, later_scores, locale), _records(audit, locale)] if audit.run else []
    return Document(
        title or locale.say("Audit"),
        _front(audit, locale),
        chapters,
        kind=locale.say("Audit report"),
        subtitle=locale.say(
            "Run {run}, revision {revision}, made on {day}",
            run=audit.run.run_id,
            revision=audit.run.revision,
            day=audit.run.started_at.date(),
        )
        if audit.run
        else "",
        signed=True,
    )


def _front(audit: Audit, locale: Locale) -> list[Block]:
    verdict = Verdict(
        locale.say("The run's figures can be reproduced."),
        locale.say("They were recomputed from the archived inputs and settings, and all agree."),
        "good",
    )
    if audit.only_corrected:
        verdict = Verdict(
            locale.say("A later release has corrected some of the run's figures."),
            locale.say(
                "The archive and the inputs are intact. Run the month again to publish the "
                "corrected figures. Only the run's own release can prove that the stored ones "
                "were not edited."
            ),
            "warning",
        )
    elif not audit.passed:
        verdict = Verdict(
            locale.say("The audit failed."),
            locale.say("Do not rely on the run until the faults below are explained."),
            "bad",
        )
    checks = Table(
        [
            TableColumn(locale.say("Check")),
            TableColumn(locale.say("Items examined"), digits=0),
            TableColumn(locale.say("Outcome")),
        ],
        [
            [
                CHECK_NAMES[check.name],
                check.count or None,
                Cell(outcome_of(check), "bad" if check.faults else "plain"),
            ]
            for check in audit.checks
        ],
    )
    blocks: list[Block] = [verdict, checks]
    if faults := [fault for check in audit.checks for fault in check.faults]:
        if audit.only_corrected:
            blocks.append(Bullets(faults, locale.say("Corrected figures")))
        else:
            blocks.append(Bullets(faults[:_MOST_ROWS], locale.say("Faults")))
    if audit.other_software:
        text = locale.say(
            "The software differs from the run's ({names}). Figures were compared to nine digits.",
            names=", ".join(audit.other_software),
        )
        blocks.append(Note(text, "warning"))
    if remarks := [remark for check in audit.checks for remark in check.remarks]:
        blocks.append(Bullets(remarks[:_MOST_ROWS], locale.say("Remarks")))
    return blocks


def _scores(audit: Audit, later: LaterScores | None, locale: Locale) -> Chapter:
    scores = [
        (section, row)
        for section, results in audit.results.items()
        for row in results.rows(ForecastScoreRow)
    ]
    blocks: list[Block] = _score_table(scores, locale) or [
        Paragraph(locale.say("No forecast year had ended with full statistics by this month."))
    ]
    if later:
        heading = locale.say("As scored in {month}", month=locale.month(later.month))
        remark = locale.say("These scores are read from the latest run and were not recomputed.")
        blocks += [Heading(heading), Paragraph(remark), *_score_table(later.scores, locale)]
    illustrative = any(
        row.illustrative and row.input_table in (ForecastRow.TABLE.name, FreightStatRow.TABLE.name)
        for results in audit.results.values()
        for row in results.rows(SourceRow)
    )
    return Chapter(locale.say("Forecast scores"), blocks, illustrative=illustrative)


def _score_table(scores: Sequence[tuple[str, ForecastScoreRow]], locale: Locale) -> list[Block]:
    scores = [(section, row) for section, row in scores if row.error_pct is not None]
    if not scores:
        return []
    caption = locale.say("A positive error means that the forecast was too high.")
    if len(scores) > _MOST_ROWS:
        scores = sorted(scores, key=lambda each: -abs(each[1].error_pct or 0))[:_MOST_ROWS]
        caption += " " + locale.say("These are the largest errors; the workbook has them all.")
    columns = [
        TableColumn(locale.say("Section")),
        TableColumn(locale.say("Forecast")),
        TableColumn(locale.say("Issued")),
        TableColumn(locale.say("Variant")),
        TableColumn(locale.say("Year")),
        TableColumn(locale.say("Expected"), "Mt/year", 2),
        TableColumn(locale.say("Actual"), "Mt/year", 2),
        TableColumn(locale.say("Error"), "%", 1),
    ]
    rows: list[list[Value]] = [
        [
            section,
            row.forecast,
            row.issued_on,
            locale.label("variant", row.variant),
            row.year,
            row.forecast_mt,
            row.actual_mt,
            row.error_pct,
        ]
        for section, row in scores
    ]
    return [Table(columns, rows, caption=caption)]


def _records(audit: Audit, locale: Locale) -> Chapter:
    then = audit.run.software if audit.run else {}
    versions = Table(
        [
            TableColumn(locale.say("Software")),
            TableColumn(locale.say("In the run")),
            TableColumn(locale.say("In this audit")),
        ],
        [[name, then.get(name), version] for name, version in software().items()],
        highlight=[i for i, name in enumerate(software()) if name in audit.other_software],
    )
    files = Table(
        [
            TableColumn(locale.say("File")),
            TableColumn(locale.say("Bytes"), digits=0),
            TableColumn(locale.say("Start of its SHA-256")),
        ],
        [[file.name, file.size_bytes, file.sha256[:24]] for file in audit.files],
    )
    seed = audit.run.settings.seed if audit.run else 0
    remark = Paragraph(locale.say("The seed of the run's simulations was {seed}.", seed=seed))
    return Chapter(locale.say("Inputs and software"), [files, remark, versions])
