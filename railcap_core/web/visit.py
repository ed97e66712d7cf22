"""One request, with what every page needs to answer it."""

import base64
import hashlib
import threading
from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cache, cached_property, partial
from typing import Any, TypeVar
from urllib.parse import urlencode

import jinja2
from markupsafe import Markup
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.resources import resource
from railcap_core.common.workspace import Workspace
from railcap_core.model.settings import Settings, parse_settings
from railcap_core.report.formats.html import template_text
from railcap_core.report.words.locale import Locale
from railcap_core.web import words
from railcap_core.web.access import Access, form_token
from railcap_core.web.accounts import Account
from railcap_core.web.jobs import Jobs
from railcap_core.workflows.current import stamp
from railcap_core.workflows.uploads import Uploads

T = TypeVar("T")


class Refusal(RailcapError):
    def __init__(self, status: int, message: Message) -> None:
        self.status = status
        super().__init__(message)


class Site:
    def __init__(self, workspace: Workspace, access: Access, language: str | None) -> None:
        self.workspace, self.access, self.jobs = workspace, access, Jobs()
        self.language = language  # in place of the workspace's
        self._kept: dict[Hashable, tuple[str, Any]] = {}
        self._locks: dict[Hashable, threading.Lock] = defaultdict(threading.Lock)

    def cached(self, key: Hashable, make: Callable[[], T], state: str | None = None) -> T:
        """Made again when the state changes: by default, the warehouse or the settings."""
        state = state or stamp(self.workspace.warehouse, self.workspace.settings_file)
        with self._locks[key]:
            if key not in self._kept or self._kept[key][0] != state:
                self._kept[key] = state, make()
            value: T = self._kept[key][1]
        return value


class Visit:
    def __init__(self, site: Site, request: Request) -> None:
        self.site, self.request, self.query = site, request, request.query_params
        self.account: Account | None = None
        self.form = FormData()

    @property
    def may_write(self) -> bool:
        return self.account is not None and self.account.role == "editor"

    @property
    def workspace(self) -> Workspace:
        """In the name of this user."""
        return Workspace(self.site.workspace.root, self.account.name if self.account else None)

    @property
    def uploads(self) -> Uploads:
        return Uploads(self.workspace)

    @cached_property
    def settings(self) -> Settings:
        return parse_settings(self.site.workspace.settings_text())

    @cached_property
    def locale(self) -> Locale:
        if self.query.get("lang") in words.LANGUAGES:
            self.request.session["language"] = self.query["lang"]
        chosen = self.request.session.get("language") or self.site.language
        return Locale(chosen or self.site.workspace.language(), in_report=True)

    def posted(self, name: str) -> str:
        value = self.form.get(name)
        return value if isinstance(value, str) else ""

    def go(self, path: str, **query: object) -> Response:
        return RedirectResponse(link(path, **query), 303)

    def page(self, template: str, status: int = 200, **context: Any) -> Response:
        locale, request = self.locale, self.request
        query = [(k, v) for k, v in self.query.multi_items() if k not in ("lang", "token")]
        style, script, policy = _assets()
        shared = {
            "locale": locale,
            "t": locale.text,
            "words": words,
            "link": link,
            "account": self.account,
            "has_accounts": not self.site.access.token,
            "may_write": self.may_write,
            "form_token": partial(form_token, request),
            "own_query": urlencode(query),
            "language_links": {
                language: "?" + urlencode([*query, ("lang", language)])
                for language in words.LANGUAGES
            },
            "running": self.site.jobs.running() if self.account else None,
            "style": style,
            "script": script,
        }
        html = _environment().get_template(template).render(shared | context)
        return HTMLResponse(html, status, {"Content-Security-Policy": policy})

    def refuse(self, error: RailcapError) -> Response:
        status = error.status if isinstance(error, Refusal) else 422
        # The address of a refused form shows no page, so it has no other languages either.
        links: dict[str, Any] = {"language_links": {}} if self.request.method == "POST" else {}
        return self.page("refused.html", status, reason=self.locale.error(error), **links)


def link(path: str, **query: object) -> str:
    """
    >>> link("/files/sheet", file="a&b.csv", sheet=None)
    '/files/sheet?file=a%26b.csv'
    """
    given = {name: value for name, value in query.items() if value is not None}
    return f"{path}?{urlencode(given)}" if given else path


def not_found(visit: Visit) -> Response:
    return visit.refuse(Refusal(404, Message("There is no such page or file.")))


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource("templates", "web")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


@cache
def _assets() -> tuple[Markup, Markup, str]:
    """They stand in the page, so that no address is open before the login."""
    style, script = template_text("web/pages.css"), template_text("web/pages.js")
    style_hash, script_hash = (
        base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
        for text in (style, script)
    )
    policy = (
        f"default-src 'none'; style-src 'sha256-{style_hash}'; script-src 'sha256-{script_hash}'; "
        "img-src 'self' data:; font-src 'self'; connect-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    )
    return Markup(style), Markup(script), policy
