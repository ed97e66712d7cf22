"""The least time between two trains' entries to one stretch."""

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.line import Norms, Stretch
from railcap_core.studies.capacity import formulas


def following_gap_min(
    norms: Norms, stretch: Stretch, leader_min: float, follower_min: float
) -> float:
    """From the two running times. A quicker follower must still be clear of the last block."""
    if norms.signalling != "automatic":
        blocks = stretch.blocks
        caught_up_min = max(0.0, leader_min - follower_min) * (blocks - 1) / blocks
        return formulas.block_headway_min(leader_min, blocks, norms.following_min) + caught_up_min
    if norms.headway_min is None:
        raise MissingInputError(
            Message("{@sections} gives automatic block but no {@sections.headway_min}.")
        )
    return norms.headway_min + max(0.0, leader_min - follower_min)


def opposing_gap_min(norms: Norms, leader_min: float) -> float:
    return leader_min + norms.crossing_min
