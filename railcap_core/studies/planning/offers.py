"""A measure as it is offered in one place, priced and ready to apply."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from railcap_core.common.messages import Message
from railcap_core.model.line import Line
from railcap_core.model.tables.planning import TRAIN_KINDS

TRAINS = "trains"


@dataclass(frozen=True, eq=False)
class Offer:
    """``stretch`` is an index into today's stretches, or None for the whole section.

    Offers of one slot in one place replace each other: the highest ``rank`` in service holds.
    ``requires`` includes the prerequisites of prerequisites.
    """

    measure: str
    kind: str
    stretch: int | None
    cost: float
    lead_years: int
    requires: tuple[Offer, ...] = ()
    strength: tuple[float, ...] = ()
    line: Line | None = None  # trains: the line as they find it
    track_length_m: float = 0  # longer_tracks: what they give; trains: what must be built
    blocks: int = 1
    packet_share: float = 0
    headway_min: float | None = None
    caveat: Message | None = None

    @property
    def slot(self) -> str:
        return TRAINS if self.kind in TRAIN_KINDS else self.kind

    @property
    def rank(self) -> tuple[tuple[float, ...], int, str]:
        """The stronger offer ranks higher, and any offer ranks above its prerequisites."""
        earlier = [each.strength for each in self.requires if each.slot == self.slot]
        return max([self.strength, *earlier]), len(earlier), self.measure


def holding(offers: Iterable[Offer], stretch: int | None) -> dict[str, Offer]:
    """The offer that holds in each slot of one place, out of those in service."""
    here = [offer for offer in offers if offer.stretch == stretch]
    return {offer.slot: offer for offer in sorted(here, key=lambda offer: (offer.slot, offer.rank))}


def is_workable(offers: Iterable[Offer]) -> bool:
    """Whether every prerequisite is among the offers, and the trains fit the station tracks."""
    in_service = set(offers)
    if not all(in_service.issuperset(offer.requires) for offer in in_service):
        return False
    held = holding(in_service, None)
    needed_m = held[TRAINS].track_length_m if TRAINS in held else 0
    return needed_m <= (held["longer_tracks"].track_length_m if "longer_tracks" in held else 0)
