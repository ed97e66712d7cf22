"""Finds the words that would make a table's plain reading wrong."""

from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath

import polars as pl

from railcap_core.intake.documents.terms import CLASSES, CURRENCIES, MULTIPLES, Terms
from railcap_core.intake.grid import Grid, clean
from railcap_core.intake.layout import Layout

_TONNAGE = (
    "gross",
    "tonne_km",
    "per_day",
    "of_which",
    "last_year",
    "billion",
    "ten",
    "hundred",
    "counted_in",
)
_NOT_TODAY = ("plan", "forecast", "expected")
# For each table: the terms, and the column that leaves no doubt about them, if there is one.
_TERMS: dict[str, list[tuple[tuple[str, ...], str | None]]] = {
    "freight_stats": [
        ((*_TONNAGE, *_NOT_TODAY, "plan_report", "cumulative", "increment"), None),
        (("even", "odd"), "direction"),
    ],
    "forecasts": [
        (_TONNAGE, None),
        (("increment",), "basis"),
        (("low", "high"), "variant"),
        (("even", "odd"), "direction"),
    ],
    "running_times": [
        (tuple(term for term, name in CLASSES.items() if name != "freight"), "train_class"),
        (("hours", "seconds"), None),
    ],
    "stations": [(("distance", "between"), None)],
    "services": [(_NOT_TODAY, "scenario")],
    "measures": [(tuple(MULTIPLES), None), (CURRENCIES, "currency")],
}


def telling_text(
    name: str, grid: Grid, layout: Layout, rows: Iterable[pl.DataFrame], terms: Terms
) -> str | None:
    """The first title, name, header or label with a word that the plain reading would drop."""
    table = layout.vocabulary.table.name
    if table not in _TERMS:
        return next((text for text in layout.titles if terms.of(text).has(*MULTIPLES)), None)
    telling = [
        term for found, column in _TERMS[table] if column not in layout.names for term in found
    ]
    if any(
        each.size and each.column.name == "minutes" and each.header != "minutes"
        for each in layout.fields
    ):
        telling = [term for term in telling if term not in ("hours", "seconds")]
    texts = _texts(name, grid, layout, rows)
    found = [text for text in texts if terms.of(text).has(*telling)]
    if "net_t" in layout.vocabulary.columns:
        found += [text for text in layout.titles if terms.of(text).has("other_quantity")]
    return next(iter(found), None)


def _texts(name: str, grid: Grid, layout: Layout, rows: Iterable[pl.DataFrame]) -> Iterator[str]:
    yield from (*layout.titles, grid.sheet or "", PurePosixPath(name).stem.replace("_", " "))
    own_names = layout.vocabulary.columns
    yield from (each.header for each in layout.fields if each.header not in own_names)
    if "net_t" not in own_names:
        return
    yield from layout.unknown.values()
    for number, cells in grid.head:
        if number > layout.header[-1][0]:
            texts = {clean(cell) for cell in cells} - {""}
            yield from (
                texts
                if len(texts) == 1
                else (clean(cells[at]) for at in layout.unknown if at < len(cells))
            )
    for frame in rows:
        if "commodity" in frame.columns:
            yield from frame["commodity"].drop_nulls().unique().sort()
