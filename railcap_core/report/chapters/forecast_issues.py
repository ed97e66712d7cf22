"""Picks, from the many rows of the forecast results, those that a reader is shown."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from railcap_core.model.tables.spec import Row
from railcap_core.report.words.locale import Locale


def grouped(rows: Iterable[Row], *names: str) -> list[list[Row]]:
    """The rows that agree in those columns, in the order of the columns' values."""
    groups: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for row in rows:
        groups[tuple(row[name] for name in names)].append(row)
    return [groups[key] for key in sorted(groups)]


def central_variants(rows: Sequence[Row], size: str) -> list[Row]:
    """The rows of the base variant, else of the middle one. Of two, neither is the middle."""
    variants = grouped(rows, "variant")
    base = [row for row in rows if row["variant"].casefold() == "base"]
    if base or len(variants) == 2:
        return base or list(rows)
    variants.sort(key=lambda each: each[-1][size] or 0)
    return variants[len(variants) // 2]


def variant_name(row: Row, locale: Locale) -> str:
    name = f"{row['forecast']}, {locale.label('variant', row['variant'])}"
    direction = row.get("direction", "both")
    return name if direction == "both" else f"{name} ({locale.label('direction', direction)})"
