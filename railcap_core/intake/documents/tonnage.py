"""What the tonnages of statistics and forecasts have in common: their kind, parts and totals."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.documents.entries import WAYS, Entry, Table
from railcap_core.intake.documents.periods import months_in, numbered_month, years_in
from railcap_core.intake.documents.places import has_dash, section_in
from railcap_core.intake.documents.roles import OTHER
from railcap_core.intake.documents.sheet import Sheet, UnclearError
from railcap_core.intake.documents.terms import QUANTITIES, Said
from railcap_core.intake.remedies import or_setting

_TONNES = ("carried", "tonnes", "density", "goods", "net")
_NOT_TONNES = {*QUANTITIES, "pairs"} - {"carried", "density", "km", "tonne_km"}
_NO_PART = (
    "carried", "density", "even", "odd", "both", "low", "base", "high", "variant", "scenario",
    "actual", "section",
)  # fmt: skip
WRONG_KIND = {
    "gross": Message(
        "These are gross tonnes. railcap needs net tonnes, without the wagons' own weight."
    ),
    "tonne_km": Message(
        "These are tonne-kilometres. railcap needs the net tonnes that pass over the section."
    ),
    "plan": Message(
        "These tonnes are planned or expected, so they are not statistics of what was carried."
    ),
    "no_unit": Message(
        'Nothing says that these figures are tonnes. If they are, add a unit such as "t" to their '
        "header."
    ),
    "unknown_header": Message(
        'This header is not known. If these are net tonnes, rename it to "Carried, t", or choose '
        "its meaning on the Files page."
    ),
    "other_quantity": Message(
        "These figures are not tonnes. railcap needs the net tonnes that pass over the section."
    ),
}


@dataclass(frozen=True)
class Tonnes:
    """``step_t`` is what its last digit stands for. ``part`` is None for all the freight."""

    entry: Entry
    net_t: Decimal
    step_t: Decimal
    direction: str | None
    part: str | None
    within: bool  # whether it is a part of the row or the column before it


def kind_of(entry: Entry) -> str | None:
    """Gives "net" for net tonnes, a key of WRONG_KIND, or None for what is no tonnage at all."""
    if entry.has("derived") and not entry.has("per_day"):
        return None
    if entry.has("weight_norm", "trains", "other_quantity") and not entry.has(
        "carried", "part", "tonne_km"
    ):
        return "other_quantity" if entry.has("other_quantity") else None
    for at, level in enumerate(entry.levels):
        said = {term for each in level for term in each.terms}
        # A title may list several quantities, of which the header has picked none.
        lists_several = at > 0 and {"carried", "tonnes"} <= said
        if "tonne_km" in said and "density" not in said and not lists_several:
            return "tonne_km"
        if "tonnes" not in said and "other_quantity" in said:
            return "other_quantity"
        if (
            "tonnes" not in said
            and not said.isdisjoint(_NOT_TONNES)
            and (at == 0 or "carried" not in said)
        ):
            return None
        if said & {"carried", "tonnes", "density"}:
            break
    else:
        if not entry.says(*_TONNES, "forecast", "thousand", "million", "actual"):
            return None
    if not entry.says("tonnes", "kilograms", "density", "net", "gross"):
        return "no_unit"
    return "gross" if entry.says("gross", "net") == ["gross"] else "net"


def wrong_kind(sheet: Sheet, entry: Entry) -> UnclearError:
    """Where only a title or the file's name speaks of another quantity, the header is at fault."""
    kind = str(kind_of(entry))
    is_unknown = any(each.unknown for each in entry.headers) and not entry.has("other_quantity")
    if kind == "other_quantity" and is_unknown:
        place = Place(sheet.file, sheet.name, None, entry.header)
        return UnclearError(Problem(place, WRONG_KIND["unknown_header"]))
    return sheet.unclear(entry, WRONG_KIND[kind])


def tonnes_of(sheet: Sheet, table: Table, entry: Entry) -> Tonnes:
    number = sheet.number(entry)
    size = Decimal("0.001") if entry.has("kilograms") else sheet.multiple(entry, "tonnes")
    step = Decimal(1).scaleb(min(0, int(number.normalize().as_tuple().exponent)))
    direction = entry.direction
    part = _part(sheet, entry, direction)
    within = (
        entry.has("of_which")
        or any(band.has("of_which") for band in entry.row.bands[:1])
        or any(
            each.indent > _least_indent(table)
            for each in entry.row.labels
            if each.said.text == part
        )
    )
    return Tonnes(
        entry,
        number * size,
        step * size,
        direction if direction in ("even", "odd") else None,
        part,
        within,
    )


