"""A remedy in the file comes first, since a user of the pages cannot open railcap.toml."""

from railcap_core.common.messages import Message
from railcap_core.common.options import both_readings


def or_setting(remedy: Message, setting: str) -> Message:
    return Message(
        "{cause} For many such files, an administrator can set {setting} in railcap.toml.",
        cause=remedy,
        setting=setting,
    )


def ambiguous_mark(text: str) -> Message:
    whole, fraction = both_readings(text)
    remedy = Message(
        '"{value}" is ambiguous: its mark may be a decimal one, or set off thousands. Write '
        "{whole} or {fraction} in the cell.",
        value=text,
        whole=whole,
        fraction=fraction,
    )
    return or_setting(remedy, "[intake] decimal")
