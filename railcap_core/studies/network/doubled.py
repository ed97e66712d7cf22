"""Finds track that two sections describe, so that it does not count as two lines."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

from railcap_core.common.messages import Message
from railcap_core.model.network import Link, NetworkStation

# A tariff guide rounds to whole kilometres.
_SAME_KM = 1.0


def without_doubles(
    links: Sequence[Link], places: Mapping[str, Sequence[int]], stations: Sequence[NetworkStation]
) -> tuple[list[Link], list[Message]]:
    """Two sections describe one track where they join two stations by the same distance, and
    one of them has no station in between. The lower known capacity holds.
    """
    sections_at: dict[int, list[str]] = defaultdict(list)
    for section, own in places.items():
        for place in dict.fromkeys(own):
            sections_at[place].append(section)
    shared: dict[tuple[str, str], set[int]] = defaultdict(set)
    for place, names in sections_at.items():
        for pair in combinations(names, 2):
            shared[pair].add(place)
    kept = dict(enumerate(links))
    leaving: dict[tuple[str, str, int], int] = {
        (link.section, link.direction, link.start): at for at, link in kept.items()
    }

    def run(section: str, start: int, end: int) -> list[int]:
        """The section's links from one station to the other, if they are all still there."""
        own = places[section]
        first, last = own.index(start), own.index(end)
        way, step = ("even", 1) if first < last else ("odd", -1)
        found = [leaving.get((section, way, own[at]), -1) for at in range(first, last, step)]
        return found if all(at in kept for at in found) else []

    def rank(found: Sequence[int]) -> tuple[float, int]:
        known = [mt for at in found if (mt := kept[at].capacity_mt) is not None]
        return min(known, default=math.inf), -len(places[kept[found[0]].section])

    messages = []
    for (one, other), common in sorted(shared.items()):
        doubled: list[int] = []
        for ends in pairwise(place for place in dict.fromkeys(places[one]) if place in common):
            for start, end in (ends, ends[::-1]):
                runs = [run(one, start, end), run(other, start, end)]
                km = [math.fsum(kept[at].km for at in each) for each in runs]
                if min(map(len, runs)) != 1 or abs(km[0] - km[1]) > _SAME_KM:
                    continue
                fuller, barer = sorted(runs, key=lambda each: (-len(each), rank(each)))
                is_tighter = rank(barer)[0] < rank(fuller)[0]
                dropped = kept.pop(barer[0])
                for at in fuller:
                    both = (*kept[at].descriptions, *dropped.descriptions)
                    kept[at] = replace(kept[at], doubled=both)
                    if is_tighter:
                        kept[at] = replace(
                            kept[at],
                            capacity_mt=dropped.capacity_mt,
                            pair_mt=dropped.pair_mt,
                            empty_share=dropped.empty_share,
                        )
                doubled += ends
        if doubled:
            messages.append(
                Message(
                    "{section} and {other} both describe the track between {start} and {end}. "
                    "It counts once, with the lower known capacity.",
                    section=one,
                    other=other,
                    start=stations[doubled[0]].name,
                    end=stations[doubled[-1]].name,
                )
            )
    return list(kept.values()), messages