def without_overlap(sheet: Sheet, found: Sequence[Tonnes]) -> list[Tonnes]:
    """Of one section's tonnages for one period, those that add up to its traffic."""
    by_direction: dict[str | None, list[Tonnes]] = defaultdict(list)
    for each in found:
        by_direction[each.direction].append(each)
    settled = {way: _parts_or_whole(sheet, tonnages) for way, tonnages in by_direction.items()}
    whole = settled.pop(None, [])
    each_way = [each for tonnages in settled.values() for each in tonnages]
    if whole and len(settled) == 2:
        sheet.take(*(each.entry for each in whole))
        if not _adds_up(each_way, whole) and any(each.part for each in each_way):
            return whole
        _require_sum(sheet, each_way, whole)
    return each_way if len(settled) == 2 or not whole else whole


def check_total(sheet: Sheet, parts: Sequence[Tonnes], total: Tonnes) -> None:
    _require_sum(sheet, parts, [total])
    sheet.take(total.entry)


def _parts_or_whole(sheet: Sheet, found: Sequence[Tonnes]) -> list[Tonnes]:
    wholes = [each for each in found if each.part is None]
    parts = [each for each in found if each.part is not None]
    outer = [each for each in parts if not each.within]
    if len(wholes) > 1:
        # Of a grand total and the totals of groups, the grand one holds the others.
        largest = max(wholes, key=lambda each: each.net_t)
        others = [each for each in wholes if each is not largest]
        if not (
            _adds_up(others, [largest])
            or all(each.net_t == largest.net_t or each.within for each in others)
        ):
            raise sheet.conflict(wholes[1].entry, wholes[0].entry)
        wholes = [largest]
    if len(outer) < len(parts):
        sheet.note(
            Message('Figures marked "of which" are a part of another, and are not added to it.')
        )
    if not wholes:
        if unsure := next((each for each in outer if not _is_known_part(each)), None):
            remedy = Message(
                'It is not known what "{label}" is. Add the total of all freight to the table, or '
                "choose the columns' meanings on the Files page.",
                label=str(unsure.part),
            )
            raise sheet.unclear(unsure.entry, or_setting(remedy, "[aliases.words]"))
        if not outer:
            raise sheet.unclear(
                parts[0].entry,
                Message("This is only a part of the freight, and the whole is not given."),
            )
        return outer
    if len({each.part for each in outer}) == len(outer) > 0 and _adds_up(outer, wholes):
        return outer
    if (
        len(outer) == len(parts) > 1
        and all(map(_is_known_part, outer))
        and wholes[0].entry.row.line.number >= outer[-1].entry.row.line.number
    ):
        _require_sum(sheet, outer, wholes)
    return wholes


def _part(sheet: Sheet, entry: Entry, direction: str | None) -> str | None:
    """The kind of freight that a figure is for, in the user's words."""
    if entry.has("total"):
        commodity = entry.row.label("commodity")
        if not commodity or sheet.terms.of(commodity).has("total"):
            own = [each.text for each in entry.own if each.has("part") and not each.has("total")]
            return own[0] if own else None
    labelled = [each.said for each in entry.row.labels if each.role == "commodity"]

    def names_a_part(said: Said) -> bool:
        if (
            said in labelled
            or said.has("part")
            or (direction in WAYS[2:] and said.has(str(direction)))
        ):
            return True
        is_period = months_in(said) or numbered_month(said.text) or years_in(said.text)
        return bool(said.unknown) and not (
            is_period or said.has(*_NO_PART) or _names_section(sheet, entry, said.text)
        )

    return ", ".join(each.text for each in entry.own if names_a_part(each)) or None


def _names_section(sheet: Sheet, entry: Entry, text: str) -> bool:
    return (
        not entry.row.label("section")
        and bool(section_in(text, sheet.terms))
        and entry.row.label("direction") != text
    )


def _is_known_part(found: Tonnes) -> bool:
    entry = found.entry
    is_way = entry.has("outward", "back") or has_dash(entry.row.label("direction") or "")
    return is_way or entry.has("part", "commodity", "tonnes") or bool(entry.row.label("commodity"))


def _least_indent(table: Table) -> int:
    return min(
        (
            each.indent
            for row in table.rows
            for each in row.labels
            if each.role in ("commodity", "indicator", OTHER) and not row.is_total
        ),
        default=0,
    )


def _adds_up(parts: Sequence[Tonnes], whole: Sequence[Tonnes]) -> bool:
    """Each figure may be rounded to its last digit."""
    slack_t = sum((each.step_t for each in (*parts, *whole)), Decimal(0)) / 2
    parts_t, whole_t = (sum((each.net_t for each in side), Decimal(0)) for side in (parts, whole))
    return abs(parts_t - whole_t) <= slack_t


def _require_sum(sheet: Sheet, parts: Sequence[Tonnes], whole: Sequence[Tonnes]) -> None:
    if not _adds_up(parts, whole):
        raise sheet.unclear(
            whole[0].entry,
            Message(
                "The total is {total:.12g}, but the cells that it sums add up to {summed:.12g}. "
                "Is one missing or mistyped?",
                total=float(sum(each.net_t for each in whole)),
                summed=float(sum(each.net_t for each in parts)),
            ),
        )
