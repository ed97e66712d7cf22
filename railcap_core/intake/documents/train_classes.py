"""The class of train that an entry is for."""

from railcap_core.common.messages import Message
from railcap_core.intake.documents.entries import Entry
from railcap_core.intake.documents.sheet import Sheet
from railcap_core.intake.documents.terms import CLASSES


def class_of(sheet: Sheet, entry: Entry, otherwise: str | None = None) -> str | None:
    said = entry.says(*CLASSES)
    classes = [CLASSES[term] for term in CLASSES if term in said]
    if not classes or (not entry.has(*CLASSES) and otherwise is None and len(set(classes)) > 1):
        return otherwise
    if not entry.has(*CLASSES):
        if {"freight", "passenger"} <= set(classes):
            raise sheet.unclear(
                entry,
                Message("The title names several classes of train, and this column names none."),
            )
        sheet.note(
            Message("The class of train is {train_class}, by the title.", train_class=classes[0])
        )
    return classes[0]
