"""Makes a line's freight trains no heavier and no longer than they can be, nor fuller."""

import math
from collections.abc import Callable
from dataclasses import replace

from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line, Service
from railcap_core.model.train import Train
from railcap_core.studies.capacity.crossing import too_short
from railcap_core.studies.traction.formulas import SLACK_T, length_limit_t

# A wagon mix describes a typical train, so only a clear gap overrules the stated ratio.
_MIX_GOVERNS_BELOW = 0.85


def within_haulage(line: Line) -> Line:
    """No train is heavier than its locomotives can haul (A15)."""
    return _cut(line, lambda train: train.makeup.haulage.gross_t if train.makeup.haulage else None)


def within_tracks(line: Line, track_length_m: float) -> Line:
    def limit_t(train: Train) -> float:
        makeup = train.makeup
        return length_limit_t(makeup.load_t_per_m, track_length_m, makeup.locomotives_m)

    return _cut(line, limit_t)


def length_options(line: Line) -> list[Line]:
    """The trains as they are, then cut to fit each length of loop that is too short for them."""
    lengths_m = {line.stations[at].track_length_m or 0.0 for at in too_short(line)}
    return [line, *(within_tracks(line, length_m) for length_m in sorted(lengths_m, reverse=True))]


def with_empties(line: Line) -> Line:
    """A direction whose wagon mix is over 15 % below the stated net/gross ratio takes the mix's."""

    def ratio(direction: Direction) -> float:
        stated = line.norms.net_share(direction)
        of_mix = line.makeup(direction).mix_net_gross_ratio
        return of_mix if of_mix is not None and of_mix < _MIX_GOVERNS_BELOW * stated else stated

    if all(ratio(way) == line.norms.net_share(way) for way in DIRECTIONS):
        return line
    return replace(line, norms=replace(line.norms, net_shares=(ratio("even"), ratio("odd"))))


def _cut(line: Line, limit_t: Callable[[Train], float | None]) -> Line:
    """Weights that are cut are whole tonnes."""

    def weight_t(direction: Direction, service: Service | None = None) -> float:
        train = line.train(direction, service)
        most_t = limit_t(train)
        if most_t is None or train.gross_t <= most_t + SLACK_T:
            return train.gross_t
        return float(max(0, math.floor(most_t + SLACK_T)))

    freight = [None, *line.freight_services]
    if all(
        weight_t(way, each) == line.train(way, each).gross_t
        for each in freight
        for way in DIRECTIONS
    ):
        return line
    services = tuple(
        each
        if each.carries_passengers
        else replace(each, weight_even_t=weight_t("even", each), weight_odd_t=weight_t("odd", each))
        for each in line.services
    )
    norms = replace(line.norms, weight_even_t=weight_t("even"), weight_odd_t=weight_t("odd"))
    return replace(line, norms=norms, services=services)
