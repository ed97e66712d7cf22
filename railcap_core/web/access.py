"""Who is asking, and whether the request comes from these pages."""

import hashlib
import ipaddress
import secrets
import socket
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.requests import Request

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.web.accounts import Account, Accounts, plain_name

LOCAL_HOSTS = ("127.0.0.1", "localhost")
MOST_FAILURES = 5
_PAUSE_S = 60


class Access:
    """With a ``token`` whoever has it is an editor. Without one, everybody needs an account."""

    def __init__(
        self, workspace: Workspace, host: str, accounts: bool, public_url: str | None
    ) -> None:
        is_local = host in LOCAL_HOSTS and not accounts and not public_url
        self.token = secrets.token_urlsafe(32) if is_local else None
        self.public = urlsplit((public_url or "").lower())
        self._owner = Account(name=workspace.user or "local", role="editor")
        self._accounts = Accounts(workspace)
        self._hosts = {*LOCAL_HOSTS, host.lower(), self.public.hostname} - {None}
        self._hosts |= set() if is_local else {socket.gethostname().lower()}
        self._ended: set[str] = set()
        self._failures: dict[str, list[float]] = {}
        self._hashing = threading.Lock()  # each check takes 64 MB
        if not is_local and not self._accounts.read():
            raise RailcapError(
                Message(
                    "This address needs accounts, and there is none. Add one with `{command}`.",
                    command="railcap account add NAME --role editor",
                )
            )

    def knows_host(self, request: Request) -> bool:
        """Another site can point its own name at this machine, but it cannot be a bare address."""
        with suppress(ValueError):
            name = urlsplit(f"//{request.headers.get('host', '')}").hostname or ""
            return name in self._hosts or (not self.token and bool(ipaddress.ip_address(name)))
        return False

    def is_own_origin(self, request: Request) -> bool:
        host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
        own = {f"http://{host}", f"https://{host}"}
        own |= {f"{self.public.scheme}://{self.public.netloc}"} if self.public.netloc else set()
        site = request.headers.get("sec-fetch-site", "same-origin")
        return site in ("same-origin", "none") and (origin is None or origin.lower() in own)

    def account(self, request: Request) -> Account | None:
        session = request.session
        if self.token:
            if is_same(request.query_params.get("token"), self.token):
                session["owner"] = True
            return self._owner if session.get("owner") else None
        account = self._accounts.read().get(session.get("name", ""))
        is_valid = account and session.get("form_token") not in self._ended
        return account if account and is_valid and session["mark"] == _mark(account) else None

    def log_in(self, request: Request, name: str, password: str) -> None:
        key = plain_name(name)[:100]
        with self._hashing:
            since = time.monotonic() - _PAUSE_S
            self._failures = {k: times for k, times in self._failures.items() if times[-1] > since}
            if len(self._failures.get(key, ())) >= MOST_FAILURES:
                raise RailcapError(Message("There were too many tries. Wait for a minute."))
            account = self._accounts.verified(name, password)
            if account is None:
                self._failures.setdefault(key, []).append(time.monotonic())
                raise RailcapError(Message("The name or the password is wrong."))
            self._failures.pop(key, None)
        request.session.pop("form_token", None)
        request.session.update(name=account.name, mark=_mark(account))
        form_token(request)

    def log_out(self, request: Request) -> None:
        """A copy of the cookie ends too."""
        self._ended.add(form_token(request))
        for key in ("name", "mark", "form_token"):
            request.session.pop(key, None)


def form_token(request: Request) -> str:
    """Every form that writes carries it, and no other site can read it."""
    return str(request.session.setdefault("form_token", secrets.token_urlsafe(32)))


def is_same(given: object, secret: str) -> bool:
    return isinstance(given, str) and secrets.compare_digest(given.encode(), secret.encode())


def _mark(account: Account) -> str:
    """A new password ends the sessions of the old one."""
    return hashlib.sha256(account.password_hash.encode()).hexdigest()[:16]
