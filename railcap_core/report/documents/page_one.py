"""A section's first page: the verdict, its figures, the picture and the one decision."""

import re
from collections.abc import Iterator, Sequence

from railcap_core.common.messages import Message, points_of
from railcap_core.model.tables.capacity import UtilisationRow
from railcap_core.model.tables.facilities import FacilityRow
from railcap_core.model.tables.infrastructure import LINE_TABLES
from railcap_core.model.tables.notes import NoteRow, SourceRow
from railcap_core.model.tables.od_flows import OdFlowRow
from railcap_core.model.tables.planning import MeasureRow, PlanOptionsRow
from railcap_core.model.tables.resulting import ResultingCapacityRow
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.model.tables.traction import HaulageRow, WagonMixRow
from railcap_core.model.tables.traction_stock import LocomotiveRow
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.report.blocks import (
    Answers,
    Block,
    Bullets,
    Chapter,
    Chart,
    Heading,
    Note,
    Paragraph,
    SmallPrint,
)
from railcap_core.report.chapters.limits import outcome
from railcap_core.report.charts.capacity import CapacityScale
from railcap_core.report.documents import answers
from railcap_core.report.documents.changes import changes
from railcap_core.report.documents.headline_figures import headline_figures
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import mt, sentences, some_of
from railcap_core.studies.verdict.standing import Standing

_VERDICT_TOPICS = ("line", "capacity", "utilisation", "reserve")
_VERDICT_TABLES = (
    *LINE_TABLES,
    FacilityRow,
    HaulageRow,
    WagonMixRow,
    LocomotiveRow,
    FreightStatRow,
    ForecastRow,
    OdFlowRow,
)
# The letters that fit the page beside its fixed parts. Findings are added while there is room.
_ROOM_LETTERS = 2700
_LETTERS_A_LINE = 105
# That estimate keeps some lines spare, which only the reason for the decision may take.
_SPARE_LETTERS = 720
_SPARE_CYRILLIC_LETTERS = 500  # they are wider


def page_one(view: SectionView, chapters: Sequence[Chapter], locale: Locale) -> list[Block]:
    """``chapters`` are those between page one and the last, in order."""
    standing = Standing(view.results)
    verdict, skipped = answers.verdict(standing, locale), lacking_inputs(view.run, locale)
    blocks: list[Block] = [verdict, *skipped]
    advice = standing.recommendation
    texts = [locale.text(advice.decision)] * 2 if advice else []  # it is set in larger type
    room = _ROOM_LETTERS - 3 * _LETTERS_A_LINE * len(skipped) - 4 * len(view.section)
    questions = [pair for pair in _questions(standing, view, locale) if pair[1]]
    caveats = list(_caveats(standing, view, locale))
    # Answers stand in a column three quarters as wide.
    room -= sum(_letters(answer) for _, answer in questions) * 4 // 3
    room -= sum(map(_letters, [*texts, *caveats]))
    room -= 2 * len(locale.text(verdict.headline)) + len(locale.text(verdict.detail))
    if resulting := standing.resulting():
        scale = CapacityScale(standing, locale)
        room -= _LETTERS_A_LINE * len(scale.steps) * 4 // 3
        caption = sentences(locale.text(resulting.reason), scale.steps_caption(brief=room < 0))
        room -= _letters(caption)
        blocks.append(headline_figures(standing, resulting, locale))
        blocks.append(
            Chart(scale.steps_title() or outcome(resulting, locale), scale.draw_steps(), caption)
        )
    if advice:
        title = locale.say("What to do")
        if advice.illustrative:
            title = locale.say("What to do (illustrative: it rests on made-up figures)")
        blocks += [Heading(title), Paragraph(advice.decision, lead=True)]
        if advice.reason:
            reason, letters = _reason(advice.reason, room, locale)
            blocks += reason
            room -= letters
    findings = list(_as_many_as_fit(_findings(chapters, locale), room))
    return [
        *blocks,
        *([Answers(questions)] if questions else []),
        *([Bullets(findings, locale.say("Also in this report"))] if findings else []),
        *([SmallPrint(caveats, locale.say("What the figures rest on"))] if caveats else []),
    ]


def reasons_left_out(view: SectionView, front: Sequence[Block], locale: Locale) -> list[Block]:
    """The decision with its reasons, where page one had no room for them."""
    advice = Standing(view.results).recommendation
    if advice is None or advice.reason is None:
        return []
    points = [locale.text(point) for point in points_of(advice.reason)]
    if Bullets(points) in front or Paragraph(sentences(*points)) in front:
        return []
    return [Heading(locale.say("What to do")), Paragraph(advice.decision), Bullets(points)]


def lacking_inputs(run: RunFacts, locale: Locale) -> list[Block]:
    text = locale.say("Provisional: the statistics of this month have not come.")
    return [*[Note(text, "bad")] * run.awaits_statistics, *skipped_files(run, locale)]


def skipped_files(run: RunFacts, locale: Locale) -> list[Block]:
    if not run.skipped_files:
        return []
    text = locale.plural(
        "{count} file was refused and skipped: {names}. The figures lack what is new in it; the "
        "last chapter gives the reasons.",
        "{count} files were refused and skipped: {names}. The figures lack what is new in them; "
        "the last chapter gives the reasons.",
        len(run.skipped_files),
        names=some_of(run.skipped_files, locale, 4),
    )
    return [Note(text, "bad")]


