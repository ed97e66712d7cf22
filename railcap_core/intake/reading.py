"""The one way in for every file."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.delimited import delimited_grid
from railcap_core.intake.documents.reader import beside_tonnes
from railcap_core.intake.feeds import is_feed, read_feed
from railcap_core.intake.formats.choosing import reader_for
from railcap_core.intake.forms import is_read_me
from railcap_core.intake.grid import Grid, clean
from railcap_core.intake.headers import Vocabularies, Vocabulary, vocabularies_of
from railcap_core.intake.layout import Layout, find_layout
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.matrix import find_matrix, read_matrix
from railcap_core.intake.plain_or_document import SheetReading
from railcap_core.intake.recipes import read_by_recipes
from railcap_core.intake.recipes.refusals import unrecognised, with_recipe
from railcap_core.intake.running_time_form import is_running_time_form, read_running_time_form
from railcap_core.intake.sources.names import source_of
from railcap_core.intake.tally import Tally
from railcap_core.intake.tariff_guide import as_stations
from railcap_core.intake.tracking.export import (
    OPERATIONS,
    export_layout,
    is_export_header,
    read_export,
)
from railcap_core.intake.understanding import Outcome, Sink
from railcap_core.model.settings import Settings


def read_file(path: Path, name: str, settings: Settings, sink: Sink) -> list[Problem]:
    return understand_file(path, name, settings, sink).problems


def understand_file(path: Path, name: str, settings: Settings, sink: Sink) -> Outcome:
    """Gives the file's rows to ``sink``. If any problem is an error, those rows must be dropped.

    ``path`` may be an archived copy with no ending, so the content and ``name`` tell the format.
    """
    tally = Tally(sink)
    outcome = _read(path, name, settings, tally)
    readings = tally.completed(outcome.readings)
    if outcome.errors:  # reading stops at the first error, so the totals would mislead
        readings = [replace(each, totals=()) for each in readings]
    return Outcome(outcome.problems, readings)


def _read(path: Path, name: str, settings: Settings, sink: Sink) -> Outcome:
    if source_of(name):
        from railcap_core.intake.sources.reading import read_pull

        return read_pull(path, name, settings, sink)
    if is_feed(name):
        return Outcome(read_feed(path, name, sink))
    vocabularies = vocabularies_of(settings)
    try:
        grids = read_grids(path, name, settings)
    except UnreadableError as error:
        return Outcome([Problem(Place(name, None, error.row), error.message)])
    filled, shown = list(filter(_is_filled, grids)), shown_grids(grids)
    hidden = Message("The sheet is hidden, so it is not read.")
    problems = [Problem(Place(name, g.sheet), hidden, "warning") for g in filled if g.hidden]
    problems += [Problem(Place(name), g.warning, "warning") for g in filled if g.warning]
    if not filled:
        return Outcome([Problem(Place(name), Message("The file is empty."))])
    is_alone = len(shown) == 1
    by_recipes, shown = read_by_recipes(name, shown, settings, sink)
    outcome = Outcome(problems) + by_recipes
    for grid in list(shown):
        if is_running_time_form(grid):
            outcome += read_running_time_form(name, grid, settings, sink)
            shown.remove(grid)
        elif matrix := find_matrix(grid, _named(grid, name, is_alone, vocabularies), vocabularies):
            outcome += read_matrix(name, grid, matrix, settings, sink)
            shown.remove(grid)
    layouts = [
        export_layout(grid, settings.aliases.headers)
        or _recognise(grid, name, is_alone, vocabularies)
        for grid in shown
    ]
    unread = []
    for grid, layout in zip(shown, layouts, strict=True):
        is_named = bool(_named(grid, name, is_alone, vocabularies))
        if layout and layout.vocabulary.table.name == OPERATIONS.name:
            outcome += read_export(name, grid, layout, settings, sink)
        elif read := SheetReading(name, grid, layout, is_named, settings).read(sink):
            outcome += read
        else:
            unread.append((grid, layout))
    for grid, layout in unread:
        problem = unrecognised(name, grid, layout)
        is_prose = name.lower().endswith(".txt") and grid.separator != "\t"
        if not layout and (any(layouts) or outcome.readings or is_prose):
            problem = replace(problem, severity="warning")
        outcome += with_recipe(Outcome([problem]), name, grid, None)
    tables = [each.table for each in outcome.readings]
    return Outcome(beside_tonnes(outcome.problems, tables), outcome.readings)


def shown_grids(grids: list[Grid]) -> list[Grid]:
    """The sheets that are read."""
    return [g for g in grids if _is_filled(g) and not g.hidden and not is_read_me(g)]


def _is_filled(grid: Grid) -> bool:
    return any(clean(cell) for _, cells in grid.head for cell in cells)


def read_grids(path: Path, name: str, settings: Settings) -> list[Grid]:
    reader = reader_for(path, name, settings.intake.for_file(name).encoding)
    if reader is None:
        vocabularies = vocabularies_of(settings)

        def is_header(text: str) -> bool:
            return vocabularies.is_header(text) or is_export_header(text)

        encoding = settings.intake.for_file(name).encoding
        grids = [grid := delimited_grid(path, encoding, is_header)]
        # A matrix has no known headers to tell its separator by, and its title has commas.
        for separator in ";\t" + "," * (grid.separator == " "):
            if sum("".join(cells).count(separator) > 1 for _, cells in grid.head) > 1:
                with suppress(UnreadableError):
                    other = delimited_grid(path, encoding, is_header, separator)
                    named = _named(other, name, True, vocabularies)
                    if (matrix := find_matrix(other, named, vocabularies)) and matrix.has_corner:
                        return [other]
    else:
        try:
            grids = reader()
        except (UnreadableError, MemoryError):
            raise
        except Exception as error:  # each library fails on a broken file in its own many ways
            raise _damaged(error) from None
    return [as_stations(grid) or grid for grid in grids]


def _damaged(error: Exception) -> UnreadableError:
    message = Message(
        "The file is damaged, has a password, or is no workbook ({cause}). Save it again.",
        cause=clean(str(error))[:100],
    )
    return UnreadableError(message)


def _named(grid: Grid, name: str, is_alone: bool, vocabularies: Vocabularies) -> Vocabulary | None:
    by_file = vocabularies.named_by(PurePosixPath(name).name) if is_alone else None
    return vocabularies.named_by(grid.sheet) or by_file


def _recognise(grid: Grid, name: str, is_alone: bool, vocabularies: Vocabularies) -> Layout | None:
    """By the sheet's name, else the file's, else the headers.

    A named table stands even with columns missing, lest its rows pass for another table's.
    """
    by_file = vocabularies.named_by(PurePosixPath(name).name)
    if named := _named(grid, name, is_alone, vocabularies):
        return find_layout(grid.head, named) or Layout(named, grid.head[:1], [], [], {})
    found = (find_layout(grid.head, each) for each in vocabularies.by_table.values())
    # The key alone says nothing, and many tables share theirs.
    layouts = [
        each
        for each in found
        if each
        and len(each.names) > 1
        and (
            each.missing
            or each.vocabulary.table.name != "stretches"
            or each.names - {*each.vocabulary.table.full_key}
        )
    ]
    return max(
        layouts,
        key=lambda each: (
            len(each.names) - len(each.missing),
            not each.missing,
            each.vocabulary is by_file,
        ),
        default=None,
    )
