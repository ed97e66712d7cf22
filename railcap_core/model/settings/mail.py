"""Settings for sending reports and notices by mail."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from railcap_core.common.messages import Message
from railcap_core.model.settings.base import Group, Language

_THIS_MACHINE = ("127.0.0.1", "::1", "localhost")


def _address(text: str) -> str:
    if not re.fullmatch(r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w.-]*\w", text):
        raise ValueError(
            Message('"{text}" is not one address such as "planning@example.org"', text=text)
        )
    return text


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Address = Annotated[str, AfterValidator(_address)]
Addresses = Annotated[tuple[Address, ...], BeforeValidator(_listed)]


class Recipient(Group):
    """A [[mail.recipients]] table. Without ``sections``, the main report is sent."""

    address: Address
    language: Language | None = None
    sections: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()


class MailSettings(Group):
    """The [mail] table. ``to`` gets the main report in the workspace's language."""

    host: str = Field(default="127.0.0.1", pattern=r"^[\w:-]+(\.[\w-]+)*\.?$")
    port: int | None = Field(default=None, ge=1, le=65535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    ca_file: str | None = None
    user: str | None = None
    password_env: str = "RAILCAP_MAIL_PASSWORD"
    sender: Address
    to: Addresses = ()
    recipients: tuple[Recipient, ...] = ()
    operator: Addresses = ()

    @property
    def server_port(self) -> int:
        return self.port or (465 if self.security == "tls" else 25)

    @property
    def readers(self) -> list[Recipient]:
        """Each address once. Its own table wins over a mention in ``to``."""
        everyone = [*(Recipient(address=each) for each in self.to), *self.recipients]
        return list({each.address.lower(): each for each in everyone}.values())

    @property
    def operators(self) -> tuple[str, ...]:
        """Where none is named, the readers must hear why their report does not come."""
        return self.operator or self.to or tuple(each.address for each in self.recipients)

    @model_validator(mode="before")
    @classmethod
    def _no_password(cls, table: Any) -> Any:
        if isinstance(table, dict) and "password" in table:
            raise ValueError(
                Message(
                    "this file is archived, so put the password in the environment variable "
                    "RAILCAP_MAIL_PASSWORD"
                )
            )
        return table

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.operators:
            raise ValueError(Message("nobody is named in to, recipients or operator"))
        if self.user and self.security == "none" and self.host not in _THIS_MACHINE:
            raise ValueError(
                Message('with security = "none", the password would be sent unencrypted')
            )
        addresses = [each.address.lower() for each in self.recipients]
        if twice := [each for each in addresses if addresses.count(each) > 1]:
            raise ValueError(Message("{address} stands twice in recipients", address=twice[0]))
        return self
