"""The last chapter: warnings, norms and defaults, files, and the method."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from railcap_core.common.errors import Place, Problem
from railcap_core.intake.understanding import Reading
from railcap_core.model.tables.notes import InputUsedRow, NoteRow, SourceRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import (
    Block,
    Bullets,
    Cell,
    Chapter,
    Heading,
    Note,
    Paragraph,
    Passage,
    SmallPrint,
    Table,
    TableColumn,
    Value,
)
from railcap_core.report.view import RunFacts, SectionView
from railcap_core.report.words.declared import declared_order, input_item, input_name, input_value
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import some_of

_MOST_WARNINGS = 30
_MOST_FILES = 40
_MOST_SOURCES = 3
_MOST_READINGS = 15

_PAPERS = (
    "Khusenov, Masharipov, Suyunbayev, Toychiyev 2025. doi:10.21595/mme.2025.25567",
    "Khusenov 2026. Journal of Transport 3(1)",
    "Shirokova, Kuzmina, Odudenko, Sankova 2022. doi:10.12731/2227-930X-2022-12-3-7-21",
)


def build(view: SectionView, chapters: Sequence[Chapter], locale: Locale) -> Chapter:
    """``chapters`` are those before this one, in order."""
    blocks = [
        *warning_lists(view.warnings, locale),
        *_notes(view, chapters, locale),
        *_assumptions(view, locale),
        *sources(view.rows(SourceRow), locale),
        *readings(view.readings, locale),
        method(view.run, locale),
    ]
    return Chapter(locale.say("Assumptions, warnings and sources"), blocks)


def warning_lists(problems: Sequence[Problem], locale: Locale) -> list[Block]:
    """The errors of skipped files, then the doubts about loaded ones."""
    whole_files_first = sorted(problems, key=lambda each: each.place.row is not None)
    blocks: list[Block] = []
    for title, errors in (
        (locale.say("Why files were skipped"), True),
        (locale.say("Doubts about the files"), False),
    ):
        items = [
            f"{locale.place(each.place)}: {locale.text(each.message)}"
            for each in whole_files_first
            if each.is_error == errors
        ]
        if items:
            blocks.append(Bullets(shortened(items, "warnings", locale), title))
    return blocks


def shortened(items: Sequence[str], view_name: str, locale: Locale) -> list[str]:
    if len(items) <= _MOST_WARNINGS:
        return list(items)
    more = locale.plural(
        "{count} more is in the SQL view {view}.",
        "{count} more are in the SQL view {view}.",
        len(items) - _MOST_WARNINGS,
        view=view_name,
    )
    return [*items[:_MOST_WARNINGS], more]


def sources(rows: Iterable[SourceRow], locale: Locale, counted: bool = True) -> list[Block]:
    files: dict[str, list[SourceRow]] = defaultdict(list)
    for row in rows:
        files[row.source_file].append(row)
    # Made-up files first, so that they are named however long the list.
    names = sorted(files, key=lambda name: (not any(r.illustrative for r in files[name]), name))
    table: list[list[Value | Cell]] = []
    for name in names[:_MOST_FILES]:
        stated = sorted({row.source for row in files[name] if row.source})
        made_up = any(row.illustrative for row in files[name])
        table.append(
            [
                name,
                "\n".join(stated[:_MOST_SOURCES] + ["…"] * (len(stated) > _MOST_SOURCES)) or None,
                Cell(made_up, "warning" if made_up else "plain"),
                *[sum(row.rows for row in files[name])] * counted,
            ]
        )
    if not table:
        return []
    columns = [
        TableColumn(locale.say("File")),
        TableColumn(locale.say("Stated source")),
        TableColumn(locale.say("Illustrative")),
        *[TableColumn(locale.say("Rows"), digits=0)] * counted,
    ]
    caption = locale.say("The SQL view sources lists the rest.") * (len(names) > _MOST_FILES)
    return [Table(columns, table, locale.say("Files that the figures rest on"), caption)]


def readings(files: Mapping[str, Sequence[Reading]], locale: Locale) -> list[Block]:
    """Sheets that needed interpreting come first, so that they are named however long the list."""
    found = [(name, each) for name, own in sorted(files.items()) for each in own]
    found.sort(key=lambda pair: not (pair[1].words or pair[1].left_out))
    items = []
    for name, each in found[:_MOST_READINGS]:
        said = [locale.say("Read as the table {table}.", table=each.table)]
        said += map(locale.text, (*each.words[:_MOST_SOURCES], *each.totals[:_MOST_SOURCES]))
        if each.left_out:
            left_out = " ".join(map(locale.text, each.left_out[:_MOST_SOURCES]))
            said.append(locale.say("Left out: {items}", items=left_out))
        items.append(f"{locale.place(Place(name, each.sheet))}. {' '.join(said)}")
    if not items:
        return []
    if any(each.totals for _, each in found):
        items.append(
            locale.say("The totals are of whole sheets. railcap check gives the full account.")
        )
    return [SmallPrint(items, locale.say("How the files were read"))]


def method(run: RunFacts, locale: Locale) -> Passage:
    """It is kept whole, so that the signatures never have a page to themselves."""
    steps = locale.say(
        "Throughput is the usable minutes of the day over the period of the train graph. Passenger "
        "and special trains take their paths first, and the whole pairs that are left carry "
        "freight. Carrying capacity is 365 days × freight pairs × gross weight × net share, over "
        "the unevenness of the months, for both directions together. Mt is million net tonnes. "
        "The stretch with the least throughput gives the formula's figure."
    )
    verdict = locale.say(
        "The resulting capacity is what is left of that by crossing points, packets, haulage, "
        "train length, empty wagons and facilities. Traffic above it, in all or in a direction, is "
        "short. Traffic within it is tight if it passes the fill limit, needs more paths than the "
        "best timetable has, or no longer fits once the line's own traffic has grown. It fits if "
        "every check that can be made holds. The verdict is unknown if an input is missing or the "
        "statistics are more than three months old."
    )
    verdict += " " + locale.say(
        "It is also tight where trains are longer than the tracks on which they must stand, and "
        "short where passenger and special trains alone need more paths than a stretch has."
    )
    verdict += " " + locale.say(
        "It is short too where no timetable around the given trains can have enough freight paths."
    )
    record = locale.say(
        "This report was made by railcap {version}. The foot of the page gives the month's "
        "revision and its date. report.xlsx and the SQL views hold every figure unrounded, and the "
        "command railcap audit works them out again from the archived files.",
        version=run.software.get("railcap", ""),
    )
    papers = SmallPrint(_PAPERS, locale.say("The formulas follow"))
    return Passage(
        [Heading(locale.say("Method")), *map(Paragraph, (steps, verdict, record)), papers]
    )


def _notes(view: SectionView, chapters: Sequence[Chapter], locale: Locale) -> list[Block]:
    """A note that an earlier chapter shows is only referred to."""
    prose = [_prose(chapter, locale) for chapter in chapters]
    blocks: list[Block] = []
    titles = {
        "missing": locale.say("Inputs that were missing"),
        "warning": locale.say("Doubts about the results"),
    }
    for severity, title in titles.items():
        scenarios: dict[str, set[str | None]] = defaultdict(set)
        for row in view.rows(NoteRow):
            if row.severity == severity:
                scenarios[locale.text(row.message)].add(row.scenario)
        items = []
        elsewhere: Counter[int] = Counter()
        for text, names in scenarios.items():
            if number := next((n for n, said in enumerate(prose, 1) if text in said), None):
                elsewhere[number] += 1
            else:
                items.append(_for_scenarios(text, names, locale))
        references = [
            locale.say(
                "Notes that stand in chapter {number}, “{title}”: {count}.",
                number=number,
                title=chapters[number - 1].title,
                count=count,
            )
            for number, count in sorted(elsewhere.items())
        ]
        if scenarios:
            blocks.append(Bullets([*shortened(items, "notes", locale), *references], title))
    return blocks


def _prose(chapter: Chapter, locale: Locale) -> str:
    texts = [each.text for each in chapter.blocks if isinstance(each, Paragraph | Note)]
    texts += [item for each in chapter.blocks if isinstance(each, Bullets) for item in each.items]
    return "\n".join(map(locale.text, texts))


def _for_scenarios(text: str, scenarios: set[str | None], locale: Locale) -> str:
    """Names the scenarios of something that does not hold on today's line."""
    if scenarios & {None, CURRENT}:
        return text
    titles = sorted(locale.label("scenario", name) for name in scenarios if name)
    return f"{text} ({some_of(titles, locale)})"


