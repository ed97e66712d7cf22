"""The word and the tone of a verdict, and the name of a limit, for every page that shows one."""

from railcap_core.model.tables.resulting import CapacityLimitRow, ResultingCapacityRow
from railcap_core.model.tables.verdict import Verdict
from railcap_core.report.blocks import Cell, Tone
from railcap_core.report.words.locale import Locale
from railcap_core.report.words.wording import in_direction

VERDICT_TONES: dict[Verdict, Tone] = {
    "fits": "good",
    "tight": "warning",
    "unknown": "plain",
    "short": "bad",
}


def verdict_word(verdict: Verdict, locale: Locale) -> str:
    return locale.label("verdict", verdict)


def verdict_cell(verdict: Verdict, locale: Locale, remark: str = "") -> Cell:
    return Cell(verdict_word(verdict, locale), VERDICT_TONES[verdict], remark)


def limit_name(kind: str, locale: Locale) -> str:
    return locale.label("limit_kind", kind)


def limit_and_place(row: CapacityLimitRow | ResultingCapacityRow, locale: Locale) -> str:
    """A stretch is named by itself, and any other limit by its kind and where it lies."""
    if row.limit_kind == "stretch":
        return row.place
    name = limit_name(row.limit_kind, locale)
    if row.place in ("even", "odd"):
        return in_direction(name, row.place, locale)
    return f"{name} ({row.place})" if row.place else name
