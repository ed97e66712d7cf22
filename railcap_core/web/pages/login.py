"""Logging in and out, where there are accounts."""

from starlette.responses import Response

from railcap_core.common.errors import RailcapError
from railcap_core.web.fields import Fields
from railcap_core.web.visit import Visit

# A login leads back only to these, and so never to another site.
_PAGES = ("/files", "/what-if", "/yard")


def ask(visit: Visit) -> Response:
    path = visit.request.url.path
    return visit.go("/login", then=path if path in _PAGES else None)


def show(visit: Visit) -> Response:
    if visit.account:
        return visit.go("/")
    return visit.page("login.html", fields=Fields({}, visit.locale))


def log_in(visit: Visit) -> Response:
    fields = Fields({"name": visit.posted("name")}, visit.locale)
    try:
        visit.site.access.log_in(visit.request, fields.text("name"), visit.posted("password"))
    except RailcapError as error:
        fields.errors["password"] = visit.locale.error(error)
        return visit.page("login.html", 403, fields=fields)
    return visit.go(visit.query["then"] if visit.query.get("then") in _PAGES else "/")


def log_out(visit: Visit) -> Response:
    visit.site.access.log_out(visit.request)
    return visit.go("/login")
