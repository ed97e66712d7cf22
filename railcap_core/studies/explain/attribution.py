"""Shares a change in carrying capacity among the inputs that changed."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

from railcap_core.common.errors import MissingInputError
from railcap_core.model.line import Line
from railcap_core.studies.capacity.throughput import limiting, line_capacity


@dataclass(frozen=True)
class Effect:
    cause: str
    change_mt: float
    carrying_mt: float


def capacity_effects(before: Line, after: Line) -> list[Effect]:
    """Applies the changes one after another, so that the effects add up to the whole.

    Pairs are whole and the bottleneck moves, so another order could share it out differently.
    """
    effects = []
    causes: list[str] = []
    last_mt = _carrying_mt(before)
    for cause, line in _steps(before, after):
        causes.append(cause)
        try:
            carrying_mt = _carrying_mt(line)
        except MissingInputError:
            continue  # this change needs the next one, as automatic block needs its headway
        effects.append(Effect(" and ".join(causes), carrying_mt - last_mt, carrying_mt))
        causes, last_mt = [], carrying_mt
    return effects


def _carrying_mt(line: Line) -> float:
    return limiting(line_capacity(line)).carrying_mt


def _steps(line: Line, after: Line) -> Iterator[tuple[str, Line]]:
    for field in fields(line.norms):
        value = getattr(after.norms, field.name)
        if value != getattr(line.norms, field.name):
            line = replace(line, norms=replace(line.norms, **{field.name: value}))
            yield field.name, line
    if [each.name for each in line.stations] != [each.name for each in after.stations]:
        line = replace(line, stations=after.stations, stretches=after.stretches)
        yield "the stations and their stretches", line
    for index, stretch in enumerate(after.stretches):
        if stretch != line.stretches[index]:
            only_times = replace(line.stretches[index], running_times=stretch.running_times)
            line = replace(
                line, stretches=(*after.stretches[: index + 1], *line.stretches[index + 1 :])
            )
            what = "running times" if only_times == stretch else "stretch"
            yield f"{what} {stretch.from_station} – {stretch.to_station}", line
    services = {each.train_class: each for each in line.services}
    wanted = {each.train_class: each for each in after.services}
    for name in sorted(services.keys() | wanted.keys()):
        if services.get(name) != wanted.get(name):
            services.pop(name, None)
            services |= {name: wanted[name]} if name in wanted else {}
            yield f"{name} trains", replace(line, services=tuple(services.values()))
