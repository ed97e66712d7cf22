"""Home: the verdicts, the map, what is missing, and each month's reports."""

import re
from dataclasses import dataclass
from functools import partial

from starlette.responses import FileResponse, Response

from railcap_core.model.tables.notes import NoteRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.report.blocks import Chart, KeyFigure, Verdict
from railcap_core.report.chapters.network_map import map_blocks
from railcap_core.report.documents import answers
from railcap_core.report.documents.headline_figures import headline_figures
from railcap_core.report.formats import fonts
from railcap_core.report.network import Member, Network
from railcap_core.report.words.locale import Locale
from railcap_core.scheduling.mail.notices import has_failed
from railcap_core.warehouse.problems import WITHDRAWN
from railcap_core.web import words
from railcap_core.web.visit import Visit, not_found
from railcap_core.workflows.overview import (
    MonthReports,
    Overview,
    month_reports,
    overview,
    report_path,
)

_MOST_CARDS = 3
# A report has no origin of its own here, so even a script in it reaches no page and no cookie.
_SANDBOX = (
    "sandbox allow-scripts allow-downloads allow-modals; default-src 'none'; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; font-src data:; img-src data:; "
    "form-action 'none'; frame-ancestors 'none'"
)
_PICTURE = "sandbox; default-src 'none'; style-src 'unsafe-inline'; font-src data:"


@dataclass(frozen=True)
class _Card:
    member: Member
    verdict: Verdict
    figures: list[KeyFigure]


def show(visit: Visit) -> Response:
    found = _overview(visit)
    network = found.network
    failures = {"failed": visit.site.jobs.failed(), "schedule_failed": has_failed(visit.workspace)}
    if network is None:
        return visit.page("start.html", 200, has_inputs=found.has_newer_inputs, **failures)
    locale = Locale(visit.locale.language, network.scenario_titles, in_report=True)
    months = [month_reports(visit.workspace, run) for run in found.runs]
    if found.is_emptied:
        return visit.page("emptied.html", 200, months=months, is_emptied=True, **failures)
    cards = network.members if len(network.members) <= _MOST_CARDS else []
    return visit.page(
        "home.html",
        200,
        locale=locale,
        t=locale.text,
        network=network,
        has_newer_inputs=found.has_newer_inputs,
        cards=[_card(member, locale) for member in cards],
        chart=_map(visit),
        missing={locale.text(each): [] for each in found.left_out} | _missing(network, locale),
        warnings=[each for each in network.warnings if each.message != WITHDRAWN],
        months=months,
        is_emptied=False,
        section_link=partial(_section_link, months[0], locale.language),
        **failures,
    )


def network_map(visit: Visit) -> Response:
    if (chart := _map(visit)) is None:
        return not_found(visit)
    # A picture can load nothing, so the typeface goes inside it.
    svg = re.sub(r"</svg>\s*$", f"<style>{fonts.embedded_faces()}</style></svg>", chart.svg)
    return Response(svg, headers={"Content-Security-Policy": _PICTURE}, media_type="image/svg+xml")


def report(visit: Visit) -> Response:
    month, name = (visit.request.path_params[key] for key in ("month", "name"))
    if (path := report_path(visit.workspace, month, name)) is None:
        return not_found(visit)
    saved_as = f"{month}-{name.replace('/', '-')}"
    if path.suffix == ".pdf":  # browsers show no PDF in a sandbox
        return FileResponse(
            path, media_type="application/pdf", filename=saved_as, content_disposition_type="inline"
        )
    return FileResponse(
        path,
        headers={"Content-Security-Policy": _SANDBOX},
        filename=None if path.suffix == ".html" else saved_as,
    )


def font(visit: Visit) -> Response:
    if (path := fonts.WEB_FILES.get(visit.request.path_params["weight"])) is None:
        return not_found(visit)
    headers = {"Cache-Control": "private, max-age=86400"}
    return FileResponse(path, headers=headers, media_type="font/woff2")


def _overview(visit: Visit) -> Overview:
    return visit.site.cached("overview", partial(overview, visit.workspace))


def _map(visit: Visit) -> Chart | None:
    def draw() -> Chart | None:
        network = _overview(visit).network
        return next(iter(map_blocks(network, visit.locale)), None) if network else None

    return visit.site.cached(("map", visit.locale.language), draw)


def _card(member: Member, locale: Locale) -> _Card:
    resulting = member.now.resulting()
    figures = headline_figures(member.now, resulting, locale).figures if resulting else []
    return _Card(member, answers.verdict(member.now, locale), list(figures))


def _missing(network: Network, locale: Locale) -> dict[str, list[str]]:
    """Each sentence once, with the sections that it is about."""
    found: dict[str, list[str]] = {}
    for view in network.views:
        notes = (row for row in view.rows(NoteRow) if row.severity == "missing")
        own = (locale.text(row.message) for row in notes if row.scenario in (None, CURRENT))
        for text in dict.fromkeys(own):
            found.setdefault(text, []).append(view.section)
    return found


def _section_link(reports: MonthReports, language: str, member: Member) -> str | None:
    """A section that stands alone has the main report."""
    paths = reports.files.get(language) or next(iter(reports.files.values()), {})
    name = paths.get(member.file) or paths.get("report.html")
    return words.report_link(reports, name) if name and not reports.is_stale else None