def _assumptions(view: SectionView, locale: Locale) -> list[Block]:
    """Every default that stood in for an input, then the section's own norms."""
    defaults: dict[tuple[str, str, str], list[InputUsedRow]] = defaultdict(list)
    norms = []
    for row in view.rows(InputUsedRow):
        if row.default_source:
            key = input_name(row, locale), input_value(row, locale), row.default_source
            defaults[key].append(row)
        elif row.scenario == CURRENT and row.input_table in ("sections", "services"):
            norms.append(row)
    heads = [TableColumn(locale.say("Input")), TableColumn(locale.say("Value"))]
    tables: list[Block] = []
    if defaults:
        rows = [
            [_default_name(name, used, locale), value, locale.lookup(source)]
            for (name, value, source), used in defaults.items()
        ]
        title = locale.say("Defaults that stood in for a blank input")
        caption = locale.say("Give a value in your files to replace a default.")
        tables.append(Table([*heads, TableColumn(locale.say("Source"))], rows, title, caption))
    if norms:
        rows = [
            [
                _with_items(input_name(row, locale), [row], locale),
                input_value(row, locale),
                locale.place(row.place) if row.place else "",
            ]
            for row in sorted(norms, key=declared_order)
        ]
        title = locale.say("Norms and trains of today's line, as given")
        tables.append(Table([*heads, TableColumn(locale.say("Source"))], rows, title))
    return tables


def _default_name(name: str, rows: Sequence[InputUsedRow], locale: Locale) -> str:
    scenarios = {row.scenario for row in rows}
    return _for_scenarios(_with_items(name, rows, locale), scenarios, locale)


def _with_items(name: str, rows: Sequence[InputUsedRow], locale: Locale) -> str:
    items = sorted({item for row in rows if (item := input_item(row, locale))})
    return f"{name}: {some_of(items, locale, 2)}" if items else name
