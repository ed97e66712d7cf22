"""Turns the measures table into the offers that a section can take up."""

import math
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.model.inputs import Resolved
from railcap_core.model.line import Stretch
from railcap_core.model.tables.planning import STRETCH_KINDS
from railcap_core.studies.planning.offers import TRAINS, Offer
from railcap_core.studies.planning.rows import ends, measure_key, required_names, unused_columns
from railcap_core.studies.planning.trains import heaviest_t, shortest_track_m, with_trains
from railcap_core.studies.study import Study

TOPIC = "planning"


def read_offers(study: Study) -> list[Offer]:
    """Prerequisites come first. A measure that cannot be used is left out with a warning."""
    return _Catalogue(study).offers()


class _Catalogue:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.today = study.current_line()
        self.fixed = {ends(row) for row in study.inputs.rows("fixed_stretches")}
        self.rows = {(measure_key(row), ends(row)): row for row in study.inputs.resolve("measures")}
        self.kinds = {key: row["kind"] for (key, _), row in self.rows.items()}
        self.lengths_m = [
            row["track_length_m"] for row in self.rows.values() if row["kind"] == "longer_tracks"
        ]
        self.made: dict[tuple[str, int | None], Offer | None] = {}

    def offers(self) -> list[Offer]:
        self._record_rows()
        for key in sorted(self.kinds):
            on_stretches = self.kinds[key] in STRETCH_KINDS
            for index in range(len(self.today.stretches)) if on_stretches else [None]:
                self._offer(key, index)
        offers = [offer for offer in self.made.values() if offer]
        if shortest_track_m(self.today) is None and any(
            offer.line and heaviest_t(offer.line) > heaviest_t(self.today) for offer in offers
        ):
            message = Message(
                "stations gives no track_length_m, so the plan takes heavier trains to fit the "
                "station tracks."
            )
            self.study.warn(TOPIC, message)
        return offers

    def _record_rows(self) -> None:
        known = {frozenset(stretch.ends("even")) for stretch in self.today.stretches}
        for key, row in sorted(
            self.rows.items(), key=lambda item: (item[0][0], sorted(item[0][1]))
        ):
            used = {k: v for k, v in row.values.items() if k not in unused_columns(row)}
            self.study.record_used(replace(row, values=used))
            if key[1] and key[1] not in known:
                self._leave_out(row, Message("Its stations are not neighbours on today's line."))

    def _offer(self, key: str, index: int | None) -> Offer | None:
        if (key, index) not in self.made:
            row = self._row(key, index)
            self.made[key, index] = self._make(row, index) if row else None
        return self.made[key, index]

    def _row(self, key: str, index: int | None) -> Resolved | None:
        own = None if index is None else self.rows.get((key, self._ends(index)))
        return own or self.rows.get((key, frozenset()))

    def _ends(self, index: int) -> frozenset[str]:
        return frozenset(self.today.stretches[index].ends("even"))

    def _make(self, row: Resolved, index: int | None) -> Offer | None:
        stretch = None if index is None else self.today.stretches[index]
        if stretch and self._is_there(row, stretch):
            return None
        try:
            if stretch and row["kind"] != "block_post":
                self._require_rebuildable(stretch)
            offer = Offer(
                row["measure"],
                row["kind"],
                index,
                self._cost(row, stretch),
                math.ceil(row["lead_years"]),
                self._prerequisites(row, index),
            )
            return self._with_effect(offer, row)
        except MissingInputError as cause:
            # An offer for every stretch is expected to pass some of them by.
            if stretch is None or ends(row):
                self._leave_out(row, cause.message)
            return None

    def _is_there(self, row: Resolved, stretch: Stretch) -> bool:
        """Whether the stretch has today all that the measure would give it."""
        if row["kind"] == "block_post":
            has_it = stretch.blocks >= row["blocks"] and stretch.packet_share >= row["packet_share"]
            return has_it or self.today.norms.signalling == "automatic"
        return stretch.tracks > 1

    def _require_rebuildable(self, stretch: Stretch) -> None:
        start, end = stretch.ends("even")
        if {start, end} in self.fixed:
            raise MissingInputError(
                Message("{start} – {end} cannot be rebuilt.", start=start, end=end)
            )

    def _prerequisites(self, row: Resolved, index: int | None) -> tuple[Offer, ...]:
        found: list[Offer] = []
        for name in required_names(row):
            key = name_key(name)
            place = index if self.kinds.get(key) in STRETCH_KINDS else None
            other = self._row(key, place)
            if offer := self._offer(key, place):
                found += [*offer.requires, offer]
            elif place is None or not (
                other and self._is_there(other, self.today.stretches[place])
            ):
                raise MissingInputError(
                    Message('It requires "{name}", which is not on offer.', name=name)
                )
        return tuple(dict.fromkeys(found))

    def _cost(self, row: Resolved, stretch: Stretch | None) -> float:
        stations = list(self.today.stations)
        if row["kind"] == "longer_tracks":
            stations = [s for s in stations if (s.track_length_m or 0) < row["track_length_m"]]
        amounts = {
            "cost": 1,
            "cost_per_km": (stretch or self.today).length_km,
            "cost_per_station": len(stations),
        }
        return math.fsum((row[column] or 0) * amount for column, amount in amounts.items())

    def _with_effect(self, offer: Offer, row: Resolved) -> Offer:
        share = row["packet_share"]
        if offer.slot == TRAINS:
            offer = with_trains(offer, row, self.study, self.lengths_m)
            adopted = offer.line.stretches if offer.line else ()
            for before, after in zip(self.today.stretches, adopted, strict=True):
                if after.tracks > before.tracks:
                    self._require_rebuildable(before)
        elif offer.kind == "longer_tracks":
            length_m = row["track_length_m"]
            offer = replace(offer, strength=(length_m,), track_length_m=length_m)
        elif offer.kind == "automatic_block":
            headway_min = row["headway_min"]
            strength = (-headway_min, share)
            offer = replace(offer, strength=strength, packet_share=share, headway_min=headway_min)
        elif offer.kind == "block_post":
            blocks = row["blocks"]
            offer = replace(offer, strength=(blocks, share), packet_share=share, blocks=blocks)
        return offer

    def _leave_out(self, row: Resolved, cause: Message) -> None:
        message = Message(
            'The measure "{measure}" is left out of the plan. {cause}',
            measure=row["measure"],
            cause=cause,
        )
        self.study.warn(TOPIC, message)
