"""Shares a change in resulting capacity among the inputs that changed."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import reduce
from typing import TypeVar

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.line import Line, Norms, TrackNorms
from railcap_core.model.tables.infrastructure import SectionRow
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.explain.naming import input_column

_Item = TypeVar("_Item")
_OTHER_RELEASE = Message("another release's method")


@dataclass(frozen=True)
class Effect:
    cause: Message
    change_mt: float
    carrying_mt: float


def capacity_effects(before: Line, after: Line, published_mt: tuple[float, float]) -> list[Effect]:
    """Applies the changes one after another, so that the effects add up to the published change.

    Pairs are whole and the bottleneck moves, so another order could share it out differently.
    """
    figures = [(_OTHER_RELEASE, _carrying_mt(before))]
    causes: list[Message] = []
    for cause, line in _steps(before, after):
        causes.append(cause)
        try:
            figures.append((reduce(_both, causes), _carrying_mt(line)))
        except MissingInputError:
            continue  # this change needs the next one, as automatic block needs its headway
        causes = []
    last_mt, final_mt = published_mt
    effects = []
    for cause, carrying_mt in [*figures, (_OTHER_RELEASE, final_mt)]:
        if cause != _OTHER_RELEASE or abs(carrying_mt - last_mt) > ROUNDING_SLACK:
            effects.append(Effect(cause, carrying_mt - last_mt, carrying_mt))
            last_mt = carrying_mt
    return effects


def _both(first: Message, second: Message) -> Message:
    return Message("{first} and {second}", first=first, second=second)


def _carrying_mt(line: Line) -> float:
    return ResultingCapacity(line).capacity.carrying_mt


def _steps(line: Line, after: Line) -> Iterator[tuple[Message, Line]]:
    for cause, norms in _norm_steps(line.norms, after.norms):
        line = replace(line, norms=norms)
        yield cause, line
    if [each.name for each in line.stations] != [each.name for each in after.stations]:
        line = replace(line, stations=after.stations, stretches=after.stretches)
        yield Message("the stations and their stretches"), line
    for name, stations in _one_by_one(line.stations, after.stations, "name"):
        line = replace(line, stations=stations)
        yield Message("station {name}", name=name), line
    earlier = {each.name: each for each in line.stretches}
    later = {each.name: each for each in after.stretches}
    for name, stretches in _one_by_one(line.stretches, after.stretches, "name"):
        line = replace(line, stretches=stretches)
        old, new = earlier[name], later[name]
        cause = Message("stretch {name}")
        if replace(old, running_times=new.running_times) == new:
            cause = Message("running times {name}")
        elif replace(old, service_pairs=new.service_pairs) == new:
            cause = Message("the timetable's trains on {name}")
        yield cause.filled(name=name), line
    for name, services in _one_by_one(line.services, after.services, "train_class"):
        line = replace(line, services=services)
        yield Message("{train_class} trains", train_class=name), line
    if line.makeups != after.makeups:
        line = replace(line, makeups=after.makeups)
        yield Message("the trains' locomotives, wagons and haulage limit"), line
    for name, facilities in _one_by_one(line.facilities, after.facilities, "name"):
        line = replace(line, facilities=facilities)
        yield Message("facility {name}", name=name), line


def _norm_steps(norms: Norms, after: Norms) -> Iterator[tuple[Message, Norms]]:
    """Each under its input's name. A norm changes on single and on double track at once."""
    norms, after = (replace(each, on_double_track=_on_double(each)) for each in (norms, after))
    for name in (field.name for field in fields(norms) if field.name != "on_double_track"):
        changed = replace(norms, **{name: getattr(after, name)})
        if name in TrackNorms._fields:
            double = _on_double(norms)._replace(**{name: getattr(_on_double(after), name)})
            changed = replace(changed, on_double_track=double)
        if changed != norms:
            norms = changed
            cause = input_column(SectionRow.TABLE.name, name)
            yield Message("the wagon mix") if name == "net_shares" else cause, norms


def _on_double(norms: Norms) -> TrackNorms:
    double = norms.on(2)
    return TrackNorms(double.window_min, double.reliability, double.fill_limit)


def _one_by_one(
    before: tuple[_Item, ...], after: tuple[_Item, ...], key: str
) -> Iterator[tuple[str, tuple[_Item, ...]]]:
    """The name of each item that was changed, added or dropped, with the items after that."""
    items, wanted = ({getattr(each, key): each for each in side} for side in (before, after))
    for name in items | wanted:
        if items.get(name) != wanted.get(name):
            if name in wanted:
                items[name] = wanted[name]
            else:
                del items[name]
            yield name, tuple(items.values())
