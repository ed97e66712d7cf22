"""Many paths at once, as the columns of a sparse matrix."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from railcap_core.studies.timetable.search.compiled import compiled

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

EMPTIES = -1  # the owner of an empty run


@dataclass(frozen=True)
class Paths:
    """Each path has ``sizes`` entries: the arcs in the order of travel, and then the balances of
    wagons that it changes. A path that is not ``loaded`` is an empty run, or freight left behind.
    """

    owners: Integers
    loaded: NDArray[np.bool_]
    costs: Floats
    sizes: Integers
    places: Integers
    shares: Floats

    def __len__(self) -> int:
        return len(self.owners)

    def __add__(self, other: "Paths") -> "Paths":
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return Paths(*map(np.concatenate, pairs))

    def __getitem__(self, chosen: Integers) -> "Paths":
        sizes = self.sizes[chosen]
        entries = ranges(self.starts[chosen], sizes)
        own = self.owners[chosen], self.loaded[chosen], self.costs[chosen]
        return Paths(*own, sizes, self.places[entries], self.shares[entries])

    @cached_property
    def starts(self) -> Integers:
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def numbers(self) -> Integers:
        """The path of each entry."""
        return np.repeat(np.arange(len(self)), self.sizes)

    def totals(self, by_place: Floats) -> Floats:
        totals = np.zeros(len(self))
        _add_products(self.numbers, self.places, self.shares, by_place, totals)
        return totals

    def loads_mt(self, values_mt: Floats, places: int) -> Floats:
        loads_mt = np.zeros(places)
        _add_products(self.places, self.numbers, self.shares, values_mt, loads_mt)
        return loads_mt


@compiled
def _add_products(
    rows: Integers, columns: Integers, shares: Floats, by_column: Floats, by_row: Floats
) -> None:
    for at in range(len(rows)):
        by_row[rows[at]] += shares[at] * by_column[columns[at]]


def ranges(starts: Integers, sizes: Integers) -> Integers:
    """
    >>> ranges(np.array([5, 1]), np.array([2, 3])).tolist()
    [5, 6, 1, 2, 3]
    """
    return np.arange(sizes.sum()) + np.repeat(starts - np.cumsum(sizes) + sizes, sizes)


def sums(groups: Integers, values: Floats, count: int) -> Floats:
    return np.bincount(groups, values, count).astype(np.float64, copy=False)
