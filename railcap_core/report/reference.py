"""Writes the reference pages from the declarations. ``make docs`` runs it."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from railcap_core.model.tables import ALL_RESULT_TABLES, INPUT_TABLES, NETWORK_TABLES
from railcap_core.model.tables.spec import (
    ILLUSTRATIVE,
    SCENARIO,
    SOURCE,
    VALID_FROM,
    Column,
    Default,
)
from railcap_core.warehouse.schema import written_views

_GENERATED = "<!-- Generated from railcap_core/model/tables by `make docs`. -->"
_OF_NETWORK = " It spans sections, so it adds only `month`, and in `history` also `run_id`."


def pages() -> dict[str, str]:
    return {"inputs.md": _inputs_page(), "views.md": _views_page()}


def _inputs_page() -> str:
    parts = [
        f"# Input tables\n\n{_GENERATED}",
        "A file or sheet is recognised by a name that starts with its table's, else by its "
        "headers. **Bold** columns are required. [Files](files.md) has the formats, and "
        "[the workspace](workspace.md) has scenarios, dates and corrections.",
        "Every table also takes the first two columns below. Layered tables take all four.",
        _input_columns([SOURCE, ILLUSTRATIVE, SCENARIO, VALID_FROM]),
    ]
    for table in INPUT_TABLES.values():
        if not table.internal:
            facts = [table.meaning, f"Key: {', '.join(table.key)}."]
            facts += ["Layered."] if table.layered else []
            facts += [f"Also named: {', '.join(table.aliases[:4])}."] if table.aliases else []
            parts += [f"## {table.name}", " ".join(facts), _input_columns(table.own_columns)]
    return "\n\n".join(parts) + "\n"


def _views_page() -> str:
    parts = [
        f"# SQL views\n\n{_GENERATED}",
        "Each result view shows the latest run of every month, at full precision. Besides the "
        "columns below it has `month` (the month's first day), `section` and `run_id`. "
        "`history.<view>` has every run. `_mt` is million net tonnes a year, both directions "
        "together unless the name has a direction. A sentence has a twin `<column>_parts`, from "
        "which reports translate it.",
        "Each [input table](inputs.md) is a view too: its rows in force, with `source_file`, "
        "`source_sheet` and `source_row`.",
        _table(
            ["Further view", "Holds"], ([f"`{name}`", text] for name, text, _ in written_views())
        ),
    ]
    for table in ALL_RESULT_TABLES.values():
        meaning = table.meaning + _OF_NETWORK * (table.name in NETWORK_TABLES)
        rows = ([f"`{each.name}`", each.unit, each.meaning] for each in table.columns)
        parts += [f"## {table.name}", meaning, _table(["Column", "Unit", "Meaning"], rows)]
    return "\n\n".join(parts) + "\n"


def _input_columns(columns: Sequence[Column]) -> str:
    rows = (
        [
            f"**{each.name}**" if each.required else each.name,
            each.meaning,
            _values(each),
            _default(each.default) if each.default else _shown(each.blank_means),
            ", ".join(each.aliases[:3]),
        ]
        for each in columns
    )
    return _table(["Column", "Meaning", "Values", "Default", "Other headers include"], rows)


def _values(column: Column) -> str:
    if column.choices:
        return ", ".join(column.choices)
    bounds = (("≥", column.minimum), (">", column.above), ("≤", column.maximum))
    if column.plausible_from:
        bounds = (("≥", column.plausible_from), (">", None), bounds[2])
    limits = [f"{sign} {_shown(bound)}" for sign, bound in bounds if bound is not None]
    return ", ".join([column.unit or column.kind.value, *limits])


def _default(default: Default) -> str:
    text = _shown(default.value)
    if default.by:
        cases = (f"{'/'.join(map(str, case))}: {_shown(v)}" for case, v in default.value.items())
        text = f"by {'/'.join(default.by)}, {'; '.join(cases)}"
    return f"{text} ({default.source})"


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cell.replace('|', '/') for cell in line)} |" for line in lines)


if __name__ == "__main__":
    for name, text in pages().items():
        Path(sys.argv[1], name).write_text(text, encoding="utf-8")
