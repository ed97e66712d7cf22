"""The folders and files of a workspace."""

from __future__ import annotations

import getpass
import re
from pathlib import Path

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message

LANGUAGES = ("en", "ru", "uz")
_LANGUAGE_LINE = re.compile(rf"""(?im)^\s*["']?language\W+({"|".join(LANGUAGES)})""")


class Workspace:
    """A folder with an inbox. Nothing stored in it depends on where it lies.

    ``user`` is whom the ledger names for a load: a web account, or else the system's login.
    """

    def __init__(self, root: str | Path, user: str | None = None) -> None:
        self.root = Path(root)
        self.user = user or _login()
        self.accounts_file = self.root / "accounts.json"  # never archived
        self.inbox = self.root / "inbox"
        self.archive = self.root / "archive"
        self.warehouse = self.root / "railcap.duckdb"
        self.reports = self.root / "reports"
        self.mail = self.root / "mail"  # what was sent, and what is owed
        self.settings_file = self.root / "railcap.toml"
        self.scratch = self.root / ".railcap"  # the lock, and work that is not published yet

    def exists(self) -> bool:
        return self.inbox.is_dir() or self.archive.is_dir() or self.warehouse.is_file()

    def require(self) -> Workspace:
        if not self.exists():
            raise RailcapError(
                Message(
                    "{folder} is not a workspace: it has no inbox folder. "
                    "Name one with -w, or make one with `railcap init DIR`.",
                    folder=str(self.root.absolute()),
                )
            )
        return self

    def language(self) -> str:
        """Never fails, since a fault in railcap.toml must be told in its language too."""
        try:
            text = self.settings_file.read_bytes().decode("ascii", "ignore").replace("\0", "")
        except OSError:
            return LANGUAGES[0]
        # A recipient of mail has a language of their own.
        found = _LANGUAGE_LINE.search(re.split(r"(?m)^\s*\[\[", text)[0])
        return found[1].lower() if found else LANGUAGES[0]

    def settings_text(self) -> str:
        if not self.settings_file.exists():
            return ""
        try:
            return self.settings_file.read_text(encoding="utf-8-sig")
        except UnicodeDecodeError:
            raise RailcapError(
                Message("{file} is not in UTF-8. Save it again as UTF-8.", file="railcap.toml")
            ) from None


def _login() -> str | None:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # a container's or a service's user may have no name
        return None
