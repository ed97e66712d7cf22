"""Takes the pairs of each class of train from a table of train counts."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from railcap_core.common.messages import Message
from railcap_core.intake.documents.entries import Entry, Table
from railcap_core.intake.documents.periods import months_in, years_in
from railcap_core.intake.documents.sheet import Sheet, layers
from railcap_core.intake.documents.terms import CLASSES, QUANTITIES
from railcap_core.intake.documents.train_classes import class_of

_TABLE = "services"


def take(sheet: Sheet, table: Table) -> None:
    counts: dict[tuple[str, str, str | None], list[Entry]] = defaultdict(list)
    removals: dict[tuple[str, str, str | None], Entry] = {}
    for entry in table.entries:
        if not (entry.has(*CLASSES) or any(band.has(*CLASSES) for band in entry.row.bands)) or any(
            map(months_in, entry.own)
        ):
            continue
        label = entry.row.label("section")
        if label and sheet.terms.of(label).has("total") and not sheet.titled_section(entry):
            continue
        is_count = _is_count(entry)
        if (is_count or (entry.has("removal") and not entry.has("pairs", "paths"))) and (
            train_class := class_of(sheet, entry)
        ) not in (
            None,
            "freight",
        ):
            key = (sheet.section_of(entry), str(train_class), entry.row.label("scenario"))
            if is_count:
                counts[key].append(entry)
            elif key not in removals or entry.has("coefficient"):
                removals[key] = entry
    if counts:
        sheet.note(
            Message("Ordinary freight trains are not read: the capacity says how many of them fit.")
        )
    for key, counted in counts.items():
        entries, removal = _of_today(sheet, counted), removals.get(key)
        sheet.name_column(_TABLE, "pairs", entries[0])
        sheet.add(
            _TABLE,
            entries[0].row.line.number,
            [*entries, *filter(None, [removal])],
            section=key[0],
            train_class=key[1],
            pairs=_pairs(sheet, entries),
            removal=removal and removal.written,
            **layers(entries[0].row),
        )


def _is_count(entry: Entry) -> bool:
    if entry.has(*QUANTITIES, "derived", "minutes", "tonnes", "coefficient") and not entry.has(
        "pairs"
    ):
        return False
    nearest = entry.says("pairs", "running_time", "weight_norm", "tonnes")
    return ("pairs" in nearest and not entry.has("removal", "derived")) or (
        not nearest and bool(entry.says("trains", "freight")) and bool(entry.says("per_day"))
    )


def _of_today(sheet: Sheet, entries: Sequence[Entry]) -> Sequence[Entry]:
    """Without the plan, the years to come, and the rows that are a part of another of the class."""
    entries = (
        [each for each in entries if each.has("actual")]
        or [each for each in entries if not each.has("plan", "forecast", "last_year")]
        or entries
    )
    years = {tuple(year for said in each.own for year in years_in(said.text)) for each in entries}
    if len(years) > 1 or entries[0].has("forecast"):
        raise sheet.unclear(
            entries[-1],
            Message(
                "The trains are counted for several years, or for one to come. Keep only today's, "
                "or say in a recipe which column that is."
            ),
        )
    return [each for each in entries if not each.has("of_which")] or entries


def _pairs(sheet: Sheet, entries: Sequence[Entry]) -> Decimal:
    """A pair is a train each way."""
    ways = {each.direction for each in entries}
    if len(ways - {None}) == 2:
        sums = (
            sum((sheet.number(each) for each in entries if each.direction == way), Decimal(0))
            for way in ways - {None}
        )
        sheet.note(
            Message("The trains are counted each way, and the larger count gives the pairs.")
        )
        return max(sums)
    wholes = [each for each in entries if each.has("total")]
    total = sum(map(sheet.number, wholes if len(wholes) == 1 else entries), Decimal(0))
    if entries[0].says("pairs", "even"):
        return total
    if entries[0].says("both"):
        sheet.note(Message("The trains are counted both ways together, so two make a pair."))
        return total / 2
    raise sheet.unclear(
        entries[0],
        Message(
            'It is not clear whether these are trains or pairs of trains. Write "pairs" in the '
            "header."
        ),
    )
