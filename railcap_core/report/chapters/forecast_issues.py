"""Picks, from the many rows of the forecast results, those that a reader is shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Protocol, TypeVar

from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import in_direction

if TYPE_CHECKING:
    from _typeshed import SupportsRichComparison


class OfVariant(Protocol):
    @property
    def forecast(self) -> str: ...

    @property
    def variant(self) -> str: ...


AnyOfVariant = TypeVar("AnyOfVariant", bound=OfVariant)


def variant_key(row: OfVariant) -> tuple[str, str]:
    return row.forecast, row.variant


def grouped(
    rows: Iterable[AnyOfVariant], key: Callable[[AnyOfVariant], SupportsRichComparison]
) -> list[list[AnyOfVariant]]:
    """The rows that agree in the key, in the order of the keys."""
    return [list(group) for _, group in groupby(sorted(rows, key=key), key)]


def central_variants(
    rows: Sequence[AnyOfVariant], size: Callable[[AnyOfVariant], float | None]
) -> list[AnyOfVariant]:
    """The rows of the base variant, else of the middle one. Of two, neither is the middle."""
    variants = grouped(rows, variant_key)
    base = [row for row in rows if row.variant.casefold() == "base"]
    if base or len(variants) == 2:
        return base or list(rows)
    variants.sort(key=lambda each: size(each[-1]) or 0)
    return variants[len(variants) // 2]


def variant_name(row: OfVariant, locale: Locale, direction: str = "both") -> str:
    name = locale.say("{name}, {variant}", name=row.forecast, variant=row.variant)
    return name if direction == "both" else in_direction(name, direction, locale)
