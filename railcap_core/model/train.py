"""The freight train of a scenario, class and direction. Every study takes it from the line."""

from dataclasses import dataclass

from railcap_core.model.directions import Direction

# The wagons and the locomotive of Khusenov et al. 2025, for trains of unknown make-up.
USUAL_LOAD_T_PER_M = 5.1
USUAL_LOCOMOTIVE_M = 43.5


def train_length_m(locomotives_m: float, gross_t: float, load_t_per_m: float) -> float:
    """A train's length with its locomotives (A10)."""
    return locomotives_m + gross_t / load_t_per_m


@dataclass(frozen=True)
class HaulageLimit:
    """The most that the locomotives can haul. ``place`` is the stretch, where one is known."""

    gross_t: float
    locomotives: str
    gradient_permille: float
    place: str | None = None
    whole_line: bool = True  # False where some stretches have no gradient


@dataclass(frozen=True)
class Makeup:
    """What the trains of a class and direction are formed of, whatever their weight."""

    train_class: str
    direction: Direction
    locomotive_count: int = 1
    locomotives_m: float = USUAL_LOCOMOTIVE_M
    load_t_per_m: float = USUAL_LOAD_T_PER_M
    length_assumed: bool = True
    mix_net_gross_ratio: float | None = None
    haulage: HaulageLimit | None = None

    def length_m(self, gross_t: float) -> float:
        return train_length_m(self.locomotives_m, gross_t, self.load_t_per_m)


@dataclass(frozen=True)
class Train:
    """``gross_t`` is without the locomotives, and ``length_m`` is with them."""

    train_class: str
    direction: Direction
    gross_t: float
    net_gross_ratio: float
    makeup: Makeup

    @property
    def length_m(self) -> float:
        return self.makeup.length_m(self.gross_t)
