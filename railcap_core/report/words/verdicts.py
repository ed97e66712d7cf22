"""The word and the tone of a verdict, and the name of a limit, for every page that shows one."""

from railcap_core.common.messages import Message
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
_WORDS: dict[Verdict, Message] = {
    "fits": Message("fits"),
    "tight": Message("tight"),
    "unknown": Message("unknown"),
    "short": Message("short"),
}
_LIMITS = {
    "stretch": Message("Stretches"),
    "crossing": Message("Crossing points"),
    "packets": Message("Crossing of packets"),
    "haulage": Message("Haulage"),
    "train_length": Message("Train length"),
    "empties": Message("Empty wagons"),
    "station_tracks": Message("Station tracks"),
    "throat": Message("Station throat"),
    "hump": Message("Hump"),
    "power": Message("Traction power"),
    "locomotives": Message("Locomotive fleet"),
}


def verdict_word(verdict: Verdict, locale: Locale) -> str:
    return locale.text(_WORDS[verdict])


def verdict_cell(verdict: Verdict, locale: Locale, remark: str = "") -> Cell:
    return Cell(verdict_word(verdict, locale), VERDICT_TONES[verdict], remark)


def limit_name(kind: str, locale: Locale) -> str:
    return locale.text(_LIMITS.get(kind, kind))


def limit_and_place(row: CapacityLimitRow | ResultingCapacityRow, locale: Locale) -> str:
    """A stretch is named by itself, and any other limit by its kind and where it lies."""
    if row.limit_kind == "stretch":
        return row.place
    name = limit_name(row.limit_kind, locale)
    if row.place in ("even", "odd"):
        return in_direction(name, row.place, locale)
    return f"{name} ({row.place})" if row.place else name
