"""Why a sheet's layout is refused, and a recipe to start from."""

import glob
import json
from dataclasses import replace

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.grid import Grid, Record, clean
from railcap_core.intake.headers import is_ignored
from railcap_core.intake.layout import Layout
from railcap_core.intake.recipes.header import letter_of
from railcap_core.intake.understanding import Outcome

_MOST_HEADERS = 15


def is_doubtful(layout: Layout, is_named: bool) -> bool:
    """Whether the table is a mere guess, whose missing columns would send the user astray."""
    if not layout.missing:
        return False
    unknown = [label for label in layout.unknown.values() if not is_ignored(label)]
    if is_named:
        return not layout.fields
    return (
        bool(unknown)
        or len(layout.missing) > 1
        or layout.names <= {*layout.vocabulary.table.full_key}
    )


def unrecognised(name: str, grid: Grid, guess: Layout | None) -> Problem:
    number, cells = guess.header[-1] if guess and guess.fields else header_row(grid)
    labels = guess.unknown.values() if guess and guess.fields else map(clean, cells)
    unknown = [f'"{label[:60]}"' for label in labels if label and not is_ignored(label)]
    message = Message("No table is recognised here: the headers do not make up any one table.")
    if unknown:
        message = Message(
            "No table is recognised here. These headers are not understood: {headers}.",
            headers=", ".join(unknown[:_MOST_HEADERS]),
        )
    return Problem(Place(name, grid.sheet, number or None), message)


def with_recipe(outcome: Outcome, name: str, grid: Grid, layout: Layout | None) -> Outcome:
    """Adds a recipe to the last error of a sheet whose layout was not understood.

    ``layout`` is given only where the table is beyond doubt.
    """
    if outcome.readings or not outcome.errors:
        return outcome
    last = outcome.errors[-1]
    message = Message(
        "{cause} A recipe in railcap.toml can say how to read it. Start from this one:\n{recipe}",
        cause=last.message,
        recipe=_starter(name, grid, layout),
    )
    return Outcome([replace(p, message=message) if p is last else p for p in outcome.problems])


def header_row(grid: Grid) -> Record:
    """The first row with words that is at least half as full as the fullest."""

    def merit(record: Record) -> int:
        cells = [cell for cell in map(clean, record[1]) if cell]
        return len(cells) if cells and any(c.isalpha() for c in "".join(cells)) else 0

    most = max(map(merit, grid.head))
    return next(each for each in grid.head if merit(each) >= min(most, max(2, most / 2)))


def _starter(name: str, grid: Grid, layout: Layout | None) -> str:
    rows = layout.header if layout and layout.fields else [header_row(grid)]
    known = {each.index: each for each in layout.fields} if layout else {}
    table = f"intake.files.{_quoted(glob.escape(name))}"
    lines = [f"[[{table}]]"]
    if layout:
        lines.append(f"table = {_quoted(layout.vocabulary.table.name)}")
    else:
        lines.append('table = ""  # such as freight_stats, running_times or stations')
    lines += [f"sheet = {_quoted(glob.escape(grid.sheet))}"] if grid.sheet else []
    lines.append(f"header_rows = {[number for number, _ in rows]}")
    width = max(len(cells) for _, cells in rows)
    for at in range(min(width, 2 * _MOST_HEADERS)):
        label = clean(" ".join(cells[at] for _, cells in rows if at < len(cells)))[:60]
        if at in known and not known[at].across:
            lines.append(f'columns.{letter_of(at)} = "{known[at].column.name}"  # {label}')
        elif at not in known and label and not is_ignored(label):
            lines.append(f'# columns.{letter_of(at)} = ""  # {label}')
    lines += [f'# fixed.{column} = ""' for column in (layout.missing if layout else ["section"])]
    return "\n".join(lines)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
