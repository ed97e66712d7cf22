"""The addresses of the pages, and the checks that every request passes first."""

import logging
import secrets
from collections.abc import Awaitable, Callable

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.sessions import SessionMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.web.access import Access, form_token, is_same
from railcap_core.web.jobs import UNEXPECTED
from railcap_core.web.pages import files, home, login, runs, sheet, what_if, yard
from railcap_core.web.visit import Refusal, Site, Visit, not_found
from railcap_core.workflows.uploads import MOST_FILES, MOST_MEGABYTES, too_much

Handler = Callable[[Visit], Response]

_SESSION_S = 12 * 3600
_MOST_FORM_BYTES = 10**6
_MOST_FIELDS = 2000  # a sheet may have 1000 columns
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# Only a POST changes anything.
ROUTES: tuple[tuple[str, str, Handler], ...] = (
    ("GET", "/", home.show),
    ("GET", "/map.svg", home.network_map),
    ("GET", "/reports/{month}/{name:path}", home.report),
    ("GET", "/fonts/{weight:int}", home.font),
    ("GET", "/workbook", files.workbook),
    ("GET", "/files", files.show),
    ("POST", "/files", files.upload),
    ("POST", "/files/remove", files.remove),
    ("POST", "/files/withdraw", files.withdraw_file),
    ("GET", "/files/sheet", sheet.show),
    ("POST", "/files/sheet", sheet.correct),
    ("POST", "/runs", runs.start),
    ("GET", "/runs/{job}", runs.show),
    ("GET", "/what-if", what_if.show),
    ("POST", "/what-if", what_if.keep),
    ("GET", "/yard", yard.show),
    ("GET", "/login", login.show),
    ("POST", "/login", login.log_in),
    ("POST", "/logout", login.log_out),
    ("GET", "/{other:path}", not_found),
)


def application(
    workspace: Workspace, access: Access, port: int, language: str | None = None
) -> Starlette:
    site = Site(workspace, access, language)
    sessions = Middleware(
        SessionMiddleware,
        secret_key=secrets.token_urlsafe(32),
        session_cookie=f"railcap-{port}",  # a host's ports share their cookies
        max_age=None if access.token else _SESSION_S,
        https_only=access.public.scheme == "https",
    )
    routes = [
        Route(path, _guarded(site, handler), methods=[verb]) for verb, path, handler in ROUTES
    ]
    return Starlette(routes=routes, middleware=[sessions])


def _guarded(site: Site, handler: Handler) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        visit = Visit(site, request)
        try:
            response = await run_in_threadpool(await _admitted(visit, handler), visit)
        except RailcapError as error:
            response = visit.refuse(error)
        except Exception:
            logging.getLogger("uvicorn.error").exception("%s failed", request.url.path)
            response = visit.refuse(Refusal(500, UNEXPECTED))
        finally:
            await request.close()
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    return endpoint


async def _admitted(visit: Visit, handler: Handler) -> Handler:
    """The handler, or the way to the login. A body is read only from who may send it."""
    request, access = visit.request, visit.site.access
    if not access.knows_host(request):
        raise Refusal(400, Message("railcap does not answer under this address."))
    visit.account = access.account(request)
    is_login = handler in (login.show, login.log_in)
    if visit.account is None and access.token:
        raise Refusal(403, Message("Open the whole address that railcap showed when it started."))
    if visit.account is None and not is_login:
        return login.ask
    if request.method == "POST":
        if not (visit.may_write or is_login or handler is login.log_out):
            raise Refusal(403, Message("Your account may look, but not change anything."))
        await _read_form(visit, has_files=handler is files.upload)
    return handler


async def _read_form(visit: Visit, *, has_files: bool) -> None:
    request = visit.request
    forged = Message("The form is out of date, or is not from this site. Open the page again.")
    length = request.headers.get("content-length", "")
    is_measured = length.isdecimal() and "transfer-encoding" not in request.headers
    if not (visit.site.access.is_own_origin(request) and is_measured):
        raise Refusal(403, forged)
    if int(length) > _MOST_FORM_BYTES + MOST_MEGABYTES * 10**6 * has_files:
        raise Refusal(413, too_much())
    try:
        visit.form = await request.form(max_files=MOST_FILES * has_files, max_fields=_MOST_FIELDS)
    except HTTPException:
        raise Refusal(400, too_much() if has_files else forged) from None
    if not is_same(visit.form.get("form_token"), form_token(request)):
        raise Refusal(403, forged)
