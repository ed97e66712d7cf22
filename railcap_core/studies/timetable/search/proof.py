"""Lowers the upper bound, by proving that the hardest stretches cannot pass more pairs."""

from collections.abc import Iterator

from railcap_core.studies.timetable.search.relaxation import could_pass
from railcap_core.studies.timetable.search.rules import Rules
from railcap_core.studies.timetable.search.stretch_bound import stretch_bounds

_WIDEST_SPAN = 7
# What building and presolving a model costs beside the solver's own count, for each run in it.
_WORK_A_RUN = 0.0004


class Proof:
    """No timetable has more than ``upper_bound`` pairs, because the stretches of ``span`` cannot
    pass more. Work is CP-SAT's deterministic time, so every machine proves the same."""

    def __init__(self, rules: Rules) -> None:
        self._rules, self._bounds = rules, stretch_bounds(rules)
        self.upper_bound = min(self._bounds)
        slowest = self._bounds.index(self.upper_bound)
        self.span = range(slowest, slowest + 1)
        self._spans = list(self._growing(self.span))
        self._passes = dict.fromkeys(self._spans, 0)  # the most that each is known to pass
        self._left = 0.0
        self._tried: dict[tuple[range, int], float] = {}

    def refute_next(self, found_pairs: int, work: float) -> None:
        """Tries to prove that one pair more than was found cannot pass."""
        self._left = work
        if found_pairs < self.upper_bound:
            self._refutes(found_pairs + 1, work / 2)

    def tighten(self, found_pairs: int, work: float) -> None:
        """Lowers the bound as far as quick proofs can, by halving what is left open."""
        self._left, lowest = work, found_pairs + 2
        while lowest <= self.upper_bound and self._left > 0:
            pairs = (lowest + self.upper_bound + 1) // 2
            if not self._refutes(pairs, work / 5):
                lowest = pairs + 1

    def _refutes(self, pairs: int, work: float) -> bool:
        """One or two stretches are quick to refute if they can be at all, so they get less work."""
        for span in self._spans:
            is_narrow = len(span) < min(3, len(self._bounds))
            allowed = min(work / 8 if is_narrow else work, self._left)
            if self._passes[span] >= pairs or self._tried.get((span, pairs), 0) >= allowed:
                continue
            answer = could_pass(self._rules, span, pairs, allowed)
            self._left -= answer.work + _WORK_A_RUN * 2 * pairs * len(span)
            self._tried[span, pairs] = allowed
            if answer.possible:
                self._passes[span] = pairs
            elif answer.possible is not None:
                self.upper_bound, self.span = pairs - 1, span
                return True
        return False

    def _growing(self, span: range) -> Iterator[range]:
        """From the slowest stretch outwards, each time to the slower neighbour."""
        yield span
        while len(span) < min(_WIDEST_SPAN, len(self._bounds)):
            wider = [range(span.start - 1, span.stop), range(span.start, span.stop + 1)]
            inside = [each for each in wider if each.start >= 0 and each.stop <= len(self._bounds)]
            span = min(inside, key=lambda each: sum(self._bounds[at] for at in each))
            yield span
