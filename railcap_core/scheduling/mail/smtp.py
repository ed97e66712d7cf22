"""Hands one message to the mail server."""

import os
import smtplib
import ssl
from contextlib import closing, suppress
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate

from railcap_core.common.errors import PassingError, RailcapError
from railcap_core.common.foreign import system_fault
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings.mail import MailSettings
from railcap_core.warehouse.archive import sha256_of_text

_ANSWER_WAIT_S = 60


class ServerError(RailcapError):
    """The server takes no mail at all, so further messages need not be tried."""


class ServerDownError(ServerError, PassingError):
    """The same, but it may pass."""


def compose(mail: MailSettings, address: str, subject: str, text: str, key: str) -> EmailMessage:
    """The same ``key`` gives the same Message-ID, by which a mailbox can drop a second copy."""
    message = EmailMessage(SMTP.clone(cte_type="7bit"))
    message["From"], message["To"] = _on_the_wire(mail.sender), _on_the_wire(address)
    message["Subject"] = " ".join(subject.split())
    message["Date"] = formatdate(localtime=True)
    message["Message-ID"] = f"<{sha256_of_text(f'{key} {address}')[:32]}@railcap.invalid>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(text)
    return message


def send(workspace: Workspace, mail: MailSettings, message: EmailMessage) -> None:
    """Raises a PassingError where trying again may help."""
    server, is_ready = f"{mail.host}:{mail.server_port}", False
    try:
        with closing(_connect(workspace, mail)) as smtp:
            if mail.security == "starttls":
                smtp.starttls(context=_trust(workspace, mail))
            if mail.user:
                _log_in(smtp, mail.user, mail.password_env)
            is_ready = True
            smtp.send_message(message)
            with suppress(OSError):  # the message is taken, however the talk ends
                smtp.quit()
    except ssl.SSLCertVerificationError as error:
        raise ServerError(
            Message(
                "The mail server {server} has a certificate that is not trusted: {cause}. "
                "Check mail.host, or name your own authority's certificate in mail.ca_file.",
                server=server,
                cause=error.verify_message,
            )
        ) from None
    except smtplib.SMTPNotSupportedError as error:
        raise (RailcapError if is_ready else ServerError)(
            Message(
                "The mail server {server} does not suit the [mail] settings: {cause}",
                server=server,
                cause=str(error),
            )
        ) from None
    except smtplib.SMTPRecipientsRefused as error:
        raise _refusal(server, *next(iter(error.recipients.values())), is_ready) from None
    except smtplib.SMTPResponseException as error:
        raise _refusal(server, error.smtp_code, error.smtp_error, is_ready) from None
    except OSError as error:
        raise ServerDownError(
            Message(
                "The mail server {server} cannot be used: {cause}",
                server=server,
                cause=system_fault(error),
            )
        ) from None


def _on_the_wire(address: str) -> str:
    """
    >>> _on_the_wire("plan@пример.рф")
    'plan@xn--e1afmkfd.xn--p1ai'
    """
    name, _, domain = address.rpartition("@")
    try:
        return f"{name}@{domain.encode('idna').decode()}"
    except UnicodeError:
        raise RailcapError(
            Message('railcap.toml, mail: "{domain}" is not a domain.', domain=domain)
        ) from None


def _refusal(server: str, code: int, reply: bytes | str, of_one_message: bool) -> RailcapError:
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    lasting, passing = (
        (RailcapError, PassingError) if of_one_message else (ServerError, ServerDownError)
    )
    kind = lasting if code >= 500 else passing
    return kind(
        Message(
            "The mail server {server} answered {code} {text}",
            server=server,
            code=code,
            text=" ".join(text.split()),
        )
    )


def _connect(workspace: Workspace, mail: MailSettings) -> smtplib.SMTP:
    if mail.security == "tls":
        trust = _trust(workspace, mail)
        return smtplib.SMTP_SSL(mail.host, mail.server_port, timeout=_ANSWER_WAIT_S, context=trust)
    return smtplib.SMTP(mail.host, mail.server_port, timeout=_ANSWER_WAIT_S)


def _trust(workspace: Workspace, mail: MailSettings) -> ssl.SSLContext:
    path = workspace.root / mail.ca_file if mail.ca_file else None
    try:
        return ssl.create_default_context(cafile=path)
    except OSError as error:
        raise ServerError(
            Message(
                "railcap.toml, mail.ca_file: {file} cannot be read as PEM: {cause}",
                file=str(path),
                cause=system_fault(error),
            )
        ) from None


def _log_in(smtp: smtplib.SMTP, user: str, variable: str) -> None:
    password = os.environ.get(variable)
    if not password:
        raise ServerError(
            Message(
                "Put the password of {user} in the environment variable {variable}.",
                user=user,
                variable=variable,
            )
        )
    if not (user + password).isascii():
        raise ServerError(
            Message(
                "mail.user and the password in {variable} must be in ASCII letters.",
                variable=variable,
            )
        )
    smtp.login(user, password)
