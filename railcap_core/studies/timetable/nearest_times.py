"""The times nearest to an even pace that keep a set of rules, as a small integer program."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from railcap_core.studies.integer_programme import IntegerProgramme

_SLACK_MIN = 1e-7
# A wait that no time shows is less likely than a change of pace.
_WAIT_COST = 4.0
_MOST_NODES = 200


class Inequality(NamedTuple):
    """The sum of the variables, each times its factor, is at least ``least``."""

    terms: tuple[tuple[int, float], ...]
    least: float


# All the inequalities of one choice must hold.
Rule = tuple[tuple[Inequality, ...], ...]


class Run(NamedTuple):
    """From one given time to the next. Its variables follow ``departure``, two for each station."""

    departure: int
    least_min: tuple[float, ...]
    may_wait: tuple[bool, ...]

    @property
    def free(self) -> range:
        return range(self.departure + 1, self.departure + 1 + 2 * len(self.may_wait))


class Times:
    def __init__(self, minutes: list[float], runs: list[Run]) -> None:
        self.minutes, self.runs = minutes, runs
        self._even_pace, self.earliest, self.latest = list(minutes), list(minutes), list(minutes)
        self._run_of = {each: number for number, run in enumerate(runs) for each in run.free}
        for run in runs:
            for place, variable in enumerate(run.free):
                legs = place // 2 + 1
                self.earliest[variable] = minutes[run.departure] + sum(run.least_min[:legs])
                self.latest[variable] = minutes[run.free.stop] - sum(run.least_min[legs:])

    def runs_in(self, rule: Rule) -> set[int]:
        variables = (
            each for choice in rule for inequality in choice for each, _ in inequality.terms
        )
        return {self._run_of[each] for each in variables if each in self._run_of}

    def keeps(self, rule: Rule) -> bool:
        return any(all(self._spare(each) >= -_SLACK_MIN for each in choice) for choice in rule)

    def open_choices(self, rule: Rule, free: Callable[[int], bool] = lambda _: True) -> Rule:
        """The choices that may hold. None, if the free times make no difference to the rule."""
        found = []
        for choice in rule:
            if all(self._reach(each, free, best=False) >= -_SLACK_MIN for each in choice):
                return ()
            if all(self._reach(each, free, best=True) >= -_SLACK_MIN for each in choice):
                found.append(choice)
        return tuple(found)

    def move(self, runs: Sequence[int], rules: Sequence[Rule]) -> bool:
        """Moves these runs so that the rules hold, if they can."""
        program = _Program()
        # A column is how far its time moves, which keeps the numbers small.
        columns = {
            each: program.column(
                self.earliest[each] - self.minutes[each], self.latest[each] - self.minutes[each]
            )
            for number in runs
            for each in self.runs[number].free
        }

        def require(inequality: Inequality, *more: tuple[int, float], eased: float = 0) -> None:
            terms = [
                (columns[each], factor) for each, factor in inequality.terms if each in columns
            ]
            program.row([*terms, *more], -self._spare(inequality) - eased)

        for run in (self.runs[number] for number in runs):
            # The greatest change of pace costs too, which spreads a change over the stretches.
            greatest = program.column(0, np.inf, cost=1)
            for leg, least_min in enumerate(run.least_min):
                start = run.departure + 2 * leg
                longer, shorter = ((start + 1, 1), (start, -1)), ((start + 1, -1), (start, 1))
                even_min = self._even_pace[start + 1] - self._even_pace[start]
                require(Inequality(longer, least_min))
                for change in ((program.column(0, np.inf, cost=1), 1), (greatest, even_min / 10)):
                    require(Inequality(longer, even_min), change)
                    require(Inequality(shorter, -even_min), change)
            for arrival, may_wait in zip(run.free[::2], run.may_wait, strict=True):
                wait_min = self._even_pace[arrival + 1] - self._even_pace[arrival]
                wait = program.column(0, np.inf if may_wait else 0, cost=_WAIT_COST)
                require(Inequality(((arrival + 1, 1), (arrival, -1)), wait_min))
                require(Inequality(((arrival + 1, -1), (arrival, 1)), -wait_min), (wait, 1))
        for rule in rules:
            choices = self.open_choices(rule, columns.__contains__)
            if not choices:
                if not self.keeps(rule):
                    return False
                continue
            taken = [program.column(len(choices) == 1, 1, whole=True) for _ in choices]
            program.row([(each, 1) for each in taken], 1)
            for choice, switch in zip(choices, taken, strict=True):
                for inequality in choice:
                    worst = self._reach(inequality, columns.__contains__, best=False)
                    if worst < 0:
                        require(inequality, (switch, worst), eased=-worst)
        moves = program.solve()
        if moves is None:
            return False
        for each, column in columns.items():
            self.minutes[each] = round(self.minutes[each] + moves[column], 9)
        return True

    def _spare(self, inequality: Inequality) -> float:
        return (
            sum(self.minutes[each] * factor for each, factor in inequality.terms) - inequality.least
        )

    def _reach(self, inequality: Inequality, free: Callable[[int], bool], *, best: bool) -> float:
        """The most or the least that the inequality can have to spare."""
        spare = -inequality.least
        for each, factor in inequality.terms:
            bound = self.latest if (factor > 0) == best else self.earliest
            spare += factor * (bound if free(each) else self.minutes)[each]
        return spare


class _Program(IntegerProgramme):
    def __init__(self) -> None:
        super().__init__()
        self._costs: dict[int, float] = {}

    def column(self, low: float, high: float, cost: float = 0, whole: bool = False) -> int:
        self._costs[at := self.variable(whole=whole, least=low, most=max(low, high))] = cost
        return at

    def solve(self) -> list[float] | None:
        import highspy

        solver = self.solver(self._costs, mip_max_nodes=_MOST_NODES, mip_feasibility_tolerance=1e-9)
        solver.run()
        if solver.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return list(solver.getSolution().col_value)
