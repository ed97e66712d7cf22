"""The most freight pairs that fit among the given trains, and the most that could."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, count, pairwise

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.limits import MOST_PAIRS_A_DAY
from railcap_core.model.line import Line
from railcap_core.model.tables.infrastructure import FREIGHT
from railcap_core.studies.capacity.formulas import DAY_MIN
from railcap_core.studies.timetable.search.rules import Loop, Rules, build_rules
from railcap_core.studies.timetable.train_path import Call, TrainPath
from railcap_core.studies.timetable.trains import between_signals
from railcap_core.studies.timetable.windows import Window, place_windows

# Told the pairs found, the upper bound, and the share of the most work that is done.
Progress = Callable[[int, int, float], None]

_FIRST_NUMBER = 2001
# The search stops after this much work without a gain, on a line of seven stretches.
_PATIENCE_AMONG_TRAINS, _PATIENCE_ON_EMPTY_LINE = 120_000, 1_500
_MOST_MONTHLY_WORK = 250_000
# The thorough search takes turns with the solver, so that a quick proof saves the rest.
_THOROUGH_TURNS = ((500_000, 1.5), (2_500_000, 9.0))
_TIGHTENING_WORK = 2.5


@dataclass(frozen=True)
class Saturated:
    """``bottleneck`` has the stations between which no more than ``upper_bound`` pairs can pass.

    ``slowest`` is the index of a stretch that passes the fewest by itself.
    """

    added: list[TrainPath]
    windows: list[Window]
    upper_bound: int
    bottleneck: tuple[str, str]
    slowest: int
    tick_min: float

    @property
    def pairs(self) -> int:
        return len(self.added) // 2


def saturate(
    line: Line,
    given: Sequence[TrainPath],
    loops: Sequence[Loop],
    window_start_min: float | None,
    *,
    thorough: bool = False,
    progress: Progress | None = None,
) -> Saturated:
    # Numba takes a second to import, and commands that lay no paths should not wait for it.
    from railcap_core.studies.timetable.search.pairs import Search

    signalled, trains = between_signals(line, given)
    names = [station.name for station in line.stations]
    kept = [names.index(station.name) for station in signalled.stations]
    running = [train for train in trains if len(train.calls) > 1]
    windows = place_windows(signalled, running, window_start_min)
    rules = build_rules(signalled, trains, [loops[at] for at in kept], windows)
    search = Search(rules)
    if search.upper_bound > MOST_PAIRS_A_DAY:
        raise MissingInputError(
            Message(
                "No timetable is laid: the running times and intervals would let more than {most} "
                "pairs a day through, which no railway does. Check them and the headway.",
                most=MOST_PAIRS_A_DAY,
            )
        )
    search.start(is_empty=not running)
    scale = (rules.stretches / 7) ** 2
    patience = (
        _PATIENCE_AMONG_TRAINS * min(1, scale)
        if running
        else _PATIENCE_ON_EMPTY_LINE * max(1, scale)
    )
    search.improve(_MOST_MONTHLY_WORK, int(patience))
    span = range(search.slowest, search.slowest + 1)
    if thorough:
        from railcap_core.studies.timetable.search.proof import Proof

        proof, report = Proof(rules), progress or (lambda *_: None)
        steps = count()

        def tell() -> None:
            report(
                search.best.pairs, proof.upper_bound, next(steps) / (2 * len(_THOROUGH_TURNS) + 1)
            )

        for work, solver_work in _THOROUGH_TURNS:
            tell()
            search.improve(work, work)
            tell()
            proof.refute_next(search.best.pairs, solver_work)
            search.upper_bound = proof.upper_bound
        tell()
        proof.tighten(search.best.pairs, _TIGHTENING_WORK)
        search.upper_bound, span = proof.upper_bound, proof.span
    added = (
        _path(line, kept, rules, number % 2, entry.tolist(), mode.tolist())
        for number, (entry, mode) in enumerate(
            zip(search.best.entry, search.best.mode, strict=True)
        )
    )
    return Saturated(
        _named(list(added), {train.name for train in given}),
        [
            window
            for window, (start, end) in zip(windows, pairwise(kept), strict=False)
            for _ in range(start, end)
        ],
        search.upper_bound,
        (names[kept[span.start]], names[kept[span.stop]]),
        kept[search.slowest],
        DAY_MIN / rules.ticks,
    )


def _path(
    line: Line, kept: Sequence[int], rules: Rules, way: int, entries: list[int], modes: list[int]
) -> TrainPath:
    """A path in minutes, with a time at the halts too, and no name yet."""
    step, tick_min = -1 if way else 1, DAY_MIN / rules.ticks
    stretches = range(rules.stretches)[::step]
    arrival, calls = entries[stretches[0]], []
    for stretch, (start, end) in zip(stretches, pairwise(kept[::step]), strict=True):
        departure = arrival + (entries[stretch] - arrival) % rules.ticks
        calls.append(Call(start, arrival * tick_min, departure * tick_min))
        arrival = departure + int(rules.running[way, stretch, modes[stretch]])
        calls += _at_halts(line, start, end, departure * tick_min, arrival * tick_min)
    calls.append(Call(kept[::step][-1], arrival * tick_min, arrival * tick_min))
    return TrainPath("", FREIGHT, DIRECTIONS[way], tuple(calls))


def _at_halts(
    line: Line, start: int, end: int, departure_min: float, arrival_min: float
) -> Iterator[Call]:
    step = 1 if end > start else -1
    parts = line.stretches[min(start, end) : max(start, end)][::step]
    passed_min = list(accumulate(part.freight_min(DIRECTIONS[step < 0]) for part in parts))
    for position, minutes in zip(range(start + step, end, step), passed_min, strict=False):
        time_min = departure_min + (arrival_min - departure_min) * minutes / passed_min[-1]
        yield Call(position, time_min, time_min)


def _named(trains: list[TrainPath], taken: set[str]) -> list[TrainPath]:
    """Numbered through the day, odd trains with odd numbers, as freight trains are."""
    numbers = {
        way: (
            name
            for name in map("F{}".format, count(_FIRST_NUMBER + (way == "even"), 2))
            if name not in taken
        )
        for way in DIRECTIONS
    }
    trains.sort(key=lambda train: train.calls[0].departure_min)
    return [replace(train, name=next(numbers[train.direction])) for train in trains]
