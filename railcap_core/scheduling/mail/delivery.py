"""Sends each recipient the latest revision of each month, once.

For each address, mail/deliveries.json holds where its subscription began, and under ``months``
the time at which each revision was sent. A month that is listed there is owed in every revision.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from functools import cached_property

from railcap_core.common.choosing import with_hint
from railcap_core.common.errors import PassingError, RailcapError
from railcap_core.common.messages import Message, because
from railcap_core.common.names import name_key, nearest
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import Settings
from railcap_core.model.settings.faults import setting_fault
from railcap_core.model.settings.mail import MailSettings, Recipient
from railcap_core.report.folders import folder_of_run
from railcap_core.report.letter import Letter, letter
from railcap_core.report.network import Network
from railcap_core.report.render import gather
from railcap_core.scheduling.backlog import latest_runs
from railcap_core.scheduling.mail import smtp
from railcap_core.scheduling.mail.records import Record, holding
from railcap_core.warehouse.connection import open_published
from railcap_core.warehouse.runs import Run
from railcap_core.warehouse.statistics import read_statistics
from railcap_core.workflows.corrections import corrected_runs
from railcap_core.workflows.stale_reports import corrected_notice
from railcap_core.workflows.summary import run_title

_RECORD = "deliveries"


@dataclass(frozen=True)
class Delivery:
    run: Run
    address: str
    error: RailcapError | None = None

    def as_message(self) -> Message:
        outcome = Message("{run} was sent to {address}.")
        if self.error:
            outcome = Message("{run} was not sent to {address}. {cause}", cause=self.error.message)
        return outcome.filled(run=run_title(self.run), address=self.address)


@dataclass
class Round:
    """One attempt at all that is owed."""

    sent: list[Delivery] = field(default_factory=list)
    failed: list[Delivery] = field(default_factory=list)

    @property
    def may_pass(self) -> bool:
        return any(isinstance(each.error, PassingError) for each in self.failed)


def subscribe(
    workspace: Workspace, mail: MailSettings, months: Collection[date] = (), *, again: bool = False
) -> None:
    """A new address is owed the latest month and all later runs. Everyone is owed ``months``."""
    runs = latest_runs(workspace)
    with holding(workspace, _RECORD) as record:
        addresses = [reader.address.lower() for reader in mail.readers]
        for address, account in record.content.items():
            if address not in addresses:  # one who comes back is not owed the months between
                account.pop("from_month", None)
        for address in addresses:
            account = record.content.setdefault(address, {"months": {}})
            if "from_month" not in account:
                account["from_month"] = f"{max(runs):%Y-%m}" if runs else ""
                account["after_run"] = max((run.run_id for run in runs.values()), default=0)
            for month in months:
                revisions = account["months"].setdefault(f"{month:%Y-%m}", {})
                if again and month in runs and revisions.pop(str(runs[month].revision), None):
                    account["repeats"] = account.get("repeats", 0) + 1
        record.save()


def lacks_statistics(workspace: Workspace, run: Run) -> bool:
    with open_published(workspace) as con:
        return read_statistics(con, run.load_id).are_awaited(run.month)


def out_of_date_error(workspace: Workspace, run: Run) -> RailcapError | None:
    if not corrected_runs(workspace, [run]):
        return None
    advice = Message("To mail it as it is, use `railcap send` with --out-of-date.")
    return RailcapError(because(corrected_notice(run), advice))


def deliver(
    workspace: Workspace,
    settings: Settings,
    month: date | None = None,
    *,
    out_of_date: bool = False,
) -> Round:
    """Sends what is owed, oldest first, or that of one month. One refusal stops no other.

    A report whose inputs were since corrected stays owed, unless ``out_of_date`` allows it.
    """
    mail, done = settings.mail, Round()
    if mail is None:
        return done
    subscribe(workspace, mail)
    server_error = None
    with holding(workspace, _RECORD) as record:
        for _, run in sorted(latest_runs(workspace).items()):
            if month not in (None, run.month):
                continue
            readers = [each for each in mail.readers if _is_owed(workspace, record, each, run)]
            if not readers or lacks_statistics(workspace, run):
                continue
            if not out_of_date and (stale := out_of_date_error(workspace, run)):
                done.failed += [Delivery(run, each.address, stale) for each in readers]
                continue
            post = _Post(workspace, run, mail, settings.language)
            for reader in readers:
                try:
                    if server_error:
                        raise server_error
                    if post.send(reader, record.content[reader.address.lower()].get("repeats", 0)):
                        _note_sent(record, reader, run)
                        done.sent.append(Delivery(run, reader.address))
                except RailcapError as error:
                    done.failed.append(Delivery(run, reader.address, error))
                    server_error = error if isinstance(error, smtp.ServerError) else None
    return done


def _is_owed(workspace: Workspace, record: Record, reader: Recipient, run: Run) -> bool:
    account, month = record.content[reader.address.lower()], f"{run.month:%Y-%m}"
    revisions = account["months"].get(month)
    if revisions is None:
        is_subscribed = month >= account["from_month"] or run.run_id > account["after_run"]
    else:
        is_subscribed = str(run.revision) not in revisions
    return is_subscribed and folder_of_run(workspace, run) is not None


def _note_sent(record: Record, reader: Recipient, run: Run) -> None:
    months = record.content[reader.address.lower()]["months"]
    now = datetime.now(UTC).isoformat(timespec="seconds")
    months.setdefault(f"{run.month:%Y-%m}", {})[str(run.revision)] = now
    record.save()


class _Post:
    """One run's letters, each written once however many read it."""

    def __init__(self, workspace: Workspace, run: Run, mail: MailSettings, language: str) -> None:
        self.workspace, self.run, self.mail, self.language = workspace, run, mail, language
        self._letters: dict[object, Letter] = {}

    def send(self, reader: Recipient, repeats: int) -> bool:
        """False where none of the reader's sections is in this month.

        ``repeats`` changes the Message-ID, lest a mailbox drop a copy that was asked for.
        """
        sections = self._sections(reader.sections)
        if reader.sections and not sections:
            return False
        kind = reader.language or self.language, sections
        if kind not in self._letters:
            folder = folder_of_run(self.workspace, self.run)
            self._letters[kind] = letter(self._network, *kind, folder)
        written = self._letters[kind]
        key = f"{self.run.run_id} {self.run.started_at} {written.subject} {repeats}"
        message = smtp.compose(self.mail, reader.address, written.subject, written.summary, key)
        for name, pdf in written.pdfs.items():
            message.add_attachment(pdf, "application", "pdf", filename=name)
        smtp.send(self.workspace, self.mail, message)
        return True

    @cached_property
    def _network(self) -> Network:
        with open_published(self.workspace) as con:
            return gather(con, self.run)

    def _sections(self, names: Sequence[str]) -> tuple[str, ...]:
        if not names:
            return ()
        with open_published(self.workspace) as con:
            rows = con.execute("SELECT run_id, section FROM ledger.run_sections").fetchall()
        ever = {name_key(section): section for _, section in rows}
        for name in names:
            if name_key(name) not in ever:
                cause = Message('there is no section "{name}".', name=name)
                cause = with_hint(cause, nearest(name, ever.values()))
                raise RailcapError(setting_fault("mail.recipients", cause))
        wanted = set(map(name_key, names))
        own = (section for run_id, section in rows if run_id == self.run.run_id)
        return tuple(sorted(section for section in own if name_key(section) in wanted))
