"""A section's first page: the verdict, the figures, the answers and what to do."""

from collections.abc import Callable, Iterator, Sequence

from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.infrastructure import (
    LINE_TABLES,
)
from railcap_core.model.tables.notes import NoteRow, SourceRow
from railcap_core.model.tables.traffic import ForecastRow, FreightStatRow
from railcap_core.report.blocks import Answers, Block, Bullets, Chapter, Note, SmallPrint, Text
from railcap_core.report.documents import answers
from railcap_core.report.documents.changes import changes
from railcap_core.report.documents.headline_figures import headline_figures
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import mt, sentences, some_of, stretch_name
from railcap_core.studies.verdict.standing import Standing, is_divided

_VERDICT_TOPICS = ("line", "capacity", "utilisation", "reserve")
_MOST_ACTIONS = 4
# The letters that fit the page beside its fixed parts. Findings are added while there is room.
_ROOM_LETTERS = 3400
_LETTERS_A_LINE = 105


def page_one(
    standing: Standing, view: SectionView, chapters: Sequence[Chapter], locale: Locale
) -> list[Block]:
    """``chapters`` are those between page one and the last, in order."""
    verdict, skipped = answers.verdict(standing, view, locale), skipped_files(view.run, locale)
    opening: list[Block] = [verdict, *skipped]
    if standing.capacity:
        opening.append(headline_figures(standing, standing.capacity, locale))
    questions = list(_questions(standing, view, locale))
    actions = [*_actions(standing, locale), *_offered(chapters, lambda each: each.action, locale)][
        :_MOST_ACTIONS
    ]
    actions = actions or [locale.say("Nothing is needed for capacity this month.")]
    caveats = list(_caveats(standing, view, locale))
    # Answers stand in a column three quarters as wide.
    room = _ROOM_LETTERS - sum(_letters(answer) for _, answer in questions) * 4 // 3
    room -= sum(map(_letters, [*actions, *caveats])) + 3 * _LETTERS_A_LINE * len(skipped)
    room -= 2 * len(locale.text(verdict.headline)) + len(locale.text(verdict.detail))
    room -= 4 * len(view.section)
    findings = list(_as_many_as_fit(_offered(chapters, lambda each: each.finding, locale), room))
    return [
        *opening,
        Answers(questions),
        Bullets(actions, locale.say("What to do"), numbered=len(actions) > 1),
        *([Bullets(findings, locale.say("Also in this report"))] if findings else []),
        *([SmallPrint(caveats, locale.say("What the figures rest on"))] if caveats else []),
    ]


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


def _letters(text: str) -> int:
    """The room that a text takes, its last line being half empty on average."""
    return len(text) + _LETTERS_A_LINE // 2


def _as_many_as_fit(texts: Iterator[str], room: int) -> Iterator[str]:
    for text in texts:
        if _letters(text) <= room:
            room -= _letters(text)
            yield text


def _offered(
    chapters: Sequence[Chapter], sentence: Callable[[Chapter], Text], locale: Locale
) -> Iterator[str]:
    for number, chapter in enumerate(chapters, 1):
        if text := locale.text(sentence(chapter)):
            if chapter.illustrative:
                where = locale.say("(Chapter\xa0{number}, illustrative)", number=number)
            else:
                where = locale.say("(Chapter\xa0{number})", number=number)
            yield f"{text} {where}"


def _questions(standing: Standing, view: SectionView, locale: Locale) -> Iterator[tuple[Text, str]]:
    yield locale.say("How full is the line?"), answers.how_full(standing, view, locale)
    if capacity := standing.capacity:
        yield locale.say("Where is the bottleneck?"), answers.bottleneck(standing, capacity, locale)
        yield locale.say("Does forecast traffic fit?"), answers.does_it_fit(standing, locale)
    if standing.short():
        yield locale.say("Which scenario makes it fit?"), answers.which_scenario(standing, locale)
    if view.previous is not None and view.previous_month:
        moved = changes(standing, Standing(view.previous, view.previous_month), locale)
        yield (
            locale.say("What changed since {month}?", month=locale.month(view.previous_month)),
            sentences(*moved) or locale.say("Nothing: the headline figures are as they were."),
        )


def _actions(standing: Standing, locale: Locale) -> Iterator[str]:
    capacity = standing.capacity
    if capacity is None:
        yield locale.say("Supply the missing input, and run the month again.")
        return
    stretch = stretch_name(capacity)
    if standing.is_overloaded:
        yield locale.say(
            "Check the norms and the statistics. If they are right, relieve {stretch} now.",
            stretch=stretch,
        )
    elif standing.has_no_freight_path:
        yield locale.say("Relieve {stretch} before planning any freight.", stretch=stretch)
    elif standing.is_over_limit:
        yield locale.say("Relieve {stretch} before taking on more traffic.", stretch=stretch)
    if standing.cure:
        yield locale.say(
            "Decide on the scenario {scenario}: more capacity is needed by {year}.",
            scenario=standing.cure,
            year=standing.short_year(),
        )
    elif (worst := standing.worst()) and standing.short():
        yield locale.plural(
            "Study further measures. At today's train weights, {year} needs {count} freight pair a "
            "day, and the line has {pairs}.",
            "Study further measures. At today's train weights, {year} needs {count} freight pairs "
            "a day, and the line has {pairs}.",
            worst.required_freight_pairs or 0,
            year=worst.year,
            pairs=capacity.freight_pairs,
        )
    if standing.traffic is None:
        yield locale.say("Supply monthly freight statistics, to see how full the line is.")
    elif not standing.outlooks():
        yield locale.say("Supply a demand forecast, to see how long the reserve lasts.")


def _caveats(standing: Standing, view: SectionView, locale: Locale) -> Iterator[str]:
    yield from _illustrative(standing, view, locale)
    if standing.capacity and not standing.has_no_freight_path:
        yield _directions(standing, standing.capacity, locale)
    if standing.traffic and standing.traffic.annualised:
        yield locale.say(
            "Annualised: only {months} of the last 12 months have statistics, so the seasons may "
            "distort the yearly figure.",
            months=standing.traffic.months,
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
    if standing.is_illustrative:
        tables = [table.TABLE.name for table in (*LINE_TABLES, FreightStatRow)]
        if any(row.illustrative for each in standing.outlooks() for row in each.years):
            tables.append(ForecastRow.TABLE.name)
        files = sorted({row.source_file for row in made_up if row.input_table in tables})
        yield locale.say(
            "Illustrative data: this page draws on made-up figures, in {files}.",
            files=some_of(files, locale),
        )
    else:
        yield locale.say(
            "Illustrative data: some inputs are made up, and what rests on them is marked. The "
            "verdict does not rest on them."
        )


def _directions(standing: Standing, capacity: SectionCapacityRow, locale: Locale) -> str:
    flows: list[UtilisationRow | ForecastReserveRow] = [
        row for each in standing.outlooks() for row in each.years
    ]
    flows += [standing.traffic] if standing.traffic else []
    divided = [is_divided(row) for row in flows]
    limits = {
        "even": mt(capacity.carrying_even_mt, locale),
        "odd": mt(capacity.carrying_odd_mt, locale),
    }
    if divided and all(divided):
        return locale.say(
            "Each direction is judged against its own capacity: {even} Mt a year even, {odd} Mt "
            "odd.",
            **limits,
        )
    return sentences(
        locale.say(
            "Capacity adds both directions and assumes a balanced flow. Freight that runs one way "
            "only is limited to {even} Mt a year (even) or {odd} Mt (odd).",
            **limits,
        ),
        locale.say("A flow that names its direction is judged against that limit.") * any(divided),
    )
