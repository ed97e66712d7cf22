"""Writes a recipe into the text of railcap.toml, and leaves the rest as the user wrote it."""

import glob
from collections.abc import Mapping, MutableMapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.intake.grid import grid_of
from railcap_core.intake.recipes import is_for
from railcap_core.model.settings import Settings, parse_settings
from railcap_core.model.settings.intake import FileEntry

# The settings of a recipe that a correction states anew. The others stay.
_RESTATED = ("table", "header_rows", "columns", "ignore", "fixed", "unit")


@dataclass(frozen=True)
class Correction:
    """How to read one sheet. ``other_sheets`` are the rest of the file's, which are still read."""

    file: str
    sheet: str | None
    other_sheets: Sequence[str]
    recipe: Mapping[str, Any]


def recipe_for(
    settings: Settings, file: str, sheet: str | None, table: str | None
) -> FileEntry | None:
    """Of several for the sheet, that of the table."""
    own = [each for each in settings.intake.recipes_for(file) if is_for(each, grid_of(sheet, []))]
    return min(own, key=lambda each: each.table != table, default=None)


def with_correction(text: str, correction: Correction) -> str:
    """A recipe that the sheet has is changed where it stands, also under a pattern."""
    parse_settings(text)
    wanted = FileEntry.model_validate(correction.recipe)
    with suppress(TOMLKitError, RailcapError, ValueError):
        changed = _changed(text, correction)
        saved = recipe_for(parse_settings(changed), correction.file, correction.sheet, wanted.table)
        if all(getattr(saved, name, None) == getattr(wanted, name) for name in _RESTATED):
            return changed
    raise RailcapError(
        Message(
            'The recipe for "{file}" cannot be put into railcap.toml as that is written. Ask '
            "whoever keeps the settings to add it.",
            file=correction.file,
        )
    )


def _changed(text: str, correction: Correction) -> str:
    settings, file = parse_settings(text), correction.file
    recipes = settings.intake.recipes_for(file)
    patterns = (key for key, own in settings.intake.files.items() if _holds(own, recipes[:1]))
    pattern = next(patterns, glob.escape(file))
    entries = settings.intake.files.get(pattern, [])
    document: Any = tomlkit.parse(text)
    if old := recipe_for(settings, file, correction.sheet, correction.recipe["table"]):
        written = document["intake"]["files"][pattern]
        entry = written[entries.index(old)] if isinstance(written, list) else written
        kept = {name: value for name, value in entry.unwrap().items() if name not in _RESTATED}
        _update(entry, {**kept, **correction.recipe})
        return tomlkit.dumps(document)
    added = [dict(correction.recipe)]
    if correction.sheet and (correction.other_sheets or recipes):
        added = [{"sheet": glob.escape(correction.sheet), **correction.recipe}]
        added += [{"sheet": glob.escape(each)} for each in correction.other_sheets if not recipes]
    if not entries:
        block = tomlkit.dumps({"intake": {"files": {pattern: added}}})
        return f"{text.rstrip()}\n\n{block}".lstrip("\n")
    files = document["intake"]["files"]
    if not isinstance(files[pattern], list):
        listed = tomlkit.aot()
        listed.append(files[pattern])
        files[pattern] = listed
    for each in added:
        files[pattern].append(each)
    return tomlkit.dumps(document)


def _holds(entries: Sequence[FileEntry], wanted: Sequence[FileEntry]) -> bool:
    """Two patterns may have equal recipes, so only the very same one counts."""
    return any(each is other for each in entries for other in wanted)


def _update(written: MutableMapping[str, Any], wanted: Mapping[str, Any]) -> None:
    """Key by key, so that the comments beside and between the keys stay."""
    for key in [key for key in written if key not in wanted]:
        del written[key]
    for key, value in wanted.items():
        if isinstance(value, Mapping) and isinstance(written.get(key), MutableMapping):
            _update(written[key], value)
        elif written.get(key) != value:
            written[key] = _inline(value) if isinstance(value, Mapping) else value


def _inline(values: Mapping[str, Any]) -> Any:
    table = tomlkit.inline_table()
    table.update({k: _inline(v) if isinstance(v, Mapping) else v for k, v in values.items()})
    return table
