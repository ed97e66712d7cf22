"""Tells the columns of labels from those of values, by their headers and by what they hold."""

import re
from collections.abc import Callable, Sequence

from railcap_core.intake.documents.periods import dated_month, months_in, numbered_month, years_in
from railcap_core.intake.documents.places import has_dash
from railcap_core.intake.documents.regions import PARAMETERS, is_figure
from railcap_core.intake.documents.terms import CLASSES, MEASURE_KINDS, QUANTITIES, Said

# What a column of labels may hold. Of two terms in one header, the first here decides.
_ROLES = (
    "remark", "code", "unit", "currency", "measure", "train_class", "commodity", "kind", "stretch",
    "from", "to", "station", "section", "variant", "scenario", "direction", "date", "month", "year",
    "forecast", "indicator", "number",
)  # fmt: skip
# Labels whose kind is not known.
OTHER = "other"
# Labels that are names, whose words mean nothing.
NAMES = frozenset(
    (
        "remark",
        "code",
        "measure",
        "stretch",
        "from",
        "to",
        "station",
        "section",
        "forecast",
        "number",
        "kind",
    )
)
_WORDED_VALUES = ("traction", "signalling", "main_tracks", "tracks")


def role_of(headers: Sequence[Said], cells: Sequence[Said]) -> str | None:
    """None for a column of values."""
    role = next((term for each in reversed(headers) for term in _ROLES if each.has(term)), None)
    if role == "forecast" and any(years_in(each.text) for each in headers):
        role = None
    is_quantity = any(each.has(*QUANTITIES) for each in headers)
    cells = [each for each in cells if not each.has("total", "quarter", "months")] or cells
    if not cells:
        return None if is_quantity else role
    if _most(cells, lambda each: bool(dated_month(each))):
        return role if role == "date" else "month"
    if sum(is_figure(each.text) for each in cells) * 3 < len(cells):
        return _role_of_words(role, headers, cells)
    if role in ("code", "remark", "date"):
        return role
    return None if is_quantity else _role_of_figures(role, headers, [each.text for each in cells])


def _role_of_words(role: str | None, headers: Sequence[Said], cells: Sequence[Said]) -> str | None:
    if any(each.has(*_WORDED_VALUES) for each in headers) and role not in (
        "station",
        "stretch",
        "section",
        "measure",
    ):
        return None
    heads_values = any(each.has("value") or has_dash(each.text) for each in headers)
    if role in (None, "section") and heads_values and any(is_figure(each.text) for each in cells):
        return None  # a passport's values
    if _most(cells, lambda each: each.has(*PARAMETERS) and len(each.unknown) < 3) and role in (
        None,
        "section",
    ):
        return "indicator"
    if role in (None, "kind", "indicator"):
        if _most(cells, lambda each: bool(months_in(each)) and not each.unknown):
            return "month"
        if _most(
            cells,
            lambda each: (
                each.has(*MEASURE_KINDS)
                and len(each.text.split()) > 1
                and each.terms[0] != "passing_loop"
            ),
        ):
            return role if role == "kind" else "measure"
        if role == "kind" and _most(
            cells, lambda each: each.has(*CLASSES.keys() - {"goods", "freight"})
        ):
            return "train_class"
    return role or OTHER


def _role_of_figures(role: str | None, headers: Sequence[Said], texts: Sequence[str]) -> str | None:
    if role == "number":
        return role
    if (role or not headers) and all(
        re.fullmatch(r"\D{0,3}(19|20)\d\d\D{0,12}", text) for text in texts
    ):
        return "year"
    is_monthly = role == "month" or any(each.terms == ("months",) for each in headers)
    if is_monthly and all(numbered_month(text) or not is_figure(text) for text in texts):
        return "month"
    counts = [text.rstrip(".") for text in texts] == [str(n + 1) for n in range(len(texts))]
    return (
        "number" if counts and len(texts) > 2 and not any(each.terms for each in headers) else None
    )


def _most(cells: Sequence[Said], holds: Callable[[Said], bool]) -> bool:
    return sum(map(holds, cells)) * 2 > len(cells)
