"""Notices to the operator. One that cannot be sent is kept in mail/notices.json until it can."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from railcap_core.common.errors import RailcapError
from railcap_core.common.foreign import file_fault
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import Settings, parse_settings
from railcap_core.model.settings.mail import MailSettings
from railcap_core.report.words.terminal import wording_in
from railcap_core.scheduling.mail import smtp
from railcap_core.scheduling.mail.records import Record, holding
from railcap_core.warehouse.archive import sha256_of_text

SAME_FAULT_AFTER = timedelta(hours=6)
_RECORD = "notices"
_TABLES = ("mail", "schedule")
_LAST_GOOD = "last-good-settings.toml"
# What cannot be done with a full disk or a damaged record must not keep a notice back.
_NO_RECORD = (OSError, RailcapError)


def settings_for_notices(workspace: Workspace) -> Settings:
    """Never fails. After a slip in railcap.toml: its last good text, or what can be made out."""
    kept = workspace.scratch / _LAST_GOOD
    with suppress(RailcapError, OSError):
        text = workspace.require().settings_text()
        settings = parse_settings(text)
        with suppress(OSError):
            if not kept.exists() or kept.read_bytes() != text.encode():
                kept.parent.mkdir(exist_ok=True)
                kept.with_suffix(".partial").write_bytes(text.encode())
                kept.with_suffix(".partial").replace(kept)
        return settings
    found = Settings()
    for path in (workspace.settings_file, kept):
        with suppress(OSError):
            found = _with_contacts(found, path.read_text(encoding="utf-8-sig", errors="replace"))
    return found


def _with_contacts(settings: Settings, text: str) -> Settings:
    tables = _readable_part(text)
    mail, schedule = (each if isinstance(each, dict) else {} for each in map(tables.get, _TABLES))
    known = {key: value for key, value in mail.items() if key in MailSettings.model_fields}
    block = {key: schedule[key] for key in ("notify_block", "notify_on") if key in schedule}
    for name, table in (
        ("mail", known | {"recipients": (), "to": ()}),
        ("mail", known | {"recipients": ()}),
        ("mail", known),
        ("schedule", block),
    ):
        with suppress(ValueError):
            valid = getattr(Settings.model_validate({name: table}), name)
            settings = settings.model_copy(update={name: valid} if table else {})
    return settings


def _readable_part(text: str) -> dict[str, Any]:
    """
    >>> _readable_part('seed = 1\\nlanguage = ru\\n[mail]\\nport = 25')
    {'seed': 1, 'mail': {'port': 25}}
    """
    lines = text.split("\n")
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            line = re.search(r"at line (\d+)", str(error))
            del lines[min(int(line[1]), len(lines)) - 1 if line else -1]


def is_news(
    workspace: Workspace, topic: str | Message, lines: Sequence[Message], after: timedelta
) -> bool:
    """False where just this was told within ``after``. Otherwise it now counts as told."""
    now, digest = datetime.now(UTC), sha256_of_text("\n".join(map(str, lines)))
    with suppress(*_NO_RECORD), holding(workspace.require(), _RECORD) as record:
        told = record.content.setdefault("told", {})
        last = told.get(str(topic))
        if last and last["text"] == digest and now - datetime.fromisoformat(last["at"]) < after:
            return False
        told[str(topic)] = {"text": digest, "at": now.isoformat()}
        record.save()
    return True


def not_yet_told(workspace: Workspace, standing: Mapping[str, Message]) -> list[Message]:
    """They now count as told. One that has ended is forgotten, so it is news if it comes back."""
    by_hash = {sha256_of_text(key): line for key, line in standing.items()}
    told = []
    with suppress(*_NO_RECORD), holding(workspace, _RECORD) as record:
        told = record.content.get("losses", [])
        if told != sorted(by_hash):
            record.content["losses"] = sorted(by_hash)
            record.save()
    return [line for key, line in by_hash.items() if key not in told]


def note_mended(workspace: Workspace, topic: Message) -> None:
    """The topic's next fault is news, even in the same words."""
    with suppress(*_NO_RECORD), holding(workspace, _RECORD) as record:
        if record.content.get("told", {}).pop(str(topic), None):
            record.save()


def has_failed(workspace: Workspace) -> bool:
    """Whether the scheduled load or report failed, and has not succeeded since."""
    with suppress(*_NO_RECORD):
        told = Record(workspace, _RECORD).content.get("told", {})
        return "Daily load" in told or "Monthly report" in told
    return False


def tell_operator(
    workspace: Workspace,
    mail: MailSettings | None,
    title: Message | None = None,
    lines: Sequence[Message] = (),
) -> list[Message]:
    """Sends the notices that were kept, and a new one if it has a title. Gives what went wrong."""
    if mail is None:
        return []
    now = datetime.now(UTC)
    wording = wording_in(workspace.language())
    origin = Message(
        "{time} UTC, in {folder}",
        time=f"{now:%Y-%m-%d %H:%M}",
        folder=str(workspace.root.resolve()),
    )
    text = "\n".join([*map(wording, lines), "", wording(origin)])
    new = [
        {"to": address, "title": wording(title), "text": text, "at": now.isoformat()}
        for address in mail.operators
        if title
    ]
    try:
        with holding(workspace, _RECORD) as record:
            kept = record.content.get("unsent", [])
            if not kept and not new:
                return []
            # What was kept for a former operator, or a mistyped address, goes to the present one.
            readdressed = (
                each if each["to"] in mail.operators else each | {"to": mail.operators[0]}
                for each in kept
            )
            record.content["unsent"] = [*readdressed, *new]
            record.save()
            new = []
            return list(_send(workspace, mail, record.content["unsent"], record))
    except _NO_RECORD as error:
        cause = error.message if isinstance(error, RailcapError) else file_fault(error)
        return [
            Message("Notices cannot be kept: {cause}", cause=cause),
            *_send(workspace, mail, new, None),
        ]


def _send(
    workspace: Workspace, mail: MailSettings, unsent: list[dict[str, str]], record: Record | None
) -> Iterator[Message]:
    for notice in list(unsent):
        subject = f"railcap: {notice['title']}"
        try:
            message = smtp.compose(mail, notice["to"], subject, notice["text"], notice["at"])
            smtp.send(workspace, mail, message)
        except RailcapError as error:
            yield Message(
                "The operator {address} was not told yet. {cause}",
                address=notice["to"],
                cause=error.message,
            )
            if isinstance(error, smtp.ServerError):
                return
        else:
            unsent.remove(notice)
            if record:
                record.save()
