"""accounts.json: names, roles and Argon2 hashes. Nothing else reads or copies that file."""

import json
import re
import unicodedata
from contextlib import suppress
from typing import Literal

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from pydantic import BaseModel, TypeAdapter, ValidationError

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.replacing import replacing
from railcap_core.common.workspace import Workspace

Role = Literal["viewer", "editor"]

_LEAST_PASSWORD_CHARACTERS = 10
_NAME = re.compile(r"\w[\w.@-]{0,39}")
_HASHER = PasswordHasher()


class Account(BaseModel):
    name: str
    role: Role
    password_hash: str = ""


class Accounts:
    """The file is read each time, so a change counts at once."""

    def __init__(self, workspace: Workspace) -> None:
        self._path = workspace.accounts_file

    def read(self) -> dict[str, Account]:
        if not self._path.exists():
            return {}
        try:
            accounts = TypeAdapter(list[Account]).validate_json(self._path.read_bytes())
        except ValidationError:  # its text would quote the hashes
            raise RailcapError(
                Message("accounts.json is damaged. Delete it, and add the accounts again.")
            ) from None
        return {each.name: each for each in accounts}

    def add(self, name: str, password: str, role: Role | None) -> None:
        name, accounts = plain_name(name), self.read()
        if not _NAME.fullmatch(name):
            raise RailcapError(
                Message("An account's name has up to 40 letters, digits, dots and hyphens.")
            )
        if len(password) < _LEAST_PASSWORD_CHARACTERS:
            raise RailcapError(
                Message(
                    "A password needs {least} characters or more.", least=_LEAST_PASSWORD_CHARACTERS
                )
            )
        role = role or (accounts[name].role if name in accounts else "viewer")
        hashed = _HASHER.hash(unicodedata.normalize("NFC", password))
        self._write(accounts | {name: Account(name=name, role=role, password_hash=hashed)})

    def remove(self, name: str) -> None:
        accounts = self.read()
        if accounts.pop(plain_name(name), None) is None:
            raise RailcapError(Message('There is no account "{name}".', name=name))
        self._write(accounts)

    def verified(self, name: str, password: str) -> Account | None:
        account, password = (
            self.read().get(plain_name(name)),
            unicodedata.normalize("NFC", password),
        )
        if account is None:
            _HASHER.hash(password)  # so that the time taken does not tell which names exist
            return None
        with suppress(VerificationError, InvalidHashError):
            _HASHER.verify(account.password_hash, password)
            return account
        return None

    def _write(self, accounts: dict[str, Account]) -> None:
        listed = [accounts[name].model_dump() for name in sorted(accounts)]
        with replacing(self._path) as partial:
            partial.touch(mode=0o600)
            partial.write_text(json.dumps(listed, indent=1, ensure_ascii=False), encoding="utf-8")


def plain_name(name: str) -> str:
    """A phone's keyboard starts a name with a capital."""
    return unicodedata.normalize("NFC", name).strip().lower()
