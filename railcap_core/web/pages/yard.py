"""Yard: the wagons that wait, and the train to send."""

from functools import partial
from typing import Any

from starlette.responses import Response

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.common.options import parse_moment
from railcap_core.web.fields import Fields
from railcap_core.web.visit import Visit
from railcap_core.workflows.advise import Group, advise_yard
from railcap_core.workflows.current import open_current
from railcap_core.workflows.yards import YardName, destinations_of, read_yards

_MOST_WAGONS = 9999


def show(visit: Visit) -> Response:
    site, fields = visit.site, Fields(visit.query, visit.locale)
    yards = {
        each.label: each for each in site.cached("yards", partial(read_yards, visit.workspace))
    }
    yard = yards.get(fields.text("yard")) or next(iter(yards.values()), None)
    shown: dict[str, Any] = {"destinations": (), "found": None, "why": None}
    if yard:
        fields.texts["yard"] = yard.label
        try:
            find = partial(destinations_of, visit.workspace, yard)
            shown["destinations"] = site.cached(("yard", yard), find)
            if "ask" in visit.query:
                shown |= _advice(visit, yard, shown["destinations"], fields)
        except RailcapError as error:
            shown["why"] = visit.locale.error(error)
    status = 422 if fields.errors else 200
    return visit.page("yard.html", status, yards=list(yards), yard=yard, fields=fields, **shown)


def _advice(
    visit: Visit, yard: YardName, destinations: tuple[str, ...], fields: Fields
) -> dict[str, Any]:
    waiting: list[Group] = []
    for name in destinations:
        if wagons := fields.number(f"to-{name}", 0, _MOST_WAGONS, whole=True):
            waiting.append((name, int(wagons), None))
    at = fields.read("at", parse_moment)
    if not (waiting or fields.errors):
        fields.refuse(f"to-{destinations[0]}", Message("Type the wagons for one station at least."))
    if fields.errors:
        return {}
    with open_current(visit.workspace) as con:
        found = advise_yard(con, visit.settings, yard.station, yard.section, waiting, at)
    chosen = next(each for each in found.advice.options if each.action == found.advice.action)
    return {"found": found, "chosen": chosen, "consist": found.consist(chosen)}