def _reason(reason: Message, room: int, locale: Locale) -> tuple[list[Block], int]:
    """Point by point where there is room, else as a paragraph; and the room that it takes."""
    points = [locale.text(point) for point in points_of(reason)]
    room += _SPARE_CYRILLIC_LETTERS if re.search("[а-я]", "".join(points)) else _SPARE_LETTERS
    if len(points) > 2 and (letters := sum(map(_letters, points))) <= room:
        return [Bullets(points)], letters
    if _letters(text := sentences(*points)) > room:
        text = locale.say("The reasons are in the chapter on the limits and the checks.")
    return ([Paragraph(text)], _letters(text)) if _letters(text) <= room else ([], 0)


def _letters(text: str) -> int:
    """The room that a text takes, its last line being half empty on average."""
    return len(text) + _LETTERS_A_LINE // 2


def _as_many_as_fit(texts: Iterator[str], room: int) -> Iterator[str]:
    for text in texts:
        if _letters(text) <= room:
            room -= _letters(text)
            yield text


def _findings(chapters: Sequence[Chapter], locale: Locale) -> Iterator[str]:
    for number, chapter in enumerate(chapters, 1):
        if text := locale.text(chapter.finding):
            if chapter.illustrative:
                where = locale.say("(Chapter\xa0{number}, illustrative)", number=number)
            else:
                where = locale.say("(Chapter\xa0{number})", number=number)
            yield f"{text} {where}"


def _questions(standing: Standing, view: SectionView, locale: Locale) -> Iterator[tuple[str, str]]:
    if traffic := view.row(UtilisationRow):
        yield locale.say("Traffic in both directions"), answers.todays_traffic(traffic, locale)
    yield locale.say("What was checked?"), answers.checked(standing, locale)
    yield locale.say("What could not be checked?"), answers.not_checked(standing, locale)
    if view.previous is not None and view.previous_month:
        moved = changes(standing, Standing(view.previous), locale)
        yield (
            locale.say("What changed since {month}?", month=locale.month(view.previous_month)),
            sentences(*moved) or locale.say("Nothing: the headline figures are as they were."),
        )


def _caveats(standing: Standing, view: SectionView, locale: Locale) -> Iterator[str]:
    yield from _illustrative(standing, view, locale)
    if (resulting := standing.resulting()) and resulting.freight_pairs:
        yield _directions(standing, resulting, locale)
    if standing.is_uneven:
        yield locale.say(
            "The routed flows differ along the section. Traffic and reserves are given as the "
            "tonnes that would make the weakest stretch as full as the fullest one is."
        )
    if (traffic := view.row(UtilisationRow)) and traffic.annualised:
        yield locale.say(
            "Annualised: only {months} of the last 12 months have statistics, so the seasons may "
            "distort the yearly figure.",
            months=traffic.months,
        )
    lacking = sorted(
        (row for row in view.rows(NoteRow) if row.severity == "missing"),
        key=lambda row: row.topic not in _VERDICT_TOPICS,
    )
    missing = list(dict.fromkeys(locale.text(row.message) for row in lacking))
    if missing:
        yield locale.say("Missing input: {first}", first=missing[0])
    doubts = {row.message for row in view.rows(NoteRow) if row.severity == "warning"}
    if count := len(missing[1:]) + len(doubts) + len(view.warnings):
        yield locale.plural(
            "The last chapter has {count} more note on the inputs.",
            "The last chapter has {count} more notes on the inputs.",
            count,
        )


def _illustrative(standing: Standing, view: SectionView, locale: Locale) -> Iterator[str]:
    made_up = [row for row in view.rows(SourceRow) if row.illustrative]
    if not made_up:
        return
    advice, today = standing.recommendation, standing.today()
    drawn_on = [
        *(_VERDICT_TABLES if standing.is_illustrative else ()),
        *((MeasureRow, PlanOptionsRow) if advice and advice.illustrative else ()),
        *((TimetableRow,) if today and today.timetable_mt is not None else ()),
    ]
    tables = [table.TABLE.name for table in drawn_on]
    if files := sorted({row.source_file for row in made_up if row.input_table in tables}):
        yield locale.say(
            "Illustrative data: this page draws on made-up figures, in {files}.",
            files=some_of(files, locale, 5),
        )
    else:
        yield locale.say(
            "Illustrative data: some inputs are made up, and what rests on them is marked. The "
            "verdict does not rest on them."
        )


def _directions(standing: Standing, capacity: ResultingCapacityRow, locale: Locale) -> str:
    rows = filter(None, (standing.today(), standing.ahead()))
    divided = [row.direction is not None for row in rows if row.demand_mt is not None]
    limits = {
        "even": mt(capacity.carrying_even_mt, locale),
        "odd": mt(capacity.carrying_odd_mt, locale),
    }
    if divided and all(divided):
        each_way = locale.say(
            "Each direction is judged against its own capacity: {even} Mt a year even, {odd} Mt "
            "odd.",
            **limits,
        )
        return sentences(each_way, _assumed_split(standing, locale))
    return sentences(
        locale.say(
            "Capacity adds both directions and assumes a balanced flow. Freight that runs one way "
            "only is limited to {even} Mt a year (even) or {odd} Mt (odd).",
            **limits,
        ),
        locale.say("A flow that names its direction is judged against that limit.") * any(divided),
    )


def _assumed_split(standing: Standing, locale: Locale) -> str:
    ahead = standing.ahead()
    row = standing.reserve_behind(ahead) if ahead else None
    if row and row.basis == "total" and round(row.demand_mt - row.forecast_mt, 6):
        return locale.say("The forecast names one direction, so the other keeps today's traffic.")
    if row is None or not row.split_assumed:
        return ""
    if row.basis == "additional":
        return locale.say(
            "The forecast names no direction, so its added traffic is taken as balanced."
        )
    return locale.say("The forecast names no direction, so today's split is assumed.")
