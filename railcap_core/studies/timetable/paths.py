"""Finds a path over the whole section for one more freight train."""

from dataclasses import dataclass

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.studies.timetable.slots import MODES, Slots

Moments = tuple[int, int]  # those at which a train passes, and those at which it stops or starts


@dataclass(frozen=True)
class Path:
    """Ticks of arrival and departure at each station, in the order of travel."""

    direction: Direction
    times: list[tuple[int, int]]
    enters_at_speed: bool

    def entry(self, index: int) -> int:
        """When it enters a stretch, counted in the even direction."""
        return self.times[index if self.direction == "even" else -2 - index][1]


class PathFinder:
    """Works out every moment from which a train can finish, and every one that it can reach.

    Trains of one direction may enter and leave the section at speed. Those of the other start and
    stop at its ends, as the formula's period assumes.
    """

    def __init__(
        self, slots: Slots, direction: Direction, stops_at_ends: tuple[bool, bool]
    ) -> None:
        self._slots, self._day, self._direction = slots, slots.day, direction
        self._stops_at_ends = stops_at_ends
        self._step = step = 1 if direction == "even" else -1
        self._positions = list(range(len(slots.line.stations)))[::step]
        self._enter = slots.enter[direction][::step]
        self._running = slots.running[direction][::step]
        self._room = [slots.room(at, direction) for at in self._positions]
        self._reach = [
            room & slots.arrive[direction][at]
            for room, at in zip(self._room, self._positions, strict=True)
        ]
        self._may_stop = slots.loops.long_enough(direction)[::step]

    def through(self, index: int, after: int) -> Path | None:
        """The path that clears a stretch soonest of those that enter it from a tick on."""
        day = self._day
        leg = index if self._step == 1 else len(self._enter) - 1 - index
        leaving, finishing = self._forwards(leg), self._backwards(leg)
        options = []
        for mode, (start, stop) in enumerate(MODES):
            ticks = self._running[leg][mode]
            if (
                entries := leaving[leg][start]
                & self._enter[leg][mode]
                & day.shifted(finishing[leg + 1][stop], -ticks)
            ):
                entry = day.first_from(entries, after)
                options.append((entry + ticks, mode, entry))
        if not options:
            return None
        arrival, mode, entry = min(options)
        before, started = self._walk_back(leg, entry, MODES[mode][0], leaving)
        beyond = self._walk_on(leg + 1, arrival, MODES[mode][1], finishing)
        return Path(self._direction, before + beyond, not started)

    def obstacle(self) -> Message | None:
        """What keeps out another train of this direction; None where one fits."""
        line, last = self._slots.line, len(self._enter)
        leaving = self._forwards(last)
        if any(leaving[last]):
            return None
        shut = next((leg for leg, modes in enumerate(self._enter) if not any(modes)), None)
        leg = (
            next(leg for leg in range(last) if not any(leaving[leg + 1])) if shut is None else shut
        )
        start, end = (line.stations[at].name for at in self._positions[leg : leg + 2])
        if shut is not None:
            return Message(
                "{start} – {end} has no gap left for one more train ({direction}).",
                start=start,
                end=end,
                direction=self._direction,
            )
        if leg and not self._may_stop[leg]:
            return Message(
                "One more train ({direction}) would have to wait at {start} for a gap towards "
                "{end}, and the tracks there are too short for it.",
                start=start,
                end=end,
                direction=self._direction,
            )
        return Message(
            "One more train ({direction}) cannot reach the gaps left on {start} – {end}: the "
            "stations have no free track for it to wait on.",
            start=start,
            end=end,
            direction=self._direction,
        )

    def _forwards(self, last: int) -> list[Moments]:
        """When a train can leave each station up to ``last``; at the section's end, arrive."""
        day = self._day
        leaving = [
            (0, self._room[0]) if self._stops_at_ends[0] else (self._reach[0], self._room[0])
        ]
        for leg in range(last):
            arriving = [0, 0]
            for mode, (start, stop) in enumerate(MODES):
                if entries := leaving[leg][start] & self._enter[leg][mode]:
                    arriving[stop] |= day.shifted(entries, self._running[leg][mode])
            passing, stopping = (each & self._reach[leg + 1] for each in arriving)
            if leg + 1 == len(self._enter):
                leaving.append((0 if self._stops_at_ends[1] else passing, stopping))
            else:
                leaving.append((passing, self._waited(leg + 1, stopping, 1)))
        return leaving

    def _backwards(self, first: int) -> dict[int, Moments]:
        """When a train may arrive at each station after ``first`` and still finish."""
        end = len(self._enter)
        finishing = {end: (0 if self._stops_at_ends[1] else self._reach[end], self._reach[end])}
        for leg in range(end - 1, first, -1):
            leaving = [0, 0]
            for mode, (start, stop) in enumerate(MODES):
                leaving[start] |= self._entries(leg, mode, finishing[leg + 1][stop])
            finishing[leg] = (
                leaving[0] & self._reach[leg],
                self._waited(leg, leaving[1], -1) & self._reach[leg],
            )
        return finishing

    def _entries(self, leg: int, mode: int, arrivals: int) -> int:
        return self._enter[leg][mode] & self._day.shifted(arrivals, -self._running[leg][mode])

    def _waited(self, station: int, moments: int, sign: int) -> int:
        return (
            self._day.after_waiting(moments, self._room[station], sign)
            if self._may_stop[station]
            else 0
        )

    def _walk_on(
        self, station: int, arrival: int, stopped: bool, finishing: dict[int, Moments]
    ) -> list[tuple[int, int]]:
        """From a station to the end, reaching each next one as early as the train can."""
        day, times = self._day, []
        for leg in range(station, len(self._enter)):
            options = []
            for stop in (False, True):
                mode = 2 * stopped + stop
                if not stopped:
                    ticks = self._running[leg][mode]
                    if day.has(self._enter[leg][mode], arrival) and day.has(
                        finishing[leg + 1][stop], arrival + ticks
                    ):
                        options.append((arrival + ticks, stop, arrival))
                elif entries := self._entries(leg, mode, finishing[leg + 1][stop]):
                    departure = day.first_from(entries, arrival + 1)
                    if self._has_room(leg, arrival, departure):
                        options.append((departure + self._running[leg][mode], stop, departure))
            next_arrival, stopped, departure = min(options)
            times.append((arrival, departure))
            arrival = next_arrival
        return [*times, (arrival, arrival)]

    def _walk_back(
        self, station: int, departure: int, stopped: bool, leaving: list[Moments]
    ) -> tuple[list[tuple[int, int]], bool]:
        """From the start to a station, leaving each as late as can be; and if it starts at rest."""
        day, times = self._day, []
        for leg in range(station - 1, -1, -1):
            options = []
            for start in (False, True):
                mode = 2 * start + stopped
                ticks = self._running[leg][mode]
                arrivals = (
                    day.shifted(leaving[leg][start] & self._enter[leg][mode], ticks)
                    & self._reach[leg + 1]
                )
                if arrivals and (stopped or day.has(arrivals, departure)):
                    arrival = day.last_until(arrivals, departure - stopped)
                    if self._has_room(leg + 1, arrival, departure):
                        options.append((arrival - ticks, not start, arrival))
            earlier_departure, passed, arrival = max(options)
            times.append((arrival, departure))
            departure, stopped = earlier_departure, not passed
        return [(departure, departure), *times[::-1]], stopped

    def _has_room(self, station: int, arrival: int, departure: int) -> bool:
        wait = self._day.span(arrival, departure)
        return wait & self._room[station] == wait
